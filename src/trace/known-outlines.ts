import type { Program } from '../protocols/operation.ts';
import type { Message } from '../transport/message.ts';
import type { MessageBytes } from '../xdr/message-bytes.ts';
import { MAX_DECISIVE_WORDS, type ScanState } from '../xdr/scanner.ts';
import type { BodyKind } from './message-scan.ts';
import type { Outline } from './outline.ts';

const BUCKET_BITS = 10;
const BUCKET_LENGTH = 4;
/** Only every so many new outlines are kept. A common one soon has its turn, and rare ones cost little. */
const MISSES_FOR_EACH_KEPT = 4;

/** Words of a message with their offsets, four at a time, since a turn of a loop costs V8 more than a comparison does. */
interface Words {
  readonly firstAt: number;
  readonly first: number;
  readonly secondAt: number;
  readonly second: number;
  readonly thirdAt: number;
  readonly third: number;
  readonly fourthAt: number;
  readonly fourth: number;
  readonly rest: Words | null;
}

interface Known {
  readonly program: Program | null;
  readonly procedureNumber: number;
  readonly callSize: number;
  readonly replySize: number;
  /** Every word that the scan went by. */
  readonly callWords: Words | null;
  readonly replyWords: Words | null;
  readonly outline: Outline;
}

/** Whether the message is all there, as it was sent. */
export function isPlain({ start, end, size, elidedAt, cut, dataLoss, protection, rdma }: Message): boolean {
  return (
    end - start === size && elidedAt < 0 && cut === null && dataLoss === null && protection === null && rdma === null
  );
}

function bucketOf(call: MessageBytes, reply: MessageBytes): number {
  return Math.imul((call.size << 12) ^ reply.size, 0x9e3779b1) >>> (32 - BUCKET_BITS);
}

function decisiveWords(scan: ScanState, from = 0): Words | null {
  const { message, decisive, decisiveCount } = scan;
  if (from >= decisiveCount) return null;
  const offset = (nth: number): number => (decisive[Math.min(from + nth, decisiveCount - 1)] as number) - message.start;
  const word = (nth: number): number => message.block.view.getInt32(message.start + offset(nth), true);
  return {
    firstAt: offset(0),
    first: word(0),
    secondAt: offset(1),
    second: word(1),
    thirdAt: offset(2),
    third: word(2),
    fourthAt: offset(3),
    fourth: word(3),
    rest: decisiveWords(scan, from + 4),
  };
}

function hasWords({ block: { view }, start }: Message, all: Words | null): boolean {
  for (let words = all; words !== null; words = words.rest) {
    const difference =
      (view.getInt32((start + words.firstAt) | 0, true) ^ words.first) |
      (view.getInt32((start + words.secondAt) | 0, true) ^ words.second) |
      (view.getInt32((start + words.thirdAt) | 0, true) ^ words.third) |
      (view.getInt32((start + words.fourthAt) | 0, true) ^ words.fourth);
    if (difference !== 0) return false;
  }
  return true;
}

/**
 * Clients send a few kinds of call over and over. A scan goes by a message's size and by the words that it reads, so
 * where those are the same as before, so is the outline.
 * It is for plain messages without RPCSEC_GSS's wrapping.
 */
export class KnownOutlines {
  private readonly buckets: Known[][] = Array.from({ length: 1 << BUCKET_BITS }, () => []);
  private misses = 0;

  find({ program, procedureNumber }: BodyKind, call: Message, reply: Message): Outline | null {
    const bucket = this.buckets[bucketOf(call, reply)] as Known[];
    for (let index = 0; index < bucket.length; index++) {
      const known = bucket[index] as Known;
      if (known.callSize !== call.size || known.replySize !== reply.size) continue;
      if (known.program !== program || known.procedureNumber !== procedureNumber) continue;
      if (!hasWords(call, known.callWords) || !hasWords(reply, known.replyWords)) continue;
      if (index > 0) {
        bucket[index] = bucket[0] as Known;
        bucket[0] = known;
      }
      return known.outline;
    }
    return null;
  }

  /** For an outline that was not found, and that these scans of sound messages gave. */
  offer(outline: Outline, { program, procedureNumber }: BodyKind, callScan: ScanState, replyScan: ScanState): void {
    if (callScan.decisiveCount > MAX_DECISIVE_WORDS || replyScan.decisiveCount > MAX_DECISIVE_WORDS) return;
    if (++this.misses % MISSES_FOR_EACH_KEPT !== 0) return;
    const [call, reply] = [callScan.message, replyScan.message];
    const bucket = this.buckets[bucketOf(call, reply)] as Known[];
    if (bucket.length === BUCKET_LENGTH) bucket.pop();
    bucket.unshift({
      program,
      procedureNumber,
      callSize: call.size,
      replySize: reply.size,
      callWords: decisiveWords(callScan),
      replyWords: decisiveWords(replyScan),
      outline,
    });
  }
}
