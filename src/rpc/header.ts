// The few header fields that matching needs, read without building a tree.

import type { Message } from '../transport/message.ts';
import { FLAVOR_AT, MAX_AUTH_BYTES, REPLY_STAT_AT } from '../transport/message-start.ts';
import { elidedWithin } from '../xdr/message-bytes.ts';
import { padded } from '../xdr/schema.ts';
import { AUTH_SYS, accept_stat, auth_stat, RPCSEC_GSS, reject_stat } from './rpc-types.ts';

export { FLAVOR_AT, PROCEDURE_AT, PROGRAM_AT, REPLY_STAT_AT, TYPE_AT, VERSION_AT } from '../transport/message-start.ts';

const CREDENTIAL_AT = 32;
export const REPLY_VERIFIER_AT = 12;

/** How RPCSEC_GSS wraps a body. `context` is the token exchange that sets a context up. */
export type Wrapping = 'none' | 'context' | 'integrity' | 'privacy';

/** The offset after the credential or verifier at `offset`, or -1. */
function afterAuth(message: Message, offset: number): number {
  const length = message.word(offset + 4);
  if (length < 0 || length > MAX_AUTH_BYTES) return -1;
  const after = offset + 8 + ((length + 3) & ~3);
  return message.start + after <= message.end ? after : -1;
}

/** Offset of a call's arguments, or -1 if its header is cut or invalid. */
export function argumentsAt(call: Message): number {
  const verifier = afterAuth(call, FLAVOR_AT);
  return verifier < 0 ? -1 : afterAuth(call, verifier);
}

/** Offset of a reply's results, or -1 if it has none or its header is cut or invalid. */
export function resultsAt(reply: Message): number {
  if (reply.word(REPLY_STAT_AT) !== 0) return -1;
  const stat = afterAuth(reply, REPLY_VERIFIER_AT);
  return stat >= 0 && reply.word(stat) === 0 ? stat + 4 : -1;
}

/** Why the RPC layer refused the call, such as `PROG_MISMATCH` or `AUTH_TOOWEAK`; null if it did not. */
export function refusalOf(reply: Message): string | null {
  if (reply.word(REPLY_STAT_AT) === 1) {
    const reason = reply.word(REPLY_STAT_AT + 4);
    const detail = reason === reject_stat.values.AUTH_ERROR && auth_stat.names.get(reply.word(REPLY_STAT_AT + 8));
    return detail || (reject_stat.names.get(reason) ?? 'MSG_DENIED');
  }
  const at = afterAuth(reply, REPLY_VERIFIER_AT);
  const stat = at < 0 ? -1 : reply.word(at);
  return stat > 0 ? (accept_stat.names.get(stat) ?? `ACCEPT_STAT_${stat}`) : null;
}

/** Whether the call was cut before its credential could name a service. */
export function lacksService(call: Message): boolean {
  return call.cut !== null && call.word(CREDENTIAL_AT + 12) < 0;
}

export function wrappingOf(call: Message): Wrapping {
  if (call.word(FLAVOR_AT) !== RPCSEC_GSS) return 'none';
  const procedure = call.word(CREDENTIAL_AT + 4);
  if (procedure === 1 || procedure === 2) return 'context';
  const service = call.word(CREDENTIAL_AT + 12);
  if (service === 2) return 'integrity';
  return service === 3 ? 'privacy' : 'none';
}

/** No Kerberos token is shorter, and no ordinary status is as large until NFS's own begin at 10001. */
const SHORTEST_SEALED_BODY = 72;

/**
 * A reply does not name its service, and one connection mixes them: Linux manages its state under krb5i whatever the
 * mount's flavor. But a wrapped body's length fits the reply's. `usual` stands where too little was captured to tell.
 */
export function wrappingOfReply(reply: Message, usual: Wrapping, isHead = false): Wrapping {
  const at = resultsAt(reply);
  if (at < 0) return usual;
  if (reply.word(REPLY_VERIFIER_AT) !== RPCSEC_GSS) return 'none';
  const length = reply.word(at);
  if (length <= 0) return length === 0 ? 'none' : usual;
  const after = reply.size - at - 4 - padded(length);
  // The checksum after the body is of the same kind as the verifier.
  if (after === 4 + padded(reply.word(REPLY_VERIFIER_AT + 4))) return 'integrity';
  if (after === 0 && length >= SHORTEST_SEALED_BODY) return 'privacy';
  return after < 0 && (isHead || reply.cut !== null) ? usual : 'none';
}

/** Under integrity, the length word and sequence number that come before a body. */
export const INTEGRITY_PREFIX = 8;

/** Block position at which the integrity-wrapped body that begins at `offset` ends; -1 if its length is wrong. */
export function integrityBodyEnd(message: Message, offset: number): number {
  const length = message.word(offset);
  if (length < 4 || message.start + offset + INTEGRITY_PREFIX > message.end) return -1;
  const from = message.start + offset + 4;
  const end = from + length - elidedWithin(message, from, length);
  if (end <= message.end) return end;
  return message.cut ? message.end : -1;
}

/** Offset of the uid in an AUTH_SYS credential (the gid and the groups follow it), or -1. */
export function uidAt(call: Message): number {
  if (call.word(FLAVOR_AT) !== AUTH_SYS) return -1;
  const nameLength = call.word(CREDENTIAL_AT + 4);
  if (nameLength < 0 || nameLength + 16 > call.word(FLAVOR_AT + 4)) return -1;
  return CREDENTIAL_AT + 8 + ((nameLength + 3) & ~3);
}
