import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inventory } from '../../src/analysis/inventory.ts';
import type { CaptureInput } from '../../src/capture/byte-source.ts';
import { nanosBetween } from '../../src/capture/frame.ts';
import { InputError } from '../../src/capture/input-error.ts';
import { type Keys, NO_KEYS } from '../../src/secrets/keys.ts';
import { formatCount } from '../../src/text/units.ts';
import type { CaptureReport } from '../../src/trace/capture-report.ts';
import { TransactionIndex } from '../../src/trace/index/transaction-index.ts';
import { Rereadable } from '../../src/trace/rereadable.ts';
import type { Summary } from '../../src/trace/summary.ts';
import { Trace } from '../../src/trace/trace.ts';
import type { Transaction } from '../../src/trace/transaction.ts';
import { Addresses } from './addresses.ts';
import { Answers } from './answers.ts';
import { Incidents, MAX_INCIDENTS } from './incidents.ts';

const MAX_WARNINGS = 100;
/** A key waits for the step in progress, and the first steps run in V8's interpreter. */
const STEP_BYTES = 64 * 1024;
/** What a pipe gives is kept in a temporary file up to this size, so that it can be saved as pcapng. */
const MAX_PIPE_COPY_BYTES = 4 * 1024 ** 3;
const ALWAYS_SLOW_US = 100_000;
const NEVER_SLOW_US = 1000;
const SLOW_FACTOR = 10;
const MAX_TYPICAL_OPERATIONS = 1000;

/** A capture being read, and all that is learnt of it as a whole. */
export class Session {
  readonly inputs: readonly CaptureInput[];
  readonly keys: Keys;
  readonly index: TransactionIndex = new TransactionIndex();
  readonly inventory: Inventory = new Inventory();
  readonly answers: Answers = new Answers(this);
  readonly incidents: Incidents = new Incidents();
  readonly warnings: string[] = [];
  isLoading = true;
  version = 0;
  /** Why reading ended before the capture did. */
  stoppedBy: string | null = null;
  /** Of all the rows so far, so that columns keep their places while the list scrolls. */
  readonly clients: Addresses = new Addresses();
  readonly servers: Addresses = new Addresses();
  longestOp = 0;
  lastTime = 0;
  lastFrame = 0;
  private trace!: Trace;
  private inFlight: Transaction[] | null = null;
  private readonly captures: Rereadable;
  private readonly typical = new Map<string, { count: number; logSum: number }>();

  private constructor(inputs: readonly CaptureInput[], keys: Keys) {
    this.keys = keys;
    this.inputs = inputs;
    this.captures = new Rereadable(inputs, MAX_PIPE_COPY_BYTES);
  }

  /** Throws InputError if an input is no capture. */
  static async open(inputs: readonly CaptureInput[], keys: Keys = NO_KEYS): Promise<Session> {
    const session = new Session(inputs, keys);
    session.trace = await Trace.open(session.captures.inputs, {
      keys,
      stepBytes: STEP_BYTES,
      onTransaction: (transaction) => session.add(transaction),
      onTransportEvent: (event) => {
        session.answers.transportEvent(event);
        session.incidents.transportEvent(event);
      },
      onWarning: (message) => {
        if (session.warnings.length < MAX_WARNINGS) session.warnings.push(message);
      },
    });
    return session;
  }

  get progress(): Trace['progress'] {
    return this.trace.progress;
  }

  /** A pipe that has not ended. */
  get isLive(): boolean {
    return this.isLoading && this.progress.total === null;
  }

  /** Live calls that are not yet in the index. The array is the same until more is read. */
  get waiting(): readonly Transaction[] {
    this.inFlight ??= this.isLive ? this.trace.waiting() : [];
    return this.inFlight;
  }

  /** Inputs with all that has been read. Throws InputError if the copy of a pipe was given up. */
  inputsAgain(): CaptureInput[] {
    return this.captures.again();
  }

  /** The bounds that were reached, as sentences. */
  get limits(): string[] {
    const incidents = `the list shows only the first ${formatCount(MAX_INCIDENTS)} retransmissions, zero windows and resets`;
    return [...this.answers.limits, ...(this.incidents.isFull ? [incidents] : [])];
  }

  /** How long a live call has waited; the time runs on while the pipe is silent. */
  ageUs(call: Summary): number {
    return Math.max(nanosBetween(call, this.trace.now ?? call) / 1000, 0);
  }

  report(): CaptureReport {
    return this.trace.report();
  }

  /** Slow by any standard, or far above the geometric mean of its operation. */
  isSlow({ latencyUs, op }: Summary): boolean {
    if (latencyUs === null || latencyUs < NEVER_SLOW_US) return false;
    const typical = this.typical.get(op);
    const limit = typical ? SLOW_FACTOR * Math.exp(typical.logSum / typical.count) : ALWAYS_SLOW_US;
    return latencyUs >= Math.min(limit, ALWAYS_SLOW_US);
  }

  /** Reads to the end, giving keys their turn after each buffer. */
  async load(onProgress: () => void): Promise<void> {
    while (this.isLoading) {
      const hasMore = await this.trace.step();
      this.inFlight = null;
      this.version++;
      if (!hasMore || this.stoppedBy !== null) this.finish();
      onProgress();
      await nextTurn();
    }
  }

  /** Ends the capture where it has been read to. */
  stop(reason: string): void {
    if (!this.isLoading) return;
    this.finish();
    this.stoppedBy ??= reason;
  }

  close(): void {
    this.isLoading = false;
    this.trace.close();
    this.index.close();
    this.captures.close();
  }

  private finish(): void {
    this.trace.stop();
    this.trace.close();
    this.isLoading = false;
    this.inFlight = null;
    this.version++;
  }

  private add(transaction: Transaction): void {
    if (this.stoppedBy !== null) return;
    try {
      this.index.add(transaction);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.stoppedBy = error.message;
      return;
    }
    this.inFlight = null;
    this.inventory.add(transaction);
    this.answers.transaction(transaction);
    this.incidents.transaction(transaction);
    const { typical } = this;
    const { op, latencyUs } = transaction;
    this.clients.add(transaction.client.address);
    this.servers.add(transaction.server.address);
    this.longestOp = Math.max(this.longestOp, op.length);
    this.lastTime = Math.max(this.lastTime, transaction.time);
    this.lastFrame = Math.max(this.lastFrame, transaction.first.frame);
    if (latencyUs === null) return;
    const sums = typical.get(op);
    const logarithm = Math.log(Math.max(latencyUs, 1));
    if (sums) {
      sums.count++;
      sums.logSum += logarithm;
    } else if (typical.size < MAX_TYPICAL_OPERATIONS) {
      typical.set(op, { count: 1, logSum: logarithm });
    }
  }
}
