import { ILLEGAL, NFS4, NFS4_CALLBACK } from '../protocols/nfs4/compound.ts';
import { SEQUENCE_OFFSETS } from '../protocols/nfs4/sessions.ts';
import { type Program, statusName } from '../protocols/operation.ts';
import { setupFailureOf } from '../rpc/gss/setup-status.ts';
import { refusalOf, resultsAt } from '../rpc/header.ts';
import { accept_stat } from '../rpc/rpc-types.ts';
import type { Message } from '../transport/message.ts';
import { MARK_DATA, MARK_HANDLE, MARK_SESSION, MARK_STATEID } from '../xdr/scanner.ts';
import { MessageScan } from './message-scan.ts';
import { emptyShape } from './shape.ts';
import type { FieldPlace, Transaction } from './transaction.ts';

/** The scans of the transaction last summarized, for whoever needs more of them before the next one. */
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

function callPlace(position: number): FieldPlace {
  return position < 0 ? 0 : position - callScan.message.start;
}

function replyPlace(position: number): FieldPlace {
  return position < 0 ? 0 : replyScan.message.start - position;
}

/** Fills in the summary from the messages, once the program is known. For `brief`, see PipelineOptions. */
export function summarize(transaction: Transaction, brief = false): void {
  const { call, reply } = transaction;
  callScan.brief = replyScan.brief = brief;
  if (call === null) callScan.clear();
  else callScan.scanCall(call, transaction);
  if (reply === null || reply.rdma?.error) replyScan.clear();
  else replyScan.scanReply(reply, transaction);
  transaction.damaged = !callScan.sound || !replyScan.sound;
  transaction.minorVersion = callScan.minorVersion;
  transaction.bytesWritten = callScan.mayHave(MARK_DATA) ? dataBytes(callScan) : 0;
  transaction.bytesRead = replyScan.mayHave(MARK_DATA) ? dataBytes(replyScan) : 0;
  nameOperations(transaction);
  if (reply !== null) readStatus(transaction, reply);
  if (brief) return;
  findStarts(transaction);
  findPlaces(transaction);
}

function findStarts(transaction: Transaction): void {
  const { mismatched, executed, failedIndex } = transaction;
  const succeeded = mismatched ? 0 : failedIndex < 0 ? executed : failedIndex;
  const count = transaction.shape.length;
  const called = callScan.shape.length;
  const answered = Math.min(replyScan.executed, succeeded + 1);
  const callStart = callScan.message.start;
  const replyStart = replyScan.message.start;
  const starts = new Array<number>(2 * count);
  for (let index = 0; index < count; index++) {
    starts[2 * index] = index < called ? (callScan.starts[index] as number) - callStart : -1;
    starts[2 * index + 1] = index < answered ? (replyScan.starts[index] as number) - replyStart : -1;
  }
  transaction.starts = starts;
  transaction.succeeded = succeeded;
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

function nameOperations(transaction: Transaction): void {
  const { program, procedureNumber } = transaction;
  if (procedureNumber <= 0) {
    if (procedureNumber === 0) transaction.op = transaction.procedure = program === NFS4_CALLBACK ? 'CB_NULL' : 'NULL';
  } else if (program?.compound && procedureNumber === 1) {
    transaction.procedure = program.compound;
    nameCompound(transaction);
  } else {
    const shape =
      callScan.shape.length > 0 ? callScan.shape : emptyShape(program?.compound ? null : program).plus(procedureNumber);
    transaction.shape = shape;
    transaction.op = transaction.procedure = shape.key;
  }
}

function nameCompound(transaction: Transaction): void {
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
  transaction.shape = shape;
  transaction.mismatched = mismatched;
  transaction.op = isNamed ? shape.mainName : transaction.procedure;
}

function readStatus(transaction: Transaction, reply: Message): void {
  const { program } = transaction;
  if (!replyScan.accepted) {
    transaction.status = reply.rdma?.error ?? refusalOf(reply);
    transaction.failed = transaction.status !== null;
    return;
  }
  if (!replyScan.sound && isMisplacedMismatch(reply)) {
    transaction.status = 'PROG_MISMATCH';
    transaction.failed = true;
    return;
  }
  const setupFailure = transaction.wrapping === 'context' ? setupFailureOf(reply) : null;
  if (setupFailure !== null) {
    transaction.status = setupFailure;
    transaction.failed = true;
    return;
  }
  transaction.executed = replyScan.executed;
  const code = replyScan.status;
  const isPending = code === program?.pendingStatus;
  for (let index = replyScan.executed - 1; index >= 0 && !isPending; index--) {
    if (replyScan.statuses[index] !== 0) transaction.failedIndex = index;
  }
  if (code >= 0 && program?.statuses) {
    transaction.status = code === 0 ? okName(program) : statusName(program.statuses, code);
    transaction.statusCode = code;
    transaction.failed = (code !== 0 && !isPending) || transaction.failedIndex >= 0;
  } else if (
    transaction.procedureNumber === 0 ||
    (replyScan.executed > 0 && (replyScan.sound || program?.statusPlace === 'none'))
  ) {
    transaction.status = 'SUCCESS';
    transaction.statusCode = 0;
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

function findPlaces(transaction: Transaction): void {
  const { program, shape } = transaction;
  if (shape.length === 0 || program === null) return;
  const main = shape.mainIndex;
  transaction.handlePlace = program === NFS4 ? compoundHandle(main) : plainHandle(transaction, main);
  if (program.compound === null) return;
  transaction.stateidPlace =
    callPlace(callScan.findIn(main, MARK_STATEID)) || replyPlace(replyScan.findIn(main, MARK_STATEID));
  if (shape.operations[0]?.code !== (program === NFS4 ? SEQUENCE : CB_SEQUENCE)) return;
  transaction.sequencePlace = callPlace(callScan.findIn(0, MARK_SESSION));
  transaction.sequenceResultPlace = replyPlace(replyScan.findIn(0, MARK_SESSION));
  readSequence(transaction);
}

function readSequence(transaction: Transaction): void {
  const { call, reply, sequencePlace, sequenceResultPlace } = transaction;
  if (call !== null && sequencePlace !== 0) {
    transaction.slot = call.word(sequencePlace + SEQUENCE_OFFSETS.slotid);
    transaction.sequenceid = call.word(sequencePlace + SEQUENCE_OFFSETS.sequenceid);
  }
  if (reply === null || sequenceResultPlace === 0) {
    transaction.highestSlot = transaction.targetSlot = transaction.statusFlags = -1;
    return;
  }
  transaction.highestSlot = reply.word(SEQUENCE_OFFSETS.highestSlotid - sequenceResultPlace);
  transaction.targetSlot = reply.word(SEQUENCE_OFFSETS.targetHighestSlotid - sequenceResultPlace);
  if (transaction.program === NFS4)
    transaction.statusFlags = reply.word(SEQUENCE_OFFSETS.statusFlags - sequenceResultPlace);
}

/** The handle that is current once the main operation is done; where that is not shown, the last one before it. */
function compoundHandle(main: number): FieldPlace {
  for (let index = main + 1; index < replyScan.executed; index++) {
    const code = replyScan.codes[index] as number;
    if (CHANGES_HANDLE[code] === 1) break;
    const found = code === GETFH ? replyScan.findIn(index, MARK_HANDLE) : -1;
    if (found >= 0) return replyPlace(found);
  }
  let isRestored = false;
  for (let index = main; index >= 0; index--) {
    const code = index < callScan.shape.length ? callScan.codes[index] : replyScan.codes[index];
    if (isRestored) isRestored = code !== SAVEFH;
    else if (code === PUTFH) return callPlace(callScan.findIn(index, MARK_HANDLE));
    else if (code === PUTROOTFH || code === PUTPUBFH) return 0;
    else if (code === RESTOREFH) isRestored = true;
    else if (code === GETFH && replyScan.codes[index] === GETFH && replyScan.findIn(index, MARK_HANDLE) >= 0)
      return replyPlace(replyScan.findIn(index, MARK_HANDLE));
  }
  return 0;
}

function plainHandle({ program, op }: Transaction, main: number): FieldPlace {
  const givesHandle = program?.name === 'MOUNT' || (program?.name === 'NFS' && GIVES_HANDLE.has(op));
  return (
    (givesHandle ? replyPlace(replyScan.findIn(main, MARK_HANDLE)) : 0) || callPlace(callScan.findIn(main, MARK_HANDLE))
  );
}
