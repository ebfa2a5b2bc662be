import {
  compoundCallHeader,
  compoundReplyHeader,
  MAX_OPERATIONS,
  NFS4,
  NFS4_CALLBACK,
} from '../protocols/nfs4/compound.ts';
import { leadsWithStatus, type Operation, type Program, resultType } from '../protocols/operation.ts';
import {
  INTEGRITY_PREFIX,
  integrityBodyEnd,
  REPLY_STAT_AT,
  REPLY_VERIFIER_AT,
  resultsAt,
  type Wrapping,
} from '../rpc/header.ts';
import { callHeader, replyHeader, rpc_gss_init_arg, rpc_gss_init_res } from '../rpc/rpc-types.ts';
import type { Message } from '../transport/message.ts';
import { hasBadChecksum, isSealed } from '../transport/protection.ts';
import { MARK_STATUS, ScanState, scannerOf } from '../xdr/scanner.ts';
import { opaque } from '../xdr/schema.ts';
import { emptyShape, type Shape } from './shape.ts';

/** What decides how a message's body is read. */
export interface BodyKind {
  readonly program: Program | null;
  readonly procedureNumber: number;
  readonly wrapping: Wrapping;
}

const scanCallHeader = scannerOf(callHeader);
const scanChecksum = scannerOf(opaque());
const scanCompoundCallHeader = scannerOf(compoundCallHeader(NFS4));
const scanCompoundReplyHeader = scannerOf(compoundReplyHeader);

/** Walks a whole call or reply without building anything. One object serves for message after message. */
export class MessageScan extends ScanState {
  /** The operations whose numbers were read; the last may be cut. */
  shape: Shape = emptyShape(null);
  /** How many the message says it has; -1 if that was not read. */
  declared = -1;
  /** For each operation, its number, and where its marks begin in `marks`; then where they end. */
  readonly codes: Int32Array = new Int32Array(MAX_OPERATIONS);
  readonly firstMark: Int32Array = new Int32Array(MAX_OPERATIONS + 1);
  /** Reply: each operation's status, for the `executed` ones whose status was read. */
  readonly statuses: Int32Array = new Int32Array(MAX_OPERATIONS);
  /** The position of each operation's arguments, or of each of those results after its status. */
  readonly starts: Int32Array = new Int32Array(MAX_OPERATIONS);
  executed = 0;
  /** Reply: the status of the whole; -1 if it has none or it was not read. */
  status = -1;
  /** Reply: the RPC layer accepted the call. */
  accepted = false;
  minorVersion = -1;
  /** Nothing is missing, wrong, left over or unknown. */
  sound = false;
  private end = 0;
  private program: Program | null = null;
  private root: Shape = emptyShape(null);

  /** Forgets the last message, for a transaction that lacks this one. */
  clear(): void {
    this.shape = this.root;
    this.declared = this.status = this.minorVersion = -1;
    this.used = this.executed = 0;
    this.accepted = false;
    this.sound = true;
  }

  scanCall(call: Message, kind: BodyKind): void {
    this.begin(call, kind.program);
    const body = scanCallHeader(this, call.block.view, call.start, call.end);
    this.finish(call, body < 0 ? -1 : this.scanBody(call, kind, body, true));
  }

  scanReply(reply: Message, kind: BodyKind): void {
    this.begin(reply, kind.program);
    const results = resultsAt(reply);
    this.accepted = results >= 0;
    const { block, start, end } = reply;
    if (!this.accepted) {
      this.finish(reply, scannerOf(replyHeader)(this, block.view, start, end) < 0 ? -1 : end);
      return;
    }
    // The words that `resultsAt` went by.
    for (const offset of [REPLY_STAT_AT, REPLY_VERIFIER_AT + 4, results - 4]) this.word(block.view, start + offset);
    this.finish(reply, this.scanBody(reply, kind, start + results, false));
  }

  /** Position of the first field of `kind` in operation `index`, or -1. */
  findIn(index: number, kind: number): number {
    if (index >= this.shape.length) return -1;
    return this.find(kind, this.firstMark[index] as number, this.firstMark[index + 1] as number);
  }

  private begin(message: Message, program: Program | null): void {
    if (program !== this.program) {
      this.program = program;
      this.root = emptyShape(program);
    }
    this.clear();
    this.reset(message);
    this.end = message.end;
    if (hasBadChecksum(message.protection)) this.flawed = true;
  }

  private finish(message: Message, position: number): void {
    this.firstMark[this.shape.length] = this.used;
    this.sound = position === this.end && !this.flawed && message.cut === null && message.dataLoss === null;
  }

  private scanBody(message: Message, kind: BodyKind, from: number, isCall: boolean): number {
    const { view } = message.block;
    const { program, procedureNumber, wrapping } = kind;
    if (wrapping === 'context')
      return scannerOf(isCall ? rpc_gss_init_arg : rpc_gss_init_res)(this, view, from, this.end);
    // NULL has no body to read, and without its call a reply's body cannot be told.
    if (procedureNumber <= 0) return this.end;
    if (program === null || (wrapping === 'privacy' && isSealed(message))) return -1;
    let at = from;
    if (wrapping === 'integrity') {
      this.end = integrityBodyEnd(message, from - message.start);
      if (this.end < 0) return -2;
      const afterChecksum = scanChecksum(this, view, this.end, message.end);
      if (afterChecksum !== message.end && message.cut === null) this.flawed = true;
      at += INTEGRITY_PREFIX;
    }
    if (program.compound === null) {
      const shape = this.append(procedureNumber);
      this.declared = 1;
      this.starts[0] = at;
      return isCall ? (shape.scanArgs?.(this, view, at, this.end) ?? -1) : this.scanProcedureResult(program, view, at);
    }
    if (procedureNumber !== 1) return -1;
    return isCall ? this.scanCompoundCall(program, view, at) : this.scanCompoundReply(program, view, at);
  }

  private append(code: number): Shape {
    const index = this.shape.length;
    this.codes[index] = code;
    this.firstMark[index] = this.used;
    this.shape = this.shape.plus(code);
    return this.shape;
  }

  private scanProcedureResult(program: Program, view: DataView, from: number): number {
    const { scanResult, last } = this.shape;
    if (scanResult === null) return -1;
    if (leadsWithStatus(program, last as Operation)) {
      const after = this.scanStatusAndResult(program, view, from);
      if (this.executed > 0) this.status = (this.statuses[0] as number) >>> 0;
      return after;
    }
    const after = scanResult(this, view, from, this.end);
    const statusAt = this.find(MARK_STATUS);
    if (statusAt >= 0) this.status = this.word(view, statusAt);
    this.statuses[this.executed++] = Math.max(this.status, 0);
    return after;
  }

  private scanStatusAndResult(program: Program, view: DataView, at: number): number {
    if (at + 4 > this.end) return -1;
    const { scanResult, last } = this.shape;
    const status = this.word(view, at) | 0;
    this.starts[this.executed] = at + 4;
    this.statuses[this.executed++] = status;
    if (status === 0) return scanResult === null ? -1 : scanResult(this, view, at + 4, this.end);
    if (scanResult === null) this.flawed = true;
    return scannerOf(resultType(program, last as Operation, status))(this, view, at + 4, this.end);
  }

  /** Reads the count of operations at `at`, and returns how many of them to walk. */
  private readCount(view: DataView, at: number): number {
    this.declared = this.word(view, at);
    if (this.declared <= MAX_OPERATIONS) return this.declared;
    this.flawed = true;
    return MAX_OPERATIONS;
  }

  private scanCompoundCall(program: Program, view: DataView, from: number): number {
    const { end, starts } = this;
    let at =
      program === NFS4
        ? scanCompoundCallHeader(this, view, from, end)
        : scannerOf(compoundCallHeader(NFS4_CALLBACK))(this, view, from, end);
    if (at < 0) return -1;
    this.minorVersion = this.word(view, from + 4 + ((view.getUint32(from) + 3) & ~3));
    if (at + 4 > end) return -1;
    const count = this.readCount(view, at);
    at += 4;
    for (let index = 0; index < count && at >= 0; index++) {
      if (at + 4 > end) return -1;
      const { scanArgs } = this.append(this.word(view, at));
      starts[index] = at + 4;
      at = scanArgs?.(this, view, at + 4, end) ?? -1;
    }
    return at;
  }

  private scanCompoundReply(program: Program, view: DataView, from: number): number {
    const { end } = this;
    if (from + 4 <= end) this.status = this.word(view, from);
    let at = scanCompoundReplyHeader(this, view, from, end);
    if (at < 0 || at + 4 > end) return -1;
    const count = this.readCount(view, at);
    at += 4;
    for (let index = 0; index < count && at >= 0; index++) {
      if (at + 4 > end) return -1;
      this.append(this.word(view, at));
      at = this.scanStatusAndResult(program, view, at + 4);
    }
    return at;
  }
}
