import { MARK_HANDLE, MARK_OFFSET, MARK_STATEID } from '../../xdr/scanner.ts';
import { latin1 } from '../../xdr/values.ts';
import { PerShape } from '../per-shape.ts';
import type { Transaction } from '../transaction.ts';
import { countedAt, fileAt, fileOfStateid, learnEntries, nameIn, stateidKey } from './marked-values.ts';
import type { FileNode, Namespace } from './namespace.ts';

const CLOSE = 4;
const CREATE = 6;
const DELEGRETURN = 8;
const GETATTR = 9;
const GETFH = 10;
const LINK = 11;
const LOCK = 12;
const LOOKUP = 15;
const LOOKUPP = 16;
const OPEN = 18;
const OPENATTR = 19;
const PUTFH = 22;
const PUTPUBFH = 23;
const PUTROOTFH = 24;
const READDIR = 26;
const REMOVE = 28;
const RENAME = 29;
const RESTOREFH = 31;
const SAVEFH = 32;
const SECINFO = 33;
const FREE_STATEID = 45;
const GET_DIR_DELEGATION = 46;
const LAYOUTGET = 50;
const WANT_DELEGATION = 56;

const FILES_LAYOUT = 1;
/** In the arguments of LAYOUTGET. */
const TYPE_BEFORE_OFFSET = 8;

const MOVING = [PUTFH, PUTROOTFH, PUTPUBFH, SAVEFH, RESTOREFH, LOOKUPP, OPENATTR, OPEN, LOOKUP, CREATE];
const GIVING_STATEIDS = [OPEN, LOCK, LAYOUTGET, WANT_DELEGATION, GET_DIR_DELEGATION];
const TEACHING = [GETFH, GETATTR, CLOSE, DELEGRETURN, FREE_STATEID, READDIR, REMOVE, LINK, RENAME, ...GIVING_STATEIDS];
const NAMING = [OPEN, LOOKUP, CREATE, REMOVE, SECINFO, RENAME, LINK];

/** The operations that bear on paths. */
const STOPS = new PerShape(({ operations, mainIndex }) =>
  operations
    .map(({ code }, index) => ({
      index,
      code,
      isMain: index === mainIndex,
      moves: MOVING.includes(code),
      teaches: TEACHING.includes(code),
      hasName: NAMING.includes(code),
    }))
    .filter(({ isMain, moves, teaches }) => isMain || moves || teaches),
);

export interface LayoutHandles {
  /** Notes that a data server knows `file` by this handle. */
  add(file: FileNode, handle: string | null): void;
  pathOf(file: FileNode): string | null;
}

/** Follows the current and saved file handle through a summarized COMPOUND. */
export class CompoundWalk {
  private current: FileNode | null = null;
  private saved: FileNode | null = null;
  private readonly layoutHandles: LayoutHandles;

  constructor(layoutHandles: LayoutHandles) {
    this.layoutHandles = layoutHandles;
  }

  walk(transaction: Transaction, files: Namespace): void {
    const { succeeded, shape } = transaction;
    const { mainIndex } = shape;
    this.current = this.saved = null;
    for (const { index, code, isMain, moves, teaches, hasName } of STOPS.of(shape)) {
      if (index > mainIndex && index >= succeeded) break;
      const name = hasName ? nameIn(transaction, index) : null;
      if (code === PUTFH) this.put(transaction, files, index);
      else if (moves) this.move(transaction, files, code, index, name);
      if (isMain) this.name(transaction, files, code, index, name);
      if (!teaches || index >= succeeded) continue;
      if (code === GETFH || code === GETATTR) this.learnHandle(transaction, files, index);
      else this.learn(transaction, files, code, index, name);
    }
  }

  private put(transaction: Transaction, files: Namespace, index: number): void {
    const place = transaction.outline.call.find(index, MARK_HANDLE);
    this.current = fileAt(transaction, files, place);
    if (place !== 0 && place === transaction.handlePlace) transaction.file = this.current;
  }

  private learnHandle(transaction: Transaction, files: Namespace, index: number): void {
    const place = transaction.outline.reply.find(index, MARK_HANDLE);
    const file = fileAt(transaction, files, place);
    if (file === null) return;
    if (this.current !== null) files.identify(this.current, file);
    this.current = file;
    if (place === transaction.handlePlace) transaction.file = file;
  }

  private move(transaction: Transaction, files: Namespace, code: number, index: number, name: string | null): void {
    const { current } = this;
    switch (code) {
      case PUTROOTFH:
        this.current = files.root;
        return;
      case PUTPUBFH:
        this.current = null;
        return;
      case SAVEFH:
        this.saved = current;
        return;
      case RESTOREFH:
        this.current = this.saved;
        return;
      case LOOKUPP:
        this.current = current && (current.parent ?? current.step('..'));
        return;
      case OPENATTR:
        this.current = current?.step('<attributes>') ?? null;
        return;
      case OPEN:
      case LOOKUP:
      case CREATE: {
        // An OPEN without a name opens the current file, unless the name was merely cut off.
        const { operations, isSound } = transaction.outline.call;
        const opensCurrent = code === OPEN && index < (isSound ? operations : operations - 1);
        if (name !== null) this.current = current?.step(name) ?? null;
        else if (!opensCurrent) this.current = null;
      }
    }
  }

  private name(transaction: Transaction, files: Namespace, code: number, index: number, name: string | null): void {
    const { current, saved } = this;
    let file = current;
    if (code === REMOVE || code === SECINFO) file = name === null ? null : (current?.step(name) ?? null);
    if (code === RENAME || code === LINK) {
      const newName = code === LINK ? name : nameIn(transaction, index, 1);
      file = code === LINK ? saved : name === null ? null : (saved?.step(name) ?? null);
      if (current && newName !== null) transaction.newPath = files.pathOf(current.step(newName));
    }
    if (file === null || (file.parent === null && file.name === '')) {
      transaction.path = file && this.layoutHandles.pathOf(file);
      file = fileOfStateid(transaction, files, index) ?? file;
    }
    if (file !== null) transaction.path ??= files.pathOf(file);
  }

  private learnLayout(transaction: Transaction, file: FileNode, index: number): void {
    const { call, reply } = transaction.outline;
    reply.each(index, MARK_HANDLE, (place) => this.layoutHandles.add(file, countedAt(transaction, place, latin1)));
    // A files layout that lists no handle means the file's own (RFC 5661 section 13.3).
    const isFiles = transaction.wordAt(call.find(index, MARK_OFFSET), -TYPE_BEFORE_OFFSET) === FILES_LAYOUT;
    if (isFiles && reply.find(index, MARK_HANDLE) === 0) this.layoutHandles.add(file, file.handle);
  }

  private learn(transaction: Transaction, files: Namespace, code: number, index: number, name: string | null): void {
    const { current, saved } = this;
    const { call, reply } = transaction.outline;
    if (code === CLOSE || code === DELEGRETURN || code === FREE_STATEID) {
      const place = call.find(index, MARK_STATEID);
      if (place !== 0) files.forgetStateid(stateidKey(transaction, place));
    } else if (current === null) {
      return;
    } else if (GIVING_STATEIDS.includes(code)) {
      reply.each(index, MARK_STATEID, (place) => files.noteStateid(stateidKey(transaction, place), current));
      if (code === LAYOUTGET) this.learnLayout(transaction, current, index);
    } else if (code === READDIR) {
      learnEntries(transaction, files, current, index);
    } else if (name !== null && code === REMOVE) {
      files.unlink(current, name);
    } else if (name !== null && saved !== null && code === LINK) {
      files.link(current, name, saved.sameAs ?? saved, false);
    } else if (name !== null && saved !== null && code === RENAME) {
      files.rename(saved, name, current, nameIn(transaction, index, 1) ?? '');
    }
  }
}
