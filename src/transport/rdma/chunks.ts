// Puts chunks back where they were taken out of a message (RFC 8166 section 3.4).
import { type Message, wholeMessage } from '../message.ts';
import { MessageBuilder } from '../message-builder.ts';
import type { MessageSink } from '../message-sink.ts';
import { SHORTEST_MESSAGE } from '../message-start.ts';
import type { RdmaHeader } from './header.ts';
import type { Memory } from './memory.ts';
import { headOf, lengthOf, Piece, slice } from './piece.ts';

interface Insertion {
  /** An offset in the message as it is without these chunks. */
  readonly at: number;
  readonly pieces: readonly Piece[];
}

const PADDING = Piece.holding(Buffer.alloc(3));

/** A chunk need not carry its XDR padding. */
function padded(pieces: readonly Piece[]): readonly Piece[] {
  const count = -lengthOf(pieces) & 3;
  return count === 0 ? pieces : [...pieces, PADDING.part(0, count)];
}

function withInsertions(reduced: readonly Piece[], insertions: readonly Insertion[]): readonly Piece[] {
  if (insertions.length === 0) return reduced;
  const parts = insertions.flatMap(({ at, pieces }, index) => [
    ...slice(reduced, insertions[index - 1]?.at ?? 0, at),
    ...pieces,
  ]);
  return [...parts, ...slice(reduced, (insertions.at(-1) as Insertion).at)];
}

export function wholeCall(
  { readList }: RdmaHeader,
  inline: readonly Piece[],
  memory: Memory,
  frames: number[],
): readonly Piece[] {
  let reduced = inline;
  let inserted = 0;
  const insertions: Insertion[] = [];
  for (const { position, segments } of readList) {
    const pieces = padded(memory.contents(segments, frames));
    if (position === 0) {
      reduced = pieces;
      continue;
    }
    insertions.push({ at: Math.max(position - inserted, insertions.at(-1)?.at ?? 0), pieces });
    inserted += lengthOf(pieces);
  }
  return withInsertions(reduced, insertions);
}

/** A Write chunk has no position: each belongs to the next result that may be placed directly (RFC 8267). */
export function wholeReply(
  header: RdmaHeader,
  reduced: readonly Piece[],
  memory: Memory,
  frames: number[],
  sink: MessageSink,
): readonly Piece[] {
  const chunks = header.writeList.map((chunk) => memory.contents(chunk, frames));
  if (chunks.every((pieces) => pieces.length === 0)) return reduced;
  const size = lengthOf(reduced);
  const captured = Piece.of(headOf(reduced)).retained();
  const head = wholeMessage(captured, captured.start, captured.end);
  const insertions: Insertion[] = [];
  let from = 0;
  for (const pieces of chunks) {
    const found = head.size < SHORTEST_MESSAGE ? -1 : sink.placeOfChunk(head, from);
    from = found < 0 ? size : found;
    insertions.push({ at: from, pieces: padded(pieces) });
    // In this copy the result is now empty, so that the next one can be found behind it.
    if (found >= 0 && pieces.length > 0) head.block.view.setUint32(head.start + found - 4, 0);
  }
  return withInsertions(reduced, insertions);
}

/** Stands for a message of which only the RPC-over-RDMA header is known. */
export function stubOf(xid: number, type: number): Piece {
  const bytes = Buffer.alloc(SHORTEST_MESSAGE);
  bytes.writeInt32BE(xid);
  bytes.writeInt32BE(type, 4);
  return Piece.holding(bytes);
}

/** `send` gives the times of a message that has no other packets. */
export function messageOf(pieces: readonly Piece[], send: readonly Piece[], sink: MessageSink): Message {
  const [first] = pieces;
  if (pieces.length === 1 && send.length === 1 && first?.missing === 0 && first.frame === send[0]?.frame)
    return wholeMessage(first, first.start, first.end);
  const builder = new MessageBuilder(sink);
  for (const piece of send) if (piece.frame > 0) builder.touch(piece);
  for (const piece of pieces) {
    if (piece.frame > 0) builder.touch(piece);
    if (piece.end > piece.start) builder.append(piece, piece.start, piece.end);
    if (piece.missing === 0) continue;
    if (piece.loss === null) builder.leaveOut(piece.missing);
    else builder.lose(piece.missing, piece.loss);
  }
  return builder.finish();
}
