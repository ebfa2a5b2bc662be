import { sequenceDistance } from '../tcp-header.ts';

/** Beyond this many, only every few segments are kept, so that a large window is still sampled to its end. */
const DENSE_SEGMENTS = 64;
const MAX_SEGMENTS = 1024;
const SPARSE_BYTES = 32 * 1024;

/** The segments of one direction that have not been acknowledged, and when each passed the capture point. */
export class InFlight {
  /** After `acknowledge`: the end of the newest segment that it covered. */
  coveredEnd = 0;
  /** Not empty, or V8 would make room for 17 at the first segment, in each of a crowd's connections. */
  private ends: number[] = [0, 0];
  private times: number[] = [Number.NaN, Number.NaN];
  private head = 0;
  private tail = 0;

  add(end: number, time: number): void {
    const count = this.tail - this.head;
    if (count >= DENSE_SEGMENTS) {
      if (count >= MAX_SEGMENTS || sequenceDistance(this.ends[this.tail - 1] as number, end) < SPARSE_BYTES) return;
    }
    if (this.head >= MAX_SEGMENTS) {
      this.ends = this.ends.slice(this.head, this.tail);
      this.times = this.times.slice(this.head, this.tail);
      this.head = 0;
      this.tail = count;
    }
    this.ends[this.tail] = end;
    this.times[this.tail++] = time;
  }

  /** When the newest segment that ends by `sequence` was sent; -1 if there is none. */
  acknowledge(sequence: number): number {
    let time = -1;
    for (; this.head < this.tail && sequenceDistance(this.ends[this.head] as number, sequence) >= 0; this.head++) {
      this.coveredEnd = this.ends[this.head] as number;
      time = this.times[this.head] as number;
    }
    if (this.head === this.tail) this.clear();
    return time;
  }

  /** When the byte `sequence` was first sent, or a little later; -1 if unknown. */
  sentAt(sequence: number): number {
    let low = this.head;
    for (let high = this.tail; low < high; ) {
      const middle = (low + high) >> 1;
      if (sequenceDistance(sequence, this.ends[middle] as number) <= 0) low = middle + 1;
      else high = middle;
    }
    return low < this.tail ? (this.times[low] as number) : -1;
  }

  clear(): void {
    this.head = this.tail = 0;
  }
}
