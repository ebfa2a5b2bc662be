import type { Timestamp } from '../../capture/frame.ts';
import type { Summary } from '../../trace/summary.ts';
import { type LatencyFigures, latencyFigures } from './latencies.ts';
import { Tally } from './tally.ts';

export const MAX_INTERVALS = 50_000;

export interface Interval {
  /** Seconds since the capture's first frame, and the same moment by the clock. */
  readonly start: number;
  readonly time: Timestamp;
  /** Its length, which is greater for a stretch without calls that is given as one. */
  readonly seconds: number;
  /** These count the calls that were made in it, whenever they were answered. */
  readonly count: number;
  readonly errors: number;
  readonly unanswered: number;
  readonly retransmissions: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly latencyUs: LatencyFigures;
  readonly opsPerSecond: number;
  readonly bytesPerSecond: number;
  /** The mean number of calls that were waiting for their reply. */
  readonly inFlight: number;
}

/** Calls in flight are kept as steps up and down, so that one that waits for years touches only two slots. */
class Slot extends Tally {
  steps = 0;
  /** Each step times the nanoseconds from it to the slot's end. */
  stepArea = 0;
}

const IDLE = new Slot();

function later({ seconds, nanos }: Timestamp, byNanos: number): Timestamp {
  const whole = Math.floor((nanos + byNanos) / 1e9);
  return { seconds: seconds + whole, nanos: Math.min(Math.max(nanos + byNanos - whole * 1e9, 0), 999_999_999) };
}

/** Figures for each interval of time. Only intervals in which something happens take memory. */
export class Timeline {
  private widthNs: number;
  private readonly maxIntervals: number;
  private slots = new Map<number, Slot>();
  private origin: Timestamp | null = null;

  constructor(intervalUs: number, maxIntervals: number = MAX_INTERVALS) {
    this.widthNs = Math.max(Math.round(intervalUs * 1000), 1);
    this.maxIntervals = maxIntervals;
  }

  /** The interval asked for, doubled as often as the limit on intervals required. */
  get intervalUs(): number {
    return this.widthNs / 1000;
  }

  add(summary: Summary): void {
    const start = Math.round(summary.time * 1e9);
    const { latencyUs } = summary;
    this.origin ??= later(summary, -start);
    this.step(start, latencyUs === null ? 0 : 1).add(summary);
    if (latencyUs !== null) this.step(start + Math.round(latencyUs * 1000), -1);
    while (this.slots.size > this.maxIntervals) this.coarsen();
  }

  /** From the first call to the last reply. More than `longestIdle` empty intervals in a row are given as one. */
  intervals(longestIdle = 1000): Interval[] {
    const indexes = [...this.slots.keys()].sort((a, b) => a - b);
    const idleRuns = indexes.map((index, at) => (indexes[at + 1] ?? index + 1) - index - 1);
    const spelledOut = idleRuns.reduce((sum, run) => sum + (run > longestIdle ? 1 : run), 0);
    const limit = spelledOut > this.maxIntervals ? 1 : longestIdle;
    const intervals: Interval[] = [];
    let waiting = 0;
    for (const [at, index] of indexes.entries()) {
      const slot = this.slots.get(index) as Slot;
      const idle = idleRuns[at] as number;
      intervals.push(this.interval(slot, index, 1, waiting));
      waiting += slot.steps;
      if (idle > limit) intervals.push(this.interval(IDLE, index + 1, idle, waiting));
      else for (let next = 1; next <= idle; next++) intervals.push(this.interval(IDLE, index + next, 1, waiting));
    }
    return intervals;
  }

  private interval(slot: Slot, index: number, length: number, waiting: number): Interval {
    const { count, errors, unanswered, retransmissions, bytesRead, bytesWritten } = slot;
    const seconds = (length * this.widthNs) / 1e9;
    return {
      start: (index * this.widthNs) / 1e9,
      time: later(this.origin as Timestamp, index * this.widthNs),
      seconds,
      count,
      errors,
      unanswered,
      retransmissions,
      bytesRead,
      bytesWritten,
      latencyUs: latencyFigures(slot.latency.snapshot()),
      opsPerSecond: count / seconds,
      bytesPerSecond: (bytesRead + bytesWritten) / seconds,
      inFlight: Math.max(waiting + slot.stepArea / this.widthNs, 0),
    };
  }

  private step(nanos: number, change: number): Slot {
    const index = Math.floor(nanos / this.widthNs);
    const slot = this.slotAt(index);
    slot.steps += change;
    slot.stepArea += change * ((index + 1) * this.widthNs - nanos);
    return slot;
  }

  private slotAt(index: number): Slot {
    let slot = this.slots.get(index);
    if (slot === undefined) {
      slot = new Slot();
      this.slots.set(index, slot);
    }
    return slot;
  }

  private coarsen(): void {
    const fine = this.slots;
    this.slots = new Map();
    for (const [index, slot] of fine) {
      const coarse = this.slotAt(Math.floor(index / 2));
      coarse.merge(slot);
      coarse.steps += slot.steps;
      coarse.stepArea += slot.stepArea + (index % 2 === 0 ? slot.steps * this.widthNs : 0);
      fine.delete(index);
    }
    this.widthNs *= 2;
  }
}
