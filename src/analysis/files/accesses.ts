// The reads and writes in a transaction, in one form for every version of NFS.
import { NFS2 } from '../../protocols/nfs2.ts';
import { NFS3 } from '../../protocols/nfs3.ts';
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import type { Operation, Program } from '../../protocols/operation.ts';
import type { FieldPlace } from '../../trace/marks.ts';
import { argumentField, type OperationField, operationNamed, resultField } from '../../trace/operation-field.ts';
import { NO_STATUS, type OperationWalk } from '../../trace/operation-walk.ts';

/** A run of a file's bytes that a message carries, or says are zeros. */
export interface Piece {
  readonly offset: number;
  readonly length: number;
  /** The length word before the data; 0 for a hole. */
  readonly data: FieldPlace;
}

/** One READ, READ_PLUS or WRITE that was not refused. */
export interface Access {
  /** Its operation's place in the COMPOUND. */
  readonly index: number;
  readonly isWrite: boolean;
  readonly offset: number;
  readonly asked: number;
  /** How far it got, holes included; what it asked for if the reply does not say. */
  readonly length: number;
  /** File data that was read, or that the server took. */
  readonly bytes: number;
  readonly pieces: readonly Piece[];
  readonly isAnswered: boolean;
  readonly isAtEnd: boolean;
}

interface Fields {
  readonly isWrite: boolean;
  readonly offset: OperationField;
  /** For a WRITE, its data. */
  readonly asked: OperationField;
  /** For a READ, its data; for a WRITE, the count taken. */
  readonly done: OperationField | null;
  readonly eof: OperationField | null;
}

function fields(program: Program, name: string, ...paths: readonly (string | undefined)[]): [Operation, Fields] {
  const [offset = '', asked = '', done, eof] = paths;
  const inResult = (path?: string): OperationField | null => (path ? resultField(program, name, path) : null);
  return [
    operationNamed(program, name),
    {
      isWrite: name === 'WRITE',
      offset: argumentField(program, name, offset),
      asked: argumentField(program, name, asked),
      done: inResult(done),
      eof: inResult(eof),
    },
  ];
}

const READ_PLUS = operationNamed(NFS4, 'READ_PLUS');
const CONTENTS = resultField(NFS4, 'READ_PLUS', 'rpr_contents.*');
const CONTENT_DATA = 0;
const CONTENT_HOLE = 1;

const FIELDS: ReadonlyMap<Operation, Fields> = new Map([
  fields(NFS2, 'READ', 'offset', 'count', 'data'),
  fields(NFS2, 'WRITE', 'offset', 'data'),
  ...[NFS3, NFS4].flatMap((program) => [
    fields(program, 'READ', 'offset', 'count', 'data', 'eof'),
    fields(program, 'WRITE', 'offset', 'data', 'count'),
  ]),
  fields(NFS4, 'READ_PLUS', 'rpa_offset', 'rpa_count', undefined, 'rpr_eof'),
]);

export function isAccess(operation: Operation): boolean {
  return FIELDS.has(operation);
}

/** A 32-bit field of NFSv2, or a 64-bit one of a later version. */
export function sizeIn(walk: OperationWalk, index: number, field: OperationField): number {
  return field.path.type.kind === 'uint32' ? walk.word(index, field) : walk.number(index, field);
}

/** Of a READ_PLUS. Each content is its kind, an offset, and then counted data or the length of a hole. */
export function contentsOf(walk: OperationWalk, index: number): Piece[] {
  return walk.places(index, CONTENTS).flatMap((place): Piece[] => {
    const kind = walk.transaction.wordAt(place, 0);
    const offset = Number(walk.hyperAt(place - 4) ?? -1);
    const length = kind === CONTENT_DATA ? walk.transaction.wordAt(place, 12) : Number(walk.hyperAt(place - 12) ?? -1);
    if (kind > CONTENT_HOLE || offset < 0 || length < 0) return [];
    return [{ offset, length, data: kind === CONTENT_DATA ? place - 12 : 0 }];
  });
}

/** Null if operation `index` is no read or write, was refused or not reached, or was cut before its range. */
export function accessAt(walk: OperationWalk, index: number): Access | null {
  const { transaction } = walk;
  const operation = transaction.shape.operations[index] as Operation;
  const found = FIELDS.get(operation);
  if (found === undefined) return null;
  const isAnswered = walk.succeeded(index);
  if (!isAnswered && (transaction.failed || walk.status(index) !== NO_STATUS)) return null;
  const { isWrite } = found;
  const offset = sizeIn(walk, index, found.offset);
  const asked = walk.word(index, found.asked);
  // A WRITE cannot carry more than its message holds.
  if (offset < 0 || asked < 0 || (isWrite && asked > transaction.callBytes)) return null;
  const done = found.done === null ? -1 : walk.word(index, found.done);
  const isAtEnd = found.eof !== null && walk.word(index, found.eof) > 0;
  if (isWrite) {
    const length = done < 0 ? asked : Math.min(done, asked);
    const pieces = [{ offset, length, data: walk.place(index, found.asked) }];
    return { index, isWrite, offset, asked, length, bytes: length, pieces, isAnswered, isAtEnd };
  }
  const pieces =
    operation === READ_PLUS
      ? contentsOf(walk, index)
      : done < 0
        ? []
        : [{ offset, length: done, data: walk.place(index, found.done as OperationField) }];
  const sound = pieces.filter(({ length, data }) => data === 0 || length <= transaction.replyBytes);
  const last = sound.at(-1);
  // A hole may be reported far past what was asked for (RFC 7862 section 15.10.3).
  const length = last ? Math.min(Math.max(last.offset + last.length - offset, 0), asked) : isAtEnd ? 0 : asked;
  const bytes = sound.reduce((sum, piece) => sum + (piece.data === 0 ? 0 : piece.length), 0);
  return { index, isWrite, offset, asked, length, bytes, pieces: sound, isAnswered, isAtEnd };
}

export function accessesOf(walk: OperationWalk): Access[] {
  return walk.transaction.shape.operations.flatMap((_, index) => accessAt(walk, index) ?? []);
}
