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

interface Known {
  readonly program: Program | null;
  readonly procedureNumber: number;
  readonly callSize: number;
  readonly replySize: number;
  /** Pairs of an offset and the word there, for every word that the scan went by. */
  readonly callWords: readonly number[];
  readonly replyWords: readonly number[];
  readonly outline: Outline;
}

/** Whether the message is all there, as it was sent. */
export function isPlain({ start, end, size, elidedAt, cut, dataLoss, protection, rdma }: Message): boolean {
  return end - start === size && elidedAt < 0 && cut === null && dataLoss === null && protection === null && !rdma;
}

function bucketOf(call: MessageBytes, reply: MessageBytes): number {
  return Math.imul((call.size << 12) ^ reply.size, 0x9e3779b1) >>> (32 - BUCKET_BITS);
}

function decisiveWords({ message: { block, start }, decisive, decisiveCount }: ScanState): number[] {
  const words: number[] = [];
  for (let index = 0; index < decisiveCount; index++) {
    const position = decisive[index] as number;
    words.push(position - start, block.view.getInt32(position));
  }
  return words;
}

function hasWords({ block: { view }, start }: Message, words: readonly number[]): boolean {
  for (let index = 0; index < words.length; index += 2) {
    if (view.getInt32(start + (words[index] as number)) !== words[index + 1]) return false;
  }
  return true;
}

/**
 * Clients send a few kinds of call over and over. A scan goes by a message's size and by the words that it reads, so
 * where those are the same as before, so is the outline. Comparing them takes a fifth of the work of a scan.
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
