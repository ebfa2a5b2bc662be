// Looks inside messages on behalf of the RPC layer, which knows no program.

import { NFS4 } from '../protocols/nfs4/compound.ts';
import { SEQUENCE_OFFSETS } from '../protocols/nfs4/sessions.ts';
import {
  argumentsAt,
  INTEGRITY_PREFIX,
  PROCEDURE_AT,
  PROGRAM_AT,
  resultsAt,
  TYPE_AT,
  VERSION_AT,
} from '../rpc/header.ts';
import type { Likeness } from '../rpc/repeats.ts';
import { CALL } from '../rpc/rpc-types.ts';
import type { Message } from '../transport/message.ts';
import { isSealed } from '../transport/protection.ts';
import { FRAGMENT_LENGTH } from '../transport/tcp/record-search.ts';
import { MARK_DATA, MARK_SESSION } from '../xdr/scanner.ts';
import { padded } from '../xdr/schema.ts';
import { type BodyKind, MessageScan } from './message-scan.ts';

const scan = new MessageScan();

/** How many bytes from the end of `head` on are file data, or are otherwise of no use to keep. */
export function dataAfter(head: Message, kind: BodyKind): number {
  const isCall = head.word(TYPE_AT) === CALL;
  if ((isCall ? argumentsAt(head) : resultsAt(head)) < 0) return 0;
  const isHidden = kind.wrapping === 'privacy' && isSealed(head);
  if (kind.procedureNumber > 0 && (isHidden || kind.program === null)) return FRAGMENT_LENGTH;
  const { cut } = head;
  // The rest is still to come, so a length that reaches past the head is no fault.
  head.cut = 'limit';
  if (isCall) scan.scanCall(head, kind);
  else scan.scanReply(head, kind);
  head.cut = cut;
  if (scan.used === 0 || scan.marks[scan.used - 2] !== MARK_DATA) return 0;
  const lengthAt = scan.marks[scan.used - 1] as number;
  return Math.max(lengthAt + 4 + padded(head.block.view.getUint32(lengthAt)) - head.end, 0);
}

/**
 * In a reply that lacks its directly placed results: the offset behind the length of the first one past `from`, or -1.
 * Only READ's data and READLINK's path may be placed so (RFC 8267).
 */
export function placeOfChunk(reply: Message, kind: BodyKind | null, from: number): number {
  if (resultsAt(reply) < 0) return -1;
  // Without its call it may still be a COMPOUND. In the older versions both results come last, where -1 puts them.
  const { program, procedureNumber } = kind ?? { program: NFS4, procedureNumber: 1 };
  if (program !== NFS4) return -1;
  scan.scanReply(reply, { program, procedureNumber, wrapping: 'none' });
  const places = scan.shape.names.flatMap((name, index) => {
    if (name !== 'READ' && name !== 'READLINK') return [];
    if (index >= scan.executed || scan.statuses[index] !== 0) return [];
    // READ has its end-of-file flag before the length.
    const place = (scan.starts[index] as number) - reply.start + (name === 'READ' ? 8 : 4);
    return place <= reply.size ? [place] : [];
  });
  return places.find((place) => place > from) ?? -1;
}

function comparableBytes(call: Message): number {
  return call.elidedAt >= 0 ? call.elidedAt : call.end - call.start;
}

/** Compares two calls with one xid, leaving out what a client may change when it sends a call again. */
export function compareCalls(first: Message, again: Message, kind: BodyKind): Likeness {
  for (const at of [PROGRAM_AT, VERSION_AT, PROCEDURE_AT]) {
    if (first.word(at) !== again.word(at) && first.word(at) >= 0 && again.word(at) >= 0) return 'different';
  }
  // The credential has a new stamp or GSS sequence number, and so has a protected body.
  const skipped = kind.wrapping === 'integrity' ? INTEGRITY_PREFIX : 0;
  const firstAt = argumentsAt(first);
  const againAt = argumentsAt(again);
  if (firstAt < 0 || againAt < 0) return first.size === again.size || !first.endSeen ? 'alike' : 'different';
  if (first.size - firstAt !== again.size - againAt && first.endSeen && again.endSeen) return 'different';
  if (kind.wrapping === 'privacy' && (isSealed(first) || isSealed(again))) return 'alike';
  scan.scanCall(first, kind);
  const session = scan.findIn(0, MARK_SESSION);
  const highestSlot = session < 0 ? -1 : session - first.start + SEQUENCE_OFFSETS.highestSlotid - firstAt;
  let length = Math.min(comparableBytes(first) - firstAt, comparableBytes(again) - againAt);
  if (kind.wrapping === 'integrity') length = Math.min(length, 4 + first.word(firstAt));
  for (let at = skipped; at + 4 <= length; at += 4) {
    if (at !== highestSlot && first.word(firstAt + at) !== again.word(againAt + at)) return 'different';
  }
  return session < 0 ? 'alike' : 'certainly';
}
