import { ILLEGAL, NFS4, NFS4_CALLBACK } from '../protocols/nfs4/compound.ts';
import { type Program, statusName } from '../protocols/operation.ts';
import { setupFailureOf } from '../rpc/gss/setup-status.ts';
import { refusalOf, resultsAt } from '../rpc/header.ts';
import { accept_stat } from '../rpc/rpc-types.ts';
import type { Message } from '../transport/message.ts';
import { MARK_CALLBACK_PROGRAM, MARK_DATA, MARK_HANDLE, MARK_SESSION, MARK_STATEID } from '../xdr/scanner.ts';
import { type FieldPlace, Marks } from './marks.ts';
import { type BodyKind, MessageScan } from './message-scan.ts';
import { Outline } from './outline.ts';
import { emptyShape } from './shape.ts';

/** The scans of the latest outline. */
export const callScan: MessageScan = new MessageScan();
export const replyScan: MessageScan = new MessageScan();

const GETFH = 10;
const PUTFH = 22;
const PUTPUBFH = 23;
const PUTROOTFH = 24;
const RESTOREFH = 31;
const SAVEFH = 32;
const SEQUENCE = 53;
const CB_SEQUENCE = 11;

/** The procedures of NFSv2 and v3 whose file is the one in the reply. */
const GIVES_HANDLE: ReadonlySet<string> = new Set(['LOOKUP', 'CREATE', 'MKDIR', 'SYMLINK', 'MKNOD']);

/** By operation number: CREATE, LOOKUP, LOOKUPP, OPEN, OPENATTR and those that put a handle. */
const CHANGES_HANDLE = new Uint8Array(RESTOREFH + 1);
for (const code of [6, 15, 16, 18, 19, PUTFH, PUTPUBFH, PUTROOTFH, RESTOREFH]) CHANGES_HANDLE[code] = 1;

/** What an outline is made from. */
interface Scannable extends BodyKind {
  readonly call: Message | null;
  readonly reply: Message | null;
}

/** For `brief`, see PipelineOptions. */
export function scanOutline(exchange: Scannable, brief: boolean): Outline {
  const { call, reply } = exchange;
  callScan.brief = replyScan.brief = brief;
  if (call === null) callScan.clear();
  else callScan.scanCall(call, exchange);
  if (reply === null || reply.rdma?.error) replyScan.clear();
  else replyScan.scanReply(reply, exchange);
  const outline = new Outline();
  outline.damaged = !callScan.sound || !replyScan.sound;
  outline.minorVersion = callScan.minorVersion;
  outline.bytesWritten = dataBytes(callScan);
  outline.bytesRead = dataBytes(replyScan);
  const callbackAt = callScan.find(MARK_CALLBACK_PROGRAM);
  if (callbackAt >= 0) outline.callbackPlace = callbackAt - callScan.message.start;
  nameOperations(outline, exchange);
  if (reply !== null) readStatus(outline, exchange, reply);
  if (brief) return outline;
  outline.call = new Marks(callScan, 'call');
  outline.reply = new Marks(replyScan, 'reply');
  findStarts(outline);
  findPlaces(outline, exchange.program);
  return outline;
}

function findStarts(outline: Outline): void {
  const { mismatched, executed, failedIndex } = outline;
  const succeeded = mismatched ? 0 : failedIndex < 0 ? executed : failedIndex;
  const count = outline.shape.length;
  const called = callScan.shape.length;
  const answered = Math.min(replyScan.executed, succeeded + 1);
  const callStart = callScan.message.start;
  const replyStart = replyScan.message.start;
  const starts = new Array<number>(2 * count);
  for (let index = 0; index < count; index++) {
    starts[2 * index] = index < called ? (callScan.starts[index] as number) - callStart : -1;
    starts[2 * index + 1] = index < answered ? (replyScan.starts[index] as number) - replyStart : -1;
  }
  outline.starts = starts;
  outline.succeeded = succeeded;
}

function dataBytes(scan: MessageScan): number {
  const { marks, message } = scan;
  let bytes = 0;
  for (let index = 0; index < scan.used; index += 2) {
    if (marks[index] !== MARK_DATA) continue;
    const length = message.block.view.getUint32(marks[index + 1] as number);
    if (length <= message.size) bytes += length;
  }
  return bytes;
}

function nameOperations(outline: Outline, { program, procedureNumber }: BodyKind): void {
  if (procedureNumber <= 0) {
    if (procedureNumber === 0) outline.op = outline.procedure = program === NFS4_CALLBACK ? 'CB_NULL' : 'NULL';
  } else if (program?.compound && procedureNumber === 1) {
    outline.procedure = program.compound;
    nameCompound(outline);
  } else {
    const shape =
      callScan.shape.length > 0 ? callScan.shape : emptyShape(program?.compound ? null : program).plus(procedureNumber);
    outline.shape = shape;
    outline.op = outline.procedure = shape.key;
  }
}

function nameCompound(outline: Outline): void {
  const called = callScan.shape.length;
  const answered = replyScan.shape.length;
  const isCallWhole = called === callScan.declared;
  let mismatched = isCallWhole && answered > called;
  const compared = callScan.shape === replyScan.shape ? 0 : Math.min(called, answered);
  for (let index = 0; index < compared; index++) {
    const code = replyScan.codes[index];
    if (code !== callScan.codes[index] && code !== ILLEGAL) mismatched = true;
  }
  // The reply repeats the operations' numbers, and often shows those that were cut off the call.
  const fromReply = !isCallWhole && !mismatched && answered > called;
  const shape = fromReply ? replyScan.shape : callScan.shape;
  const isWhole =
    shape.length === callScan.declared || (fromReply && replyScan.status === 0 && answered === replyScan.declared);
  const isNamed = isWhole ? shape.length > 0 : shape.hasEvidentMain;
  outline.shape = shape;
  outline.mismatched = mismatched;
  outline.op = isNamed ? (shape.names[shape.mainIndex] as string) : outline.procedure;
}

function readStatus(outline: Outline, { program, procedureNumber, wrapping }: BodyKind, reply: Message): void {
  if (!replyScan.accepted) {
    outline.status = reply.rdma?.error ?? refusalOf(reply);
    outline.failed = outline.status !== null;
    return;
  }
  if (!replyScan.sound && isMisplacedMismatch(reply)) {
    outline.status = 'PROG_MISMATCH';
    outline.failed = true;
    return;
  }
  const setupFailure = wrapping === 'context' ? setupFailureOf(reply) : null;
  if (setupFailure !== null) {
    outline.status = setupFailure;
    outline.failed = true;
    return;
  }
  outline.executed = replyScan.executed;
  const code = replyScan.status;
  const isPending = code === program?.pendingStatus;
  for (let index = replyScan.executed - 1; index >= 0 && !isPending; index--) {
    if (replyScan.statuses[index] !== 0) outline.failedIndex = index;
  }
  if (code >= 0 && program?.statuses) {
    outline.status = code === 0 ? okName(program) : statusName(program.statuses, code);
    outline.statusCode = code;
    outline.failed = (code !== 0 && !isPending) || outline.failedIndex >= 0;
  } else if (
    procedureNumber === 0 ||
    (replyScan.executed > 0 && (replyScan.sound || program?.statusPlace === 'none'))
  ) {
    outline.status = 'SUCCESS';
    outline.statusCode = 0;
  }
}

/** A sender has put PROG_MISMATCH and its two versions after SUCCESS. As a result, its number would read as NOENT. */
function isMisplacedMismatch(reply: Message): boolean {
  const at = resultsAt(reply);
  const [stat, low, high] = [0, 4, 8].map((offset) => reply.word(at + offset)) as [number, number, number];
  return reply.size === at + 12 && stat === accept_stat.values.PROG_MISMATCH && low > 0 && low <= high;
}

function okName(program: Program): string {
  return program.compound ? 'NFS4_OK' : (program.statuses?.names.get(0) as string);
}

function findPlaces(outline: Outline, program: Program | null): void {
  const { shape, call, reply } = outline;
  if (shape.length === 0 || program === null) return;
  const main = shape.mainIndex;
  outline.handlePlace = program === NFS4 ? compoundHandle(outline, main) : plainHandle(outline, program, main);
  if (program.compound === null) return;
  outline.stateidPlace = call.find(main, MARK_STATEID) || reply.find(main, MARK_STATEID);
  if (shape.operations[0]?.code !== (program === NFS4 ? SEQUENCE : CB_SEQUENCE)) return;
  outline.sequencePlace = call.find(0, MARK_SESSION);
  outline.sequenceResultPlace = reply.find(0, MARK_SESSION);
}

/** The handle that is current once the main operation is done; where that is not shown, the last one before it. */
function compoundHandle({ call, reply }: Outline, main: number): FieldPlace {
  for (let index = main + 1; index < replyScan.executed; index++) {
    const code = replyScan.codes[index] as number;
    if (CHANGES_HANDLE[code] === 1) break;
    const found = code === GETFH ? reply.find(index, MARK_HANDLE) : 0;
    if (found !== 0) return found;
  }
  let isRestored = false;
  for (let index = main; index >= 0; index--) {
    const code = index < call.operations ? callScan.codes[index] : replyScan.codes[index];
    if (isRestored) isRestored = code !== SAVEFH;
    else if (code === PUTFH) return call.find(index, MARK_HANDLE);
    else if (code === PUTROOTFH || code === PUTPUBFH) return 0;
    else if (code === RESTOREFH) isRestored = true;
    else if (code === GETFH && replyScan.codes[index] === GETFH && reply.find(index, MARK_HANDLE) !== 0)
      return reply.find(index, MARK_HANDLE);
  }
  return 0;
}

function plainHandle({ op, call, reply }: Outline, { name }: Program, main: number): FieldPlace {
  const givesHandle = name === 'MOUNT' || (name === 'NFS' && GIVES_HANDLE.has(op));
  return (givesHandle ? reply.find(main, MARK_HANDLE) : 0) || call.find(main, MARK_HANDLE);
}
