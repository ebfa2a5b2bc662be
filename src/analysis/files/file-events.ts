// What a transaction does to files: which file, and what it shows of the contents and the size.
import { NFS2, UNCHANGED } from '../../protocols/nfs2.ts';
import { NFS3 } from '../../protocols/nfs3.ts';
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import type { Operation, Program } from '../../protocols/operation.ts';
import type { FieldPlace } from '../../trace/marks.ts';
import { argumentField, type OperationField, operationNamed, resultField } from '../../trace/operation-field.ts';
import { OperationWalk } from '../../trace/operation-walk.ts';
import type { FileNode } from '../../trace/paths/namespace.ts';
import { PerShape } from '../../trace/per-shape.ts';
import type { Shape } from '../../trace/shape.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { type Access, accessAt, isAccess, sizeIn } from './accesses.ts';
import { DenseStripes } from './dense-stripes.ts';

export interface FileListener {
  /** Offsets are the file's, also for I/O to a data server. `sizeAfter` is the size in the same reply, or -1. */
  access(file: FileNode, access: Access, sizeAfter: number): void;
  /** The client set the size, or made the file. */
  resized(file: FileNode, size: number): void;
  /** The server gave the size, in a reply that holds no read or write. */
  sized(file: FileNode, size: number): void;
  opened?(file: FileNode): void;
  /** A range became zeros, or changed to bytes that did not cross the wire. */
  overwritten?(file: FileNode, from: number, to: number, isZeros: boolean): void;
  modifiedAt?(file: FileNode, time: bigint): void;
}

type Attributes = readonly [size: OperationField, mtime: OperationField];
type Step = (events: FileEvents, index: number) => void;

const BY_NAME: ReadonlySet<string> = new Set(
  'LOOKUP CREATE MKDIR SYMLINK MKNOD REMOVE RMDIR RENAME SECINFO'.split(' '),
);

const GETATTR4 = operationNamed(NFS4, 'GETATTR');
const SIZE4 = resultField(NFS4, 'GETATTR', 'obj_attributes.size');
const MTIME4 = resultField(NFS4, 'GETATTR', 'obj_attributes.time_modify');

/** Where each procedure of NFSv2 and v3 gives its file's attributes. */
const ATTRIBUTES: ReadonlyMap<Operation, Attributes> = new Map(
  [
    ...['GETATTR', 'LOOKUP', 'READ', 'WRITE', 'CREATE'].map((name) => [NFS2, name, 'attributes'] as const),
    [NFS3, 'GETATTR', 'obj_attributes'] as const,
    ...['LOOKUP', 'ACCESS', 'CREATE'].map((name) => [NFS3, name, 'obj_attributes.attributes'] as const),
    [NFS3, 'READ', 'file_attributes.attributes'] as const,
    ...['WRITE', 'COMMIT'].map((name) => [NFS3, name, 'file_wcc.after.attributes'] as const),
  ].map(([program, name, path]) => [
    operationNamed(program, name),
    [resultField(program, name, `${path}.size`), resultField(program, name, `${path}.mtime`)],
  ]),
);
const ATTRIBUTES4 = [SIZE4, MTIME4] as const;

function setsSize(program: Program, name: string, path: string): [Operation, Step] {
  const field = argumentField(program, name, path);
  const step: Step = (events, index) => {
    const size = sizeIn(events.walk, index, field);
    if (size >= 0 && (program !== NFS2 || size !== UNCHANGED)) events.resize(index, size);
  };
  return [operationNamed(program, name), step];
}

function overwrites(name: string, offsetPath: string, lengthPath: string | null): [Operation, Step] {
  const offset = argumentField(NFS4, name, offsetPath);
  const length = lengthPath === null ? null : argumentField(NFS4, name, lengthPath);
  const step: Step = (events, index) => {
    const { walk, listener } = events;
    const file = events.fileOf(index);
    const from = Math.max(walk.number(index, offset), 0);
    const count = length === null ? 0 : walk.number(index, length);
    const isZeros = name === 'DEALLOCATE' && count >= 0;
    // For COPY and CLONE, 0 means all the rest.
    if (file) listener.overwritten?.(file, from, count > 0 || isZeros ? from + count : Infinity, isZeros);
  };
  return [operationNamed(NFS4, name), step];
}

const CREATE_MODE3 = argumentField(NFS3, 'CREATE', 'how.mode');
const [CREATE3, createsWithSize3] = setsSize(NFS3, 'CREATE', 'how.obj_attributes.size.size');
const CREATE_MODE4 = argumentField(NFS4, 'OPEN', 'openhow.how.mode');
const [OPEN4, createsWithSize4] = setsSize(NFS4, 'OPEN', 'openhow.how.createattrs.size');

/** What each operation does once it has succeeded. Every mode of creation but 0, UNCHECKED, makes a new file. */
const EFFECTS: ReadonlyMap<Operation, Step> = new Map([
  setsSize(NFS2, 'SETATTR', 'attributes.size'),
  setsSize(NFS2, 'CREATE', 'attributes.size'),
  setsSize(NFS3, 'SETATTR', 'new_attributes.size.size'),
  setsSize(NFS4, 'SETATTR', 'obj_attributes.size'),
  overwrites('DEALLOCATE', 'da_offset', 'da_length'),
  overwrites('COPY', 'ca_dst_offset', 'ca_count'),
  overwrites('CLONE', 'cl_dst_offset', 'cl_count'),
  overwrites('WRITE_SAME', 'wsa_adb.adb_offset', null),
  [
    CREATE3,
    (events, index) =>
      events.walk.word(index, CREATE_MODE3) > 0 ? events.resize(index, 0) : createsWithSize3(events, index),
  ],
  [
    OPEN4,
    (events, index) => {
      const file = events.fileOf(index);
      if (file) events.listener.opened?.(file);
      if (events.walk.word(index, CREATE_MODE4) > 0) events.resize(index, 0);
      else createsWithSize4(events, index);
    },
  ],
  [operationNamed(NFS4, 'LAYOUTGET'), (events, index) => events.stripes.learn(events.walk, index)],
]);

/** An operation that matters here. */
interface Stop {
  readonly index: number;
  readonly effect: Step | undefined;
  readonly attributes: Attributes | undefined;
  readonly accesses: boolean;
}

const PLANS = new PerShape(({ operations }: Shape) => ({
  stops: operations
    .map(
      (operation, index): Stop => ({
        index,
        effect: EFFECTS.get(operation),
        attributes: operation === GETATTR4 ? ATTRIBUTES4 : ATTRIBUTES.get(operation),
        accesses: isAccess(operation),
      }),
    )
    .filter(({ effect, attributes, accesses }) => effect || attributes || accesses),
  hasAccess: operations.some(isAccess),
}));

/** Whether it has a read or a write. */
export function hasAccess(shape: Shape): boolean {
  return PLANS.of(shape).hasAccess;
}

/** Tells a listener what each transaction does to files. The trace must be read with paths. */
export class FileEvents {
  readonly walk: OperationWalk = new OperationWalk();
  readonly stripes: DenseStripes = new DenseStripes();
  readonly listener: FileListener;

  constructor(listener: FileListener) {
    this.listener = listener;
  }

  follow(transaction: Transaction): void {
    if (transaction.namespace === null || transaction.mismatched) return;
    const plan = PLANS.of(transaction.shape);
    const walk = this.walk.show(transaction);
    for (const { index, effect, attributes, accesses } of plan.stops) {
      if (walk.succeeded(index)) {
        effect?.(this, index);
        if (attributes && !plan.hasAccess) this.readAttributes(index, attributes);
      }
      if (accesses) this.access(index);
    }
  }

  /** The file of the main operation or, where it names one that does not exist, the directory. */
  mainFile(transaction: Transaction): FileNode | null {
    const node = this.nodeAt(transaction, transaction.handlePlace);
    return node && (node.standsFor ?? node);
  }

  /** Whether `mainFile` is only the directory in which the main operation sought a name. */
  isByName(transaction: Transaction): boolean {
    const { op, handlePlace, shape, program } = transaction;
    if (op === 'OPEN') return this.walk.show(transaction).currentHandle(shape.mainIndex + 1) === 0;
    return handlePlace > 0 && (BY_NAME.has(op) || (op === 'LINK' && program === NFS4));
  }

  fileOf(index: number): FileNode | null {
    const node = this.nodeOf(index);
    return node && (node.standsFor ?? node);
  }

  resize(index: number, size: number): void {
    const file = this.ownFile(index);
    if (file) this.listener.resized(file, size);
  }

  /** Null on a data server, whose sizes and times are those of its own part of the file. */
  private ownFile(index: number): FileNode | null {
    const node = this.nodeOf(index);
    return node?.standsFor ? null : node;
  }

  private nodeOf(index: number): FileNode | null {
    const { transaction } = this.walk;
    if (transaction.program === NFS4) {
      const isOpen = transaction.shape.operations[index] === OPEN4;
      return this.nodeAt(transaction, this.walk.currentHandle(isOpen ? index + 1 : index));
    }
    return this.isByName(transaction) ? null : this.nodeAt(transaction, transaction.handlePlace);
  }

  private access(index: number): void {
    const access = accessAt(this.walk, index);
    const node = access && this.nodeOf(index);
    if (!access || !node) return;
    if (node.standsFor !== null) {
      this.listener.access(node.standsFor, { ...this.stripes.inFile(node, access), isAtEnd: false }, -1);
      return;
    }
    const { operations } = this.walk.transaction.shape;
    const isFollowed = operations[index + 1] === GETATTR4;
    const [size, mtime] = (isFollowed ? ATTRIBUTES4 : ATTRIBUTES.get(operations[index] as Operation)) ?? [];
    const at = isFollowed ? index + 1 : index;
    // The time that comes with a read is that of the data in it, so the listener gets it first.
    if (mtime && !access.isWrite) this.readTime(node, at, mtime);
    this.listener.access(node, access, size ? sizeIn(this.walk, at, size) : -1);
  }

  private readAttributes(index: number, [size, mtime]: Attributes): void {
    const { walk, listener } = this;
    const bytes = sizeIn(walk, index, size);
    const file = bytes >= 0 || listener.modifiedAt ? this.ownFile(index) : null;
    if (file === null) return;
    this.readTime(file, index, mtime);
    if (bytes >= 0) listener.sized(file, bytes);
  }

  private readTime(file: FileNode, index: number, mtime: OperationField): void {
    const place = this.listener.modifiedAt ? this.walk.place(index, mtime) : 0;
    // The last eight bytes of NFSv4's twelve tell two times apart as well.
    const time = place === 0 ? null : this.walk.hyperAt(mtime === MTIME4 ? place - 4 : place);
    if (time !== null) this.listener.modifiedAt?.(file, time);
  }

  private nodeAt(transaction: Transaction, place: FieldPlace): FileNode | null {
    const { namespace, program, file } = transaction;
    if (place === 0 || namespace === null) return null;
    if (place === transaction.handlePlace && file !== null) return file;
    const { block, start } = transaction.messageAt(place);
    return namespace.fileOf(block, start + Math.abs(place), program?.handleSize);
  }
}
