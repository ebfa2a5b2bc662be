import { secondsOf, type Timestamp } from '../../capture/frame.ts';
import type { Moment } from '../../net/packet.ts';
import type { Seen } from './seen.ts';

export const MAX_FRAMES = 12;
/** Most evidence stays empty, and there is much of it for each pair of hosts, so it begins with shared parts. */
const NO_FRAMES: readonly number[] = [];
const NO_TIME: Timestamp = { seconds: 0, nanos: 0 };

/** The packets and transactions behind a finding, in constant space. */
export class Evidence {
  count = 0;
  /** The first few. */
  frames: readonly number[] = NO_FRAMES;
  first: Timestamp = NO_TIME;
  last: Timestamp = NO_TIME;
  start: number = Number.POSITIVE_INFINITY;
  end: number = Number.NEGATIVE_INFINITY;
  /** The range of frames that its transactions lie in; 0 to 0 if it has only packets. */
  lowFrame = 0;
  highFrame = 0;
  /** One of its transactions passed the user's filter. */
  selected = false;

  static of(parts: Iterable<Evidence>): Evidence {
    const whole = new Evidence();
    for (const part of parts) whole.merge(part);
    return whole;
  }

  get seconds(): number {
    return Math.max(this.end - this.start, 0);
  }

  /** Counts a transaction. */
  add(seen: Seen): this {
    this.count++;
    return this.cite(seen);
  }

  /** Shows a transaction without counting it. */
  cite({ transaction, selected, time, replyTime }: Seen): this {
    const { first, reply } = transaction;
    this.keepFrame(first.frame);
    if (reply !== null) this.keepFrame(reply.frame);
    if (time < this.start || time > replyTime) this.cover(first);
    this.cover(reply ?? first);
    this.coverFrames(first.frame, (reply ?? first).frame);
    this.selected ||= selected;
    return this;
  }

  addPacket(moment: Moment): this {
    this.count++;
    return this.citePacket(moment);
  }

  citePacket(moment: Moment): this {
    this.keepFrame(moment.frame);
    return this.cover(moment);
  }

  /** Widens the time range. */
  cover(moment: Timestamp): this {
    const time = secondsOf(moment);
    if (time < this.start) {
      this.start = time;
      this.first = { seconds: moment.seconds, nanos: moment.nanos };
    }
    if (time > this.end) {
      this.end = time;
      this.last = { seconds: moment.seconds, nanos: moment.nanos };
    }
    return this;
  }

  /** Shows an earlier packet of which only these were kept. */
  citeFrame(frame: number, time: number): this {
    const micros = Math.round(time * 1e6);
    return this.citePacket({ frame, seconds: Math.floor(micros / 1e6), nanos: (micros % 1e6) * 1000 });
  }

  /** With `frames`, takes only that many of the other's frames, to leave room for further parts. */
  merge(other: Evidence, frames = MAX_FRAMES): this {
    this.count += other.count;
    this.selected ||= other.selected;
    for (const frame of other.frames.slice(0, frames)) this.keepFrame(frame);
    if (other.start <= other.end) this.cover(other.first).cover(other.last);
    if (other.highFrame > 0) this.coverFrames(other.lowFrame, other.highFrame);
    return this;
  }

  private keepFrame(frame: number): void {
    if (this.frames.length < MAX_FRAMES && !this.frames.includes(frame)) this.frames = this.frames.concat(frame);
  }

  private coverFrames(one: number, other: number): void {
    this.lowFrame = Math.min(this.lowFrame || one, one, other);
    this.highFrame = Math.max(this.highFrame, one, other);
  }
}
