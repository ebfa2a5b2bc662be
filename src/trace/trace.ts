import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CaptureInput } from '../capture/byte-source.ts';
import { Capture } from '../capture/capture.ts';
import { nanosBetween, type Timestamp } from '../capture/frame.ts';
import type { Threads } from '../capture/threads/threads.ts';
import { CROWDED_CONNECTIONS } from '../net/connection-table.ts';
import { RDMA } from '../net/protocol-names.ts';
import { MAX_PARKED_CALLS } from '../rpc/order-window.ts';
import { formatCount } from '../text/units.ts';
import type { CaptureReport } from './capture-report.ts';
import { LiveClock } from './live-clock.ts';
import { MAX_KNOWN_FILES } from './paths/path-tracker.ts';
import { Pipeline, type PipelineOptions } from './pipeline.ts';
import { isUnanswered } from './summary.ts';
import type { Transaction } from './transaction.ts';

export interface TraceOptions extends PipelineOptions {
  /** Gets a sentence for each damaged file. */
  readonly onWarning?: (message: string) => void;
  /** How much input one step reads. */
  readonly stepBytes?: number;
  /** Read only so many frames. */
  readonly maxFrames?: number;
  /** For decompression. */
  readonly threads?: Threads;
}

/** Fewer steps cost less, except where each step's output waits in memory. */
export const LONG_STEP_BYTES: number = 2 * 1024 * 1024;
/** A pipe that is silent this long has its answered transactions delivered. */
const QUIET_MS = 250;
/** How long we wait on a pipe while one unanswered call holds the others back. */
const BLOCKED_MS = 1000;
/** A sniffer that writes each packet at once never stops inside one for so long. */
const MID_PACKET_MS = 3000;
/** Reading a file never waits, so signals and timers get their turn this often. */
const TURN_MS = 15;

/** Reads captures and delivers their transactions, a buffer of input at each step. */
export class Trace {
  private readonly capture: Capture;
  private readonly pipeline: Pipeline;
  readonly piped: boolean;
  private readonly clock = new LiveClock();
  private readonly warn: (message: string) => void;
  private midPacketMs = 0;
  private isAbandoned = false;
  private filling: Promise<void> | null = null;
  private started = false;
  private finished = false;
  private lastTurn = performance.now();
  private blocker: unknown = null;
  private blockedMs = 0;

  private constructor(capture: Capture, options: TraceOptions) {
    this.capture = capture;
    this.pipeline = new Pipeline(options);
    this.piped = capture.piped;
    this.warn = options.onWarning ?? (() => {});
    capture.maxFrames = options.maxFrames ?? -1;
  }

  /** Throws InputError if an input cannot be opened or is no capture. */
  static async open(inputs: readonly CaptureInput[], options: TraceOptions): Promise<Trace> {
    const { onWarning = () => {}, stepBytes, threads } = options;
    return new Trace(await Capture.open(inputs, onWarning, stepBytes, threads), options);
  }

  /** Stored bytes read so far; their total is null for a pipe. */
  get progress(): { readonly bytes: number; readonly total: number | null } {
    return this.capture.progress;
  }

  /** The time of the first frame, from which relative times count. */
  get origin(): Timestamp | null {
    return this.pipeline.clock.origin;
  }

  /** Whether a pipe is giving frames as they happen, and is not just a file on its way. */
  get isLive(): boolean {
    return this.clock.isLive;
  }

  /** The time of the latest frame; on a live pipe it runs on while nothing comes. Null before the first frame. */
  get now(): Timestamp | null {
    return this.origin && this.clock.now(this.pipeline.clock.latest);
  }

  /** Reads on a little. False once the last transaction has been delivered. On a quiet pipe it still returns. */
  async step(): Promise<boolean> {
    if (this.finished) return false;
    if (this.started && !(await this.refill())) return !this.finished;
    this.started = true;
    this.capture.pump(this.pipeline);
    this.clock.read(this.capture.frames);
    if (this.capture.ended && !this.finished) {
      this.finished = true;
      this.pipeline.finish();
    }
    return !this.finished;
  }

  /** Reads to the end and closes the inputs. `between` runs after each step: the place to flush output. */
  async run(between?: () => void | Promise<void>): Promise<void> {
    try {
      while (await this.step()) await between?.();
    } finally {
      this.close();
    }
  }

  /** Calls that are waiting for a reply or for their turn, oldest first. Valid until the next step. */
  waiting(): Transaction[] {
    return this.pipeline.waiting();
  }

  /** Calls that have no reply yet, oldest first. Valid until the next step. */
  unanswered(): Transaction[] {
    return this.waiting().filter(isUnanswered);
  }

  /** Delivers all that has been answered, even ahead of earlier calls that still wait. */
  hurry(): void {
    this.pipeline.matcher.window.hurry(true);
  }

  /** What has been read so far. */
  report(): CaptureReport {
    const { network, matcher, tally, clock, truncatedFrames, snapLength, paths } = this.pipeline;
    const { decoder } = network;
    const { now } = this;
    const { iwarpFrames, otherFrames, closedByTls, ...totals } = tally.including(this.pipeline.openConnections);
    const limits = [
      network.evictedConnections > 0 &&
        `${formatCount(network.evictedConnections)} idle connections were forgotten, because over ${formatCount(CROWDED_CONNECTIONS)} were open`,
      matcher.window.abandoned > 0 &&
        `${formatCount(matcher.window.abandoned)} calls were given up as unanswered, because over ${formatCount(MAX_PARKED_CALLS)} were waiting`,
      !!paths?.resets &&
        `file names were learnt afresh, because over ${formatCount(MAX_KNOWN_FILES)} handles and names were known`,
    ];
    return {
      ...totals,
      closed: [...closedByTls.entries, ...this.pipeline.closedByKerberos.entries],
      duplicates: totals.duplicates + matcher.echoes,
      files: this.capture.files,
      frames: this.capture.frames,
      start: clock.origin && { ...clock.earliest },
      end: clock.origin && { ...clock.latest },
      seconds: clock.origin && now ? nanosBetween(clock.origin, now) / 1e9 : 0,
      live: this.isLive && now !== null ? { now, waiting: this.unanswered() } : null,
      isAbandoned: this.isAbandoned,
      clockStepsBack: clock.stepsBack,
      truncatedFrames,
      snapLength: truncatedFrames > 0 ? snapLength : null,
      unconfirmedRecords: matcher.unconfirmed,
      lateRepeats: matcher.lateRepeats,
      rdmaFrames: (decoder.skipped.get(RDMA) ?? 0) + iwarpFrames,
      otherFrames: new Map([...decoder.skipped, ...otherFrames].sort(([, a], [, b]) => b - a)),
      unreadableLinks: decoder.unreadableLinks,
      unreadableDatagrams: decoder.fragments.unreadable,
      limits: limits.filter((limit) => limit !== false),
    };
  }

  /** Stops reading. Transactions not yet delivered are dropped. */
  close(): void {
    this.finished = true;
    this.capture.close();
  }

  /** Ends the capture here, as if the input had ended, and delivers what is waiting. */
  stop(): void {
    if (this.finished) return;
    this.isAbandoned = !this.piped;
    this.close();
    this.pipeline.finish();
  }

  /** False if a pipe has nothing for us yet. */
  private async refill(): Promise<boolean> {
    if (performance.now() - this.lastTurn > TURN_MS) {
      await nextTurn();
      this.lastTurn = performance.now();
      if (this.finished) return false;
    }
    if (this.filling === null) {
      this.pipeline.matcher.window.retainAll();
      this.filling = this.capture.refill();
    }
    const isFilled = this.piped ? await this.awaitPipe(this.filling) : await this.filling.then(() => true);
    if (isFilled) this.filling = null;
    return isFilled && !this.finished;
  }

  private async awaitPipe(filling: Promise<void>): Promise<boolean> {
    const { matcher } = this.pipeline;
    const began = performance.now();
    const isFilled = await new Promise<boolean>((resolve, reject) => {
      const timer = setTimeout(resolve, QUIET_MS, false);
      filling.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
    });
    if (this.finished) return false;
    if (!isFilled) this.pipeline.settle();
    this.noteWait(performance.now() - began, isFilled);
    // Only time spent waiting for input counts, so that a slow reader of our output changes nothing.
    const { oldest } = matcher.window;
    this.blockedMs = oldest === this.blocker ? this.blockedMs + performance.now() - began : 0;
    this.blocker = oldest;
    if (!isFilled || this.blockedMs > BLOCKED_MS) matcher.window.hurry(this.blockedMs > BLOCKED_MS);
    return isFilled;
  }

  /** A sniffer that stops inside a packet is holding the rest back, and perhaps the replies too: that is no silence. */
  private noteWait(milliseconds: number, isFilled: boolean): void {
    if (isFilled || !this.capture.isMidPacket) {
      this.clock.waited(milliseconds, this.pipeline.clock.latest);
      if (this.midPacketMs < MID_PACKET_MS) this.midPacketMs = 0;
    } else if (this.midPacketMs < MID_PACKET_MS) {
      this.clock.isLive = true;
      this.midPacketMs += milliseconds;
      if (this.midPacketMs >= MID_PACKET_MS)
        this.warn('the pipe has paused in the middle of a packet; tcpdump needs -U to pass each one on at once');
    }
  }
}
