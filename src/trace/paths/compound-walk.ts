import { MARK_HANDLE, MARK_NAME, MARK_OFFSET, MARK_STATEID } from '../../xdr/scanner.ts';
import { bytesToText, latin1 } from '../../xdr/values.ts';
import type { MessageScan } from '../message-scan.ts';
import { PerShape } from '../per-shape.ts';
import { callScan, replyScan } from '../summarize.ts';
import type { Transaction } from '../transaction.ts';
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

function textAt(scan: MessageScan, position: number): string {
  const { bytes, view } = scan.message.block;
  return bytesToText(bytes, position + 4, position + 4 + view.getUint32(position));
}

/** The `nth` name in the arguments of operation `index`, or null if it has none or it was cut off. */
export function nameIn(index: number, nth = 0): string | null {
  let left = nth;
  for (let mark = callScan.firstMark[index] as number; mark < (callScan.firstMark[index + 1] as number); mark += 2) {
    if (callScan.marks[mark] === MARK_NAME && left-- === 0) return textAt(callScan, callScan.marks[mark + 1] as number);
  }
  return null;
}

/** Calls `visit` for each field of `kind` in the result of operation `index`, with the name that came before it. */
function eachInResult(index: number, kind: number, visit: (position: number, nameAt: number) => void): void {
  let nameAt = -1;
  for (let mark = replyScan.firstMark[index] as number; mark < (replyScan.firstMark[index + 1] as number); mark += 2) {
    const position = replyScan.marks[mark + 1] as number;
    if (replyScan.marks[mark] === MARK_NAME) nameAt = position;
    else if (replyScan.marks[mark] === kind) visit(position, nameAt);
  }
}

/** Learns the entries of a directory listing that come with handles. */
export function learnEntries(files: Namespace, directory: FileNode, index: number): void {
  eachInResult(index, MARK_HANDLE, (position, nameAt) => {
    if (nameAt >= 0)
      files.link(directory, textAt(replyScan, nameAt), files.fileOf(replyScan.message.block, position), false);
  });
}

/** The client, to which a stateid belongs, and the twelve bytes that stay the same while its seqid counts up. */
function stateidKey(clientId: number, scan: MessageScan, position: number): string {
  return latin1(scan.message.block.bytes, position + 4, position + 16) + clientId;
}

/** The file that the stateid in operation `index` was given for. */
export function fileOfStateid(files: Namespace, clientId: number, index: number): FileNode | null {
  const position = callScan.findIn(index, MARK_STATEID);
  return position < 0 ? null : files.fileOfStateid(stateidKey(clientId, callScan, position));
}

export interface LayoutHandles {
  /** Notes that a data server knows `file` by the handle at `position` in the reply or, for -1, by its own. */
  add(file: FileNode, position: number): void;
  pathOf(file: FileNode): string | null;
}

/** Follows the current and saved file handle through the COMPOUND last summarized. */
export class CompoundWalk {
  private current: FileNode | null = null;
  private saved: FileNode | null = null;
  private clientId = 0;
  private readonly layoutHandles: LayoutHandles;

  constructor(layoutHandles: LayoutHandles) {
    this.layoutHandles = layoutHandles;
  }

  walk(transaction: Transaction, files: Namespace): void {
    const { succeeded, shape } = transaction;
    const { mainIndex } = shape;
    const called = callScan.shape.length;
    this.current = this.saved = null;
    this.clientId = transaction.clientId;
    for (const { index, code, isMain, moves, teaches, hasName } of STOPS.of(shape)) {
      if (index > mainIndex && index >= succeeded) break;
      const name = hasName && index < called ? nameIn(index) : null;
      if (code === PUTFH) this.put(transaction, files, index);
      else if (moves) this.move(files, code, index, name, index < called);
      if (isMain) this.name(transaction, files, code, index, name);
      if (!teaches || index >= succeeded) continue;
      if (code === GETFH || code === GETATTR) this.learnHandle(transaction, files, index);
      else this.learn(files, code, index, name);
    }
  }

  private put(transaction: Transaction, files: Namespace, index: number): void {
    const position = callScan.findIn(index, MARK_HANDLE);
    const { block, start } = callScan.message;
    this.current = position < 0 ? null : files.fileOf(block, position);
    if (position - start === transaction.handlePlace) transaction.file = this.current;
  }

  private learnHandle(transaction: Transaction, files: Namespace, index: number): void {
    const position = replyScan.findIn(index, MARK_HANDLE);
    if (position < 0) return;
    const { current } = this;
    const { block, start } = replyScan.message;
    this.current = files.fileOf(block, position);
    if (current !== null) files.identify(current, this.current);
    if (start - position === transaction.handlePlace) transaction.file = this.current;
  }

  private move(files: Namespace, code: number, index: number, name: string | null, isCalled: boolean): void {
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
        const opensCurrent = code === OPEN && isCalled && (index + 1 < callScan.shape.length || callScan.sound);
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
      const newName = code === LINK ? name : index < callScan.shape.length ? nameIn(index, 1) : null;
      file = code === LINK ? saved : name === null ? null : (saved?.step(name) ?? null);
      if (current && newName !== null) transaction.newPath = files.pathOf(current.step(newName));
    }
    if (file === null || (file.parent === null && file.name === '')) {
      transaction.path = file && this.layoutHandles.pathOf(file);
      file = fileOfStateid(files, this.clientId, index) ?? file;
    }
    if (file !== null) transaction.path ??= files.pathOf(file);
  }

  private learnLayout(file: FileNode, index: number): void {
    eachInResult(index, MARK_HANDLE, (position) => this.layoutHandles.add(file, position));
    // A files layout that lists no handle means the file's own (RFC 5661 section 13.3).
    const offsetAt = callScan.findIn(index, MARK_OFFSET);
    const isFiles =
      offsetAt >= 0 && callScan.message.block.view.getUint32(offsetAt - TYPE_BEFORE_OFFSET) === FILES_LAYOUT;
    if (isFiles && replyScan.findIn(index, MARK_HANDLE) < 0) this.layoutHandles.add(file, -1);
  }

  private learn(files: Namespace, code: number, index: number, name: string | null): void {
    const { current, saved } = this;
    if (code === CLOSE || code === DELEGRETURN || code === FREE_STATEID) {
      const position = callScan.findIn(index, MARK_STATEID);
      if (position >= 0) files.forgetStateid(stateidKey(this.clientId, callScan, position));
    } else if (current === null) {
      return;
    } else if (GIVING_STATEIDS.includes(code)) {
      eachInResult(index, MARK_STATEID, (position) =>
        files.noteStateid(stateidKey(this.clientId, replyScan, position), current),
      );
      if (code === LAYOUTGET) this.learnLayout(current, index);
    } else if (code === READDIR) {
      learnEntries(files, current, index);
    } else if (name !== null && code === REMOVE) {
      files.unlink(current, name);
    } else if (name !== null && saved !== null && code === LINK) {
      files.link(current, name, saved.sameAs ?? saved, false);
    } else if (name !== null && saved !== null && code === RENAME) {
      files.rename(saved, name, current, nameIn(index, 1) ?? '');
    }
  }
}
