const FIRST_BUCKETS = 4;
const FIRST_CHUNK_WORDS = 32;
const CHUNK_WORDS = 16384;

/** 30 bits, so that it is a small integer. */
export function hashOfHandle(view: DataView, from: number, length: number): number {
  let hash = length;
  for (let done = 0; done < length; done += 4) {
    hash = Math.imul(hash ^ wordOf(view, from + done, length - done), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 2;
}

function wordOf(view: DataView, at: number, bytesLeft: number): number {
  if (bytesLeft >= 4) return view.getInt32(at);
  let word = view.getInt8(at);
  for (let next = 1; next < bytesLeft; next++) word = (word << 8) | view.getUint8(at + next);
  return word;
}

/** What is kept under a handle. The handle is kept as words, which are compared four times as fast as a string. */
export interface Handled<Entry> {
  hash: number;
  /** Its length and then its words lie in `chunk` from `chunkAt` on. */
  chunk: Int32Array | null;
  chunkAt: number;
  nextInBucket: Entry | null;
}

/** The handle's bytes as Latin-1. */
export function handleText(chunk: Int32Array, at: number): string {
  const bytes = Buffer.allocUnsafe(chunk[at] as number);
  for (let index = 0; index < bytes.length; index++) {
    const lastInWord = Math.min(index | 3, bytes.length - 1);
    bytes[index] = (chunk[at + 1 + (index >> 2)] as number) >> (8 * (lastInWord - index));
  }
  return bytes.toString('latin1');
}

/** A hash table by file handle that makes no string, and takes less memory than a Map. */
export class HandleTable<Entry extends Handled<Entry>> {
  private buckets = new Array<Entry | null>(FIRST_BUCKETS).fill(null);
  private count = 0;
  private chunk = new Int32Array(0);
  private used = 0;

  find(hash: number, view: DataView, from: number, length: number): Entry | null {
    let entry = this.buckets[hash & (this.buckets.length - 1)] as Entry | null;
    for (; entry !== null; entry = entry.nextInBucket) {
      if (entry.hash !== hash) continue;
      const chunk = entry.chunk as Int32Array;
      let at = entry.chunkAt;
      if (chunk[at++] !== length) continue;
      let done = 0;
      while (done < length && chunk[at++] === wordOf(view, from + done, length - done)) done += 4;
      if (done >= length) return entry;
    }
    return null;
  }

  add(entry: Entry, hash: number, view: DataView, from: number, length: number): void {
    const words = 1 + ((length + 3) >> 2);
    if (this.used + words > this.chunk.length) {
      this.chunk = new Int32Array(Math.max(Math.min(2 * this.chunk.length, CHUNK_WORDS), FIRST_CHUNK_WORDS, words));
      this.used = 0;
    }
    const { chunk } = this;
    entry.hash = hash;
    entry.chunk = chunk;
    entry.chunkAt = this.used;
    chunk[this.used++] = length;
    for (let done = 0; done < length; done += 4) chunk[this.used++] = wordOf(view, from + done, length - done);
    if (++this.count > this.buckets.length) this.grow();
    this.link(entry);
  }

  private link(entry: Entry): void {
    const bucket = entry.hash & (this.buckets.length - 1);
    entry.nextInBucket = this.buckets[bucket] as Entry | null;
    this.buckets[bucket] = entry;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Array<Entry | null>(old.length * 2).fill(null);
    for (let entry of old) {
      while (entry !== null) {
        const next: Entry | null = entry.nextInBucket;
        this.link(entry);
        entry = next;
      }
    }
  }
}
