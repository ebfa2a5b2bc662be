import type { CaptureInput } from '../../capture/byte-source.ts';
import { nanosBetween, type Timestamp } from '../../capture/frame.ts';
import type { Threads } from '../../capture/threads/threads.ts';
import type { Filter } from '../../filter/filter.ts';
import type { TransportEvent } from '../../net/connection.ts';
import type { Keys } from '../../secrets/keys.ts';
import type { CaptureReport } from '../../trace/capture-report.ts';
import type { Shape } from '../../trace/shape.ts';
import { isNfs, isUnanswered } from '../../trace/summary.ts';
import { LONG_STEP_BYTES, Trace } from '../../trace/trace.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { Diagnoser } from '../diagnose/diagnoser.ts';
import { type Finding, isAtLeast } from '../diagnose/finding.ts';
import { Tally } from '../stats/tally.ts';
import { TimeSpan } from '../stats/time-span.ts';
import { FileCalls } from './file-calls.ts';
import { createsFile } from './lasting-work.ts';
import { Negotiation } from './negotiation.ts';
import type { OperationProfile, Profile, ProfileFinding } from './profile.ts';

/** Findings that are left out: `flaws` covers the sniffer, and errors have gates that users can set. */
const COMPARED_OTHERWISE = /^(capture-|storage-error$)/;
/** Beyond this many latencies of an operation, buckets make the smaller baseline. */
const EXACT_SAMPLES = 256;
/** Operations, and statuses and lists of operations under each. Further ones are counted together. */
const MAX_NAMES = 512;
const OTHERS = '(others)';
const MAX_RECENT_UNANSWERED = 4096;

function boundedName(known: ReadonlyMap<string, unknown>, name: string): string {
  return known.size < MAX_NAMES || known.has(name) ? name : OTHERS;
}

interface Counter {
  count: number;
}

function counterOf(counters: Map<string, Counter>, name: string): Counter {
  const key = boundedName(counters, name);
  const counter = counters.get(key) ?? { count: 0 };
  counters.set(key, counter);
  return counter;
}

function countsOf(counters: ReadonlyMap<string, Counter>): Map<string, number> {
  return new Map(Array.from(counters, ([name, { count }]) => [name, count]));
}

class OperationTally extends Tally {
  private readonly statuses = new Map<string, Counter>();
  private readonly compounds = new Map<string, Counter>();
  /** An operation mostly comes in one list, whose counter need not be looked up. */
  private latest: { readonly shape: Shape; readonly counter: Counter } | null = null;
  private readonly recentUnanswered: Timestamp[] = [];

  override add(transaction: Transaction): void {
    super.add(transaction);
    if (transaction.failed) counterOf(this.statuses, transaction.status ?? 'UNKNOWN').count++;
    const { program, shape } = transaction;
    if (program?.compound && shape.length > 0) {
      if (this.latest?.shape !== shape) this.latest = { shape, counter: counterOf(this.compounds, shape.key) };
      this.latest.counter.count++;
    }
    if (!isUnanswered(transaction)) return;
    const { seconds, nanos } = transaction;
    this.recentUnanswered[this.unanswered % MAX_RECENT_UNANSWERED] = { seconds, nanos };
  }

  profile(isCutOff: (call: Timestamp) => boolean): OperationProfile {
    const { count, retransmissions, bytesRead, bytesWritten } = this;
    return {
      count,
      unanswered: this.unanswered - this.recentUnanswered.filter(isCutOff).length,
      retransmissions,
      bytesRead,
      bytesWritten,
      errors: countsOf(this.statuses),
      compounds: countsOf(this.compounds),
      latencyUs: this.latency.snapshot(),
    };
  }
}

/** Words a diagnosis. A baseline keeps the findings' sentences, and those belong to a later layer. */
export type FindingsOf = (diagnoser: Diagnoser, report: CaptureReport) => readonly Finding[];

/** Builds a capture's profile in one pass. The trace must be read with paths. */
export class Profiler {
  private readonly findingsOf: FindingsOf;
  private readonly filter: Filter | null;
  private readonly operations = new Map<string, OperationTally>();
  private readonly files = new FileCalls();
  private readonly span = new TimeSpan();
  private readonly negotiation = new Negotiation();
  /** Latency has gates of its own. */
  private readonly diagnoser = new Diagnoser(['slowNetwork', 'slowReplies', 'slowServer']);
  private transactions = 0;
  private nfsTransactions = 0;
  private creatingOpens = 0;

  constructor(findingsOf: FindingsOf, filter: Filter | null = null) {
    this.findingsOf = findingsOf;
    this.filter = filter;
  }

  /** Give it every transaction, because findings need them all. Says whether the filter selects this one. */
  transaction(transaction: Transaction): boolean {
    const isSelected = this.filter?.matches(transaction) ?? true;
    this.diagnoser.transaction(transaction, isSelected);
    if (!isSelected) return false;
    (this.operations.get(transaction.op) ?? this.tallyFor(transaction.op)).add(transaction);
    this.transactions++;
    if (isNfs(transaction)) this.nfsTransactions++;
    if (createsFile(transaction)) this.creatingOpens++;
    if (transaction.path !== null) this.files.add(transaction.op, transaction.path);
    this.span.add(transaction);
    this.negotiation.add(transaction);
    return true;
  }

  transportEvent(event: TransportEvent): void {
    this.diagnoser.transportEvent(event);
  }

  profile(report: CaptureReport): Profile {
    const { files, gaps, oneWayConnections, truncatedFrames, end } = report;
    // A reply as slow as the slowest seen, and as slow again, would have come after the sniffer stopped.
    const patienceNs = 2000 * Math.max(0, ...[...this.operations.values()].map(({ latency }) => latency.max));
    const isCutOff = (call: Timestamp): boolean => end !== null && nanosBetween(call, end) <= patienceNs;
    return {
      filter: this.filter?.text ?? null,
      transactions: this.transactions,
      nfsTransactions: this.nfsTransactions,
      seconds: this.span.seconds,
      flaws: {
        gaps,
        droppedPackets: files.reduce((sum, { dropped }) => sum + dropped, 0),
        oneWayConnections,
        damagedFiles: files.filter(({ damaged }) => damaged).length,
        truncatedFrames,
        opaqueCalls: this.operations.get('COMPOUND')?.count ?? 0,
      },
      operations: new Map([...this.operations].map(([op, tally]) => [op, tally.profile(isCutOff)])),
      creatingOpens: this.creatingOpens,
      ...this.files.busiest(),
      negotiated: this.negotiation.settings,
      grants: new Map(this.negotiation.grants),
      findings: this.findings(report),
    };
  }

  private tallyFor(name: string): OperationTally {
    const op = boundedName(this.operations, name);
    const tally = this.operations.get(op) ?? new OperationTally(EXACT_SAMPLES);
    this.operations.set(op, tally);
    return tally;
  }

  private findings(report: CaptureReport): Map<string, ProfileFinding> {
    const findings = new Map<string, ProfileFinding>();
    for (const { id, key, severity, summary } of this.findingsOf(this.diagnoser, report)) {
      const known = findings.get(key);
      if (COMPARED_OTHERWISE.test(id) || (known && isAtLeast(known.severity, severity))) continue;
      findings.set(key, { severity, summary });
    }
    return findings;
  }
}

export interface ProfileOptions {
  readonly filter?: Filter | null;
  readonly keys?: Keys;
  readonly threads?: Threads;
  readonly onWarning?: (message: string) => void;
  /** Gets each transaction that the filter selects. */
  readonly onTransaction?: (transaction: Transaction) => void;
  /** Runs after each buffer of input. */
  readonly between?: (trace: Trace) => void;
}

export interface ProfiledCapture {
  readonly profile: Profile;
  readonly report: CaptureReport;
}

/** Reads the inputs as one capture. Throws InputError if one cannot be read. */
export async function profileCapture(
  inputs: readonly CaptureInput[],
  findingsOf: FindingsOf,
  { filter, keys, threads, onWarning, onTransaction, between }: ProfileOptions = {},
): Promise<ProfiledCapture> {
  const profiler = new Profiler(findingsOf, filter);
  const trace = await Trace.open(inputs, {
    paths: true,
    stepBytes: LONG_STEP_BYTES,
    keys,
    threads,
    onWarning,
    onTransaction: (transaction) => {
      if (profiler.transaction(transaction)) onTransaction?.(transaction);
    },
    onTransportEvent: (event) => profiler.transportEvent(event),
  });
  await trace.run(() => between?.(trace));
  const report = trace.report();
  return { profile: profiler.profile(report), report };
}
