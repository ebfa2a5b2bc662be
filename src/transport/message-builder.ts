import { relocate } from '../capture/block.ts';
import type { Moment, Segment } from '../net/packet.ts';
import type { Loss } from '../xdr/message-bytes.ts';
import { Message } from './message.ts';
import { SHORTEST_MESSAGE } from './message-start.ts';

/** The most of one record that is kept, file data aside. */
const MAX_KEPT_BYTES: number = 32 * 1024 * 1024;
/** The most that is kept of all unfinished records together, their heads aside. */
export const MAX_UNFINISHED_BYTES: number = 256 * 1024 * 1024;
/** How much of a large record is kept before asking whether the rest is file data. */
export const HEAD_BYTES = 1024;
const FIRST_CAPACITY = 1280;

/** How many bytes from the end of `head` on are file data; 0 if it does not end inside file data. */
export type DataProbe = (head: Message) => number;

/** Shared by all the records of a capture. */
export interface MessageBudget {
  bytesLeft: number;
  /** File data that may still be kept as a sample, which is never given back. */
  sampleBytesLeft?: number;
}

/** What a builder asks of whoever will get its message. */
export interface MessageReader {
  readonly budget: MessageBudget;
  /** See DataProbe. */
  probeData(head: Message): number;
}

/** The kept bytes of a message before and after its sample of file data; not copied. */
export function besideSample({ bytes, sampled }: Message): Buffer[] {
  return sampled === 0 ? [bytes] : [bytes.subarray(0, HEAD_BYTES), bytes.subarray(HEAD_BYTES + sampled)];
}

/** Gathers one message from several segments, leaving out its file data. */
export class MessageBuilder {
  readonly message: Message = new Message();
  /** Empty fragments so far. */
  emptyFragments = 0;
  private capacity = 0;
  private probed = false;
  /** File data still to be left out. */
  private skipping = 0;
  /** Where the file data that is being kept as a sample ends; 0 if none is. */
  private sampleEnd = 0;
  private earliest: Moment | null = null;
  private readonly reader: MessageReader;
  private readonly budget: MessageBudget;

  constructor(reader: MessageReader) {
    this.reader = reader;
    this.budget = reader.budget;
  }

  get kept(): number {
    return this.message.end - this.message.start;
  }

  /** Notes that `segment` carries a part of the record. */
  touch(segment: Segment): void {
    const { message } = this;
    if (segment.frame > message.frame) message.stamp(segment);
    if (this.earliest === null || segment.frame < this.earliest.frame) {
      this.earliest = { frame: segment.frame, seconds: segment.seconds, nanos: segment.nanos };
    }
    message.endSeen = segment.timed;
  }

  append(segment: Segment, from: number, to: number): void {
    const { message } = this;
    let at = from;
    message.size += to - from;
    if (!this.probed && message.cut === null && this.kept + to - at > HEAD_BYTES) {
      at += this.copy(segment, at, at + HEAD_BYTES - this.kept);
      this.findData();
      this.beginSample();
    }
    at += this.skip(to - at);
    if (at < to && message.cut === null) this.copy(segment, at, to);
  }

  /** How many of the next bytes can go to `passOver`. */
  get unwanted(): number {
    return this.message.elidedAt < 0 ? 0 : this.skipping - 1;
  }

  /** The short way for segments that hold file data and nothing else. `segment` is the last, and no earlier than any. */
  passOver(count: number, segment: Segment): void {
    const { message } = this;
    this.skipping -= count;
    message.size += count;
    message.elided += count;
    message.stamp(segment);
    message.endSeen = segment.timed;
  }

  /** `count` bytes of the record were not captured. Inside file data that costs nothing else. */
  lose(count: number, loss: Loss): void {
    const { message } = this;
    message.size += count;
    this.endSample();
    if (!this.probed && this.kept >= SHORTEST_MESSAGE) this.findData();
    const skipped = this.skip(count);
    if (skipped > 0) message.dataLoss ??= loss;
    if (skipped < count && !this.leaveHole(count, loss)) message.cut ??= loss;
    if (loss === 'gap') message.endSeen = false;
  }

  /** `count` bytes were captured and not kept, in the belief that they are file data. */
  leaveOut(count: number): void {
    const { message } = this;
    message.size += count;
    this.endSample();
    if (this.skipping === 0 && message.elidedAt < 0 && message.cut === null) this.findData();
    if (this.skip(count) < count) message.cut ??= 'limit';
  }

  finish(): Message {
    const { message, earliest } = this;
    this.budget.bytesLeft += Math.max(this.capacity - FIRST_CAPACITY, 0);
    if (earliest !== null && earliest.frame !== message.frame) message.began = earliest;
    return message;
  }

  private findData(): void {
    this.probed = true;
    this.skipping = this.reader.probeData(this.message);
  }

  private beginSample(): void {
    const { budget, skipping } = this;
    if (!budget.sampleBytesLeft || skipping === 0 || skipping > budget.sampleBytesLeft) return;
    budget.sampleBytesLeft -= skipping;
    this.message.sampled = skipping;
    this.sampleEnd = this.kept + skipping;
    this.skipping = 0;
  }

  /** The rest of the data is left out after all, so that a loss inside it costs no more than without a sample. */
  private endSample(): void {
    if (this.sampleEnd <= this.kept) return;
    this.skipping = this.sampleEnd - this.kept;
    this.message.sampled -= this.skipping;
    this.sampleEnd = 0;
  }

  private skip(available: number): number {
    const count = Math.min(this.skipping, available);
    if (count === 0) return 0;
    this.message.elidedAt = this.kept;
    this.skipping -= count;
    this.message.elided += count;
    return count;
  }

  private leaveHole(count: number, loss: Loss): boolean {
    const { message } = this;
    if (!message.mustBeWhole || message.cut !== null || !this.makeRoom(count)) return false;
    message.hole = { from: this.kept, loss, ...message.hole, to: this.kept + count };
    message.block.bytes.fill(0, message.end, message.end + count);
    message.end += count;
    return true;
  }

  private copy(segment: Segment, from: number, to: number): number {
    const { message } = this;
    if (!this.makeRoom(to - from)) return 0;
    message.end += segment.block.bytes.copy(message.block.bytes, message.end, from, to);
    return to - from;
  }

  private makeRoom(count: number): boolean {
    const { message } = this;
    const needed = this.kept + count;
    if (needed > this.capacity) {
      // A sample's size is known, and little follows it.
      const wanted = needed <= this.sampleEnd ? this.sampleEnd + HEAD_BYTES : this.capacity * 2;
      const capacity = Math.min(Math.max(needed, wanted, FIRST_CAPACITY), MAX_KEPT_BYTES);
      const charge = capacity - Math.max(this.capacity, FIRST_CAPACITY);
      if (needed > capacity || charge > this.budget.bytesLeft) {
        message.cut = 'limit';
        return false;
      }
      this.budget.bytesLeft -= charge;
      this.capacity = capacity;
      relocate(message, capacity);
    }
    return true;
  }
}
