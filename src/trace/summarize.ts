import { NFS4 } from '../protocols/nfs4/compound.ts';
import { SEQUENCE_OFFSETS } from '../protocols/nfs4/sessions.ts';
import { isPlain, KnownOutlines } from './known-outlines.ts';
import type { Outline } from './outline.ts';
import { callScan, replyScan, scanOutline } from './scan-outline.ts';
import type { Transaction } from './transaction.ts';

const FULL_OUTLINES = new KnownOutlines();
const BRIEF_OUTLINES = new KnownOutlines();

function outlineOf(transaction: Transaction, brief: boolean): Outline {
  const { call, reply } = transaction;
  const mayBeKnown =
    call !== null && reply !== null && transaction.wrapping === 'none' && isPlain(call) && isPlain(reply);
  if (!mayBeKnown) return scanOutline(transaction, brief);
  const outlines = brief ? BRIEF_OUTLINES : FULL_OUTLINES;
  const known = outlines.find(transaction, call, reply);
  if (known !== null) return known;
  const outline = scanOutline(transaction, brief);
  if (!outline.damaged && replyScan.accepted) outlines.offer(outline, transaction, callScan, replyScan);
  return outline;
}

/** Fills in the summary from the messages, once the program is known. For `brief`, see PipelineOptions. */
export function summarize(transaction: Transaction, brief = false): void {
  const outline = outlineOf(transaction, brief);
  transaction.outline = outline;
  transaction.minorVersion = outline.minorVersion;
  transaction.procedure = outline.procedure;
  transaction.op = outline.op;
  transaction.shape = outline.shape;
  transaction.executed = outline.executed;
  transaction.failedIndex = outline.failedIndex;
  transaction.status = outline.status;
  transaction.statusCode = outline.statusCode;
  transaction.failed = outline.failed;
  transaction.mismatched = outline.mismatched;
  transaction.damaged = outline.damaged;
  transaction.bytesRead = outline.bytesRead;
  transaction.bytesWritten = outline.bytesWritten;
  if (brief) return;
  transaction.succeeded = outline.succeeded;
  transaction.handlePlace = outline.handlePlace;
  transaction.stateidPlace = outline.stateidPlace;
  transaction.sequencePlace = outline.sequencePlace;
  transaction.sequenceResultPlace = outline.sequenceResultPlace;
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
