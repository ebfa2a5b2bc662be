import { NFS4 } from '../protocols/nfs4/compound.ts';
import type { Message } from '../transport/message.ts';
import { bytesToText, latin1 } from '../xdr/values.ts';
import { handleFlowOf } from './handle-flow.ts';
import type { FieldPlace } from './marks.ts';
import { argumentField, type OperationField } from './operation-field.ts';
import { hashOfHandle } from './paths/handle-table.ts';
import type { Transaction } from './transaction.ts';

/** The status of an operation that the server did not reach, or whose result was not captured. */
export const NO_STATUS = -1;

const OPEN_CLAIM = argumentField(NFS4, 'OPEN', 'claim.claim');
/** CLAIM_PREVIOUS, CLAIM_FH, CLAIM_DELEG_CUR_FH and CLAIM_DELEG_PREV_FH open the current file, and name none. */
const CLAIMS_OF_CURRENT_FILE: readonly number[] = [1, 4, 5, 6];

/**
 * Reads any operation of a delivered transaction without decoding it. An operation is given by its index in the
 * COMPOUND; a plain procedure is operation 0. Only what is asked for is stepped over. One object serves for
 * transaction after transaction. What is absent or was not captured reads as -1, null or place 0.
 */
export class OperationWalk {
  transaction!: Transaction;

  show(transaction: Transaction): this {
    this.transaction = transaction;
    return this;
  }

  succeeded(index: number): boolean {
    return index < this.transaction.succeeded;
  }

  /** The operation's own status, or NO_STATUS. */
  status(index: number): number {
    const { executed, mismatched, program, reply, statusCode } = this.transaction;
    if (mismatched || index >= executed) return NO_STATUS;
    if (!program?.compound) return statusCode ?? NO_STATUS;
    if (this.succeeded(index)) return 0;
    const at = this.resultAt(index);
    return at < 0 ? NO_STATUS : (reply as Message).word(at - 4);
  }

  /** The offset in the call of the arguments of operation `index`, or -1. */
  argumentsAt(index: number): number {
    const { starts } = this.transaction.outline;
    return index >= 0 && 2 * index < starts.length ? (starts[2 * index] as number) : -1;
  }

  /** The offset in the reply of what follows the status of operation `index`; -1 unless all before it succeeded. */
  resultAt(index: number): number {
    const { starts } = this.transaction.outline;
    return index >= 0 && 2 * index < starts.length ? (starts[2 * index + 1] as number) : -1;
  }

  /** Where a field lies. It must be a field of the operation that stands at `index`. */
  place(index: number, field: OperationField): FieldPlace {
    const from = this.startOf(index, field);
    if (from < 0) return 0;
    const { path, inReply } = field;
    const message = (inReply ? this.transaction.reply : this.transaction.call) as Message;
    const at = path.fixedOffset < 0 ? path.find(message, from) : from + path.fixedOffset;
    return at < 0 || message.start + at + 4 > message.end ? 0 : inReply ? 0 - at : at;
  }

  /** Every place of a field whose path has a `*`. */
  places(index: number, field: OperationField): FieldPlace[] {
    const from = this.startOf(index, field);
    const { call, reply } = this.transaction;
    if (from < 0) return [];
    if (!field.inReply) return field.path.findAll(call as Message, from);
    return field.path.findAll(reply as Message, from).map((at) => -at);
  }

  /** A 32-bit field, unsigned; also a union's discriminant, and the length of an array, an opaque or file data. */
  word(index: number, field: OperationField): number {
    return this.transaction.wordAt(this.place(index, field), 0);
  }

  /** A 64-bit field, exact up to 2^53. */
  number(index: number, field: OperationField): number {
    const place = this.place(index, field);
    const low = this.transaction.wordAt(place, 4);
    return low < 0 ? -1 : this.transaction.wordAt(place, 0) * 2 ** 32 + low;
  }

  hyper(index: number, field: OperationField): bigint | null {
    return this.hyperAt(this.place(index, field));
  }

  /** The bytes of an opaque, a string or a 64-bit field as Latin-1, which makes a compact key. */
  bytes(index: number, field: OperationField): string | null {
    const { type } = field.path;
    const size = type.kind === 'fixed' ? type.size : type.kind === 'uint64' ? 8 : undefined;
    return this.bytesAt(this.place(index, field), size);
  }

  /** A name or other string, as the tree decoder gives it. */
  text(index: number, field: OperationField): string | null {
    const bytes = this.bytes(index, field);
    return bytes === null ? null : bytesToText(Buffer.from(bytes, 'latin1'), 0, bytes.length);
  }

  hyperAt(place: FieldPlace): bigint | null {
    if (this.transaction.wordAt(place, 4) < 0) return null;
    const { block, start } = this.transaction.messageAt(place);
    return block.view.getBigUint64(start + Math.abs(place));
  }

  /** Counted bytes such as a handle, or with `size` that many, as Latin-1. */
  bytesAt(place: FieldPlace, size?: number): string | null {
    const { file, handlePlace } = this.transaction;
    if (place === handlePlace && file !== null && size === undefined) return file.handle;
    const length = size ?? this.transaction.wordAt(place, 0);
    if (place === 0 || length < 0) return null;
    const { block, start, end } = this.transaction.messageAt(place);
    const from = start + Math.abs(place) + (size === undefined ? 4 : 0);
    return from + length > end ? null : latin1(block.bytes, from, from + length);
  }

  /** Whether the bytes `offset` past `place` are those of `text`, as Latin-1. */
  hasAt(place: FieldPlace, offset: number, text: string): boolean {
    const { block, start, end } = this.transaction.messageAt(place);
    const from = start + Math.abs(place) + offset;
    if (from + text.length > end) return false;
    for (let index = text.length - 1; index >= 0; index--)
      if (block.bytes[from + index] !== text.charCodeAt(index)) return false;
    return true;
  }

  isHandleAt(place: FieldPlace, handle: string): boolean {
    const { file, handlePlace } = this.transaction;
    if (place === handlePlace && file !== null) return file.handle === handle;
    return this.transaction.wordAt(place, 0) === handle.length && this.hasAt(place, 4, handle);
  }

  /** A 30-bit hash of the counted bytes at `place`, to look a handle up without making a string; -1 if they are cut. */
  hashAt(place: FieldPlace): number {
    const { file, handlePlace } = this.transaction;
    if (place === handlePlace && file !== null) return file.hash;
    const length = this.transaction.wordAt(place, 0);
    if (length < 0) return -1;
    const { block, start, end } = this.transaction.messageAt(place);
    const from = start + Math.abs(place) + 4;
    if (length > end - from || from + ((length + 3) & ~3) > end) return -1;
    return hashOfHandle(block.view, from, length);
  }

  /**
   * NFSv4: the file handle that is current when operation `index` begins, from a PUTFH or from a GETFH before or after
   * it. The file that an OPEN, LOOKUP or CREATE leads to is `currentHandle(index + 1)`.
   */
  currentHandle(index: number): FieldPlace {
    return this.handleSetBy(handleFlowOf(this.transaction.shape).current[index] ?? -1);
  }

  savedHandle(index: number): FieldPlace {
    return this.handleSetBy(handleFlowOf(this.transaction.shape).saved[index] ?? -1);
  }

  private handleSetBy(index: number): FieldPlace {
    if (index < 0) return 0;
    const { shape, handlePlace } = this.transaction;
    const name = shape.names[index];
    const given = name === 'PUTFH' ? this.argumentsAt(index) : -1;
    if (given >= 0) return given === handlePlace ? given : this.ifWhole(given);
    const shownBy = handleFlowOf(shape).shownBy[index] as number;
    if (shownBy >= 0 && this.succeeded(shownBy)) return this.ifWhole(0 - Math.max(this.resultAt(shownBy), 0));
    const keepsHandle = name === 'OPEN' && CLAIMS_OF_CURRENT_FILE.includes(this.word(index, OPEN_CLAIM));
    return keepsHandle ? this.currentHandle(index) : 0;
  }

  private ifWhole(place: FieldPlace): FieldPlace {
    const length = this.transaction.wordAt(place, 0);
    if (length < 0) return 0;
    const { start, end } = this.transaction.messageAt(place);
    return start + Math.abs(place) + 4 + length <= end ? place : 0;
  }

  private startOf(index: number, { inReply, status }: OperationField): number {
    if (!inReply) return this.argumentsAt(index);
    const { program, succeeded } = this.transaction;
    if (status === 0 && program === NFS4) return index < succeeded ? this.resultAt(index) : -1;
    return program?.statusPlace !== 'leading' || this.status(index) === status ? this.resultAt(index) : -1;
  }
}
