// The session and slot that a call's leading SEQUENCE names.
import { SEQUENCE_OFFSETS } from '../protocols/nfs4/sessions.ts';
import type { Transaction } from './transaction.ts';

/** In hex. */
export function sessionIdOf({ call, sequencePlace }: Transaction): string | null {
  if (call === null || sequencePlace <= 0) return null;
  return call.bytes.toString('hex', sequencePlace, sequencePlace + SEQUENCE_OFFSETS.sequenceid);
}

export function slotOf(transaction: Transaction): number | null {
  const { slot } = transaction;
  return slot < 0 ? null : slot;
}
