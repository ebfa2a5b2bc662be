import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import type { Detector, Draft } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import type { Pair, Server } from '../model/hosts.ts';
import { PATIENCE_SECONDS } from '../model/overdue-calls.ts';
import { Silences } from '../model/silences.ts';
import { type FileName, fileNameOf, fileText, setOf } from '../names.ts';
import type { Seen } from '../seen.ts';
import { isInSpike, QUICK_SECONDS } from './delayed-ack.ts';

/** Several seeks of a spinning disk. */
export const SLOW_US = 30_000;
/** Bytes a microsecond. A call is allowed time for its data at this rate, and a server that keeps it up is merely busy. */
const FAIR_RATE = 100;
const MIN_SLOW_CALLS = 5;
const MIN_SLOW_SHARE = 0.2;
/** A short capture has few calls of each operation, so there a larger share must be slow, and by more. */
const FEW = { calls: 2, share: 0.4, meanUs: 2.5 * SLOW_US } as const;
const SERIOUS_US = 500_000;
const MAX_FILES = 64;
/** Stalls or delayed ACKs that hold this share of the slow calls' time have findings of their own. */
const WHOLE_STORY = 0.8;

/** These take as long as their file is large. */
export const BULK_OPERATIONS: readonly string[] = ['COPY', 'CLONE', 'ALLOCATE', 'DEALLOCATE', 'WRITE_SAME'];
/** A healthy server may take long over these too, and they come once a mount. */
const EXCUSED: ReadonlySet<string> = new Set([
  ...BULK_OPERATIONS,
  ...['NULL', 'EXCHANGE_ID', 'CREATE_SESSION', 'RECLAIM_COMPLETE', 'DESTROY_SESSION', 'DESTROY_CLIENTID'],
  ...['SETCLIENTID', 'SETCLIENTID_CONFIRM', 'OPEN_CONFIRM'],
]);

const CHANGES = setOf('WRITE COMMIT OPEN CREATE MKDIR MKNOD SYMLINK LINK REMOVE RMDIR RENAME SETATTR LAYOUTCOMMIT');

/** Its reply may wait for stable storage. */
export function isChange(op: string): boolean {
  return CHANGES.has(op);
}

export class OperationTime {
  readonly op: string;
  calls = 0;
  sumUs = 0;
  slowUs = 0;
  slowBytes = 0;
  /** Of the slow calls. */
  readonly evidence: Evidence = new Evidence();
  readonly pairs: Set<Pair> = new Set();
  files: Map<FileName, number> = new Map();
  readonly isExcused: boolean;

  constructor(op: string) {
    this.op = op;
    this.isExcused = EXCUSED.has(op);
  }

  get isSlow(): boolean {
    return this.evidence.count >= Math.max(MIN_SLOW_CALLS, MIN_SLOW_SHARE * this.calls);
  }

  get seemsSlow(): boolean {
    const { count } = this.evidence;
    return count >= Math.max(FEW.calls, FEW.share * this.calls) && this.slowUs >= count * FEW.meanUs;
  }

  addSlow(seen: Seen, micros: number, bytes: number): void {
    const { files } = this;
    this.evidence.add(seen);
    this.pairs.add(seen.pair);
    this.slowUs += micros;
    this.slowBytes += bytes;
    if (seen.transaction.path === null && seen.transaction.handlePlace === 0) return;
    const file = fileNameOf(seen.transaction);
    files.set(file, (files.get(file) ?? 0) + micros);
    if (files.size > MAX_FILES) this.files = costlierHalf(files);
  }
}

export type ServerTime =
  | {
      /** The costliest first. */
      readonly slow: readonly OperationTime[];
      readonly files: readonly string[];
      /** The commonest operation that was quick, for contrast. */
      readonly quick: OperationTime | undefined;
      readonly rate: number;
    }
  | { readonly stalls: number; readonly longest: number; readonly requests: readonly string[] };

function costlierHalf(files: ReadonlyMap<FileName, number>): Map<FileName, number> {
  const least = new Float64Array(files.values()).sort()[files.size - MAX_FILES / 2] as number;
  const kept = new Map<FileName, number>();
  let ties = MAX_FILES / 2;
  for (const micros of files.values()) if (micros > least) ties--;
  files.forEach((micros, name) => {
    if (micros > least || (micros === least && ties-- > 0)) kept.set(name, micros);
  });
  return kept;
}

function costliest(files: Iterable<[FileName, number]>): [FileName, number][] {
  return [...files].sort((a, b) => b[1] - a[1]);
}

class Tally {
  readonly operations = new Map<string, OperationTime>();
  readonly silences = new Silences();
  /** In calls that took just as long as a delayed ACK does, and had no disk to wait for. */
  spikeUs = 0;
  quickCalls = 0;
  /** With a slow call under way. */
  busySeconds = 0;
  busyUntil = 0;
  private latest: OperationTime | null = null;

  add(seen: Seen, micros: number): void {
    const { op, status, bytesRead, bytesWritten } = seen.transaction;
    const time = this.latest?.op === op ? this.latest : this.timeOf(op);
    time.calls++;
    time.sumUs += micros;
    if (micros < QUICK_SECONDS * 1e6) this.quickCalls++;
    const bytes = bytesRead + bytesWritten;
    const isSlow = micros >= SLOW_US + bytes / FAIR_RATE && !time.isExcused && status !== 'NFS4ERR_DELAY';
    this.silences.add(seen, isSlow ? micros / 1e6 : 0);
    // Longer waits are `slow-replies`.
    if (!isSlow || micros >= PATIENCE_SECONDS * 1e6) return;
    if (isInSpike(seen.replyTime - seen.time) && !isChange(op)) this.spikeUs += micros;
    time.addSlow(seen, micros, bytes);
    this.busySeconds += Math.max(seen.replyTime - Math.max(seen.time, this.busyUntil), 0);
    this.busyUntil = Math.max(this.busyUntil, seen.replyTime);
  }

  private timeOf(op: string): OperationTime {
    this.latest = this.operations.get(op) ?? new OperationTime(op);
    if (this.latest.calls === 0) this.operations.set(op, this.latest);
    return this.latest;
  }

  drafts(): Draft<ServerTime>[] {
    const drafts: Draft<ServerTime>[] = [];
    const base = { id: 'slow-server', severity: 'warning', culprit: 'server' } as const;
    const { count, longest, requests, waited, evidence, pairs } = this.silences.stalls;
    const facts = { stalls: count, longest, requests: requests.all };
    if (count > 0) drafts.push({ ...base, form: 'stall', facts, evidence, pairs: [...pairs], cost: waited });

    const all = [...this.operations.values()];
    const slow = all.filter(({ isSlow, seemsSlow }) => isSlow || seemsSlow).sort((a, b) => b.slowUs - a.slowUs);
    if (slow.reduce((sum, time) => sum + time.evidence.count, 0) < MIN_SLOW_CALLS) return drafts;
    const slowUs = slow.reduce((sum, time) => sum + time.slowUs, 0);
    if (slowUs < SERIOUS_US || waited * 1e6 >= WHOLE_STORY * slowUs) return drafts;
    const rate = slow.reduce((sum, time) => sum + time.slowBytes, 0) / this.busySeconds;
    const files = costliest(slow.flatMap((time) => [...time.files])).map(([name]) => fileText(name));
    const [quick] = all
      .filter(({ isExcused, calls, sumUs }) => !isExcused && sumUs < (calls * SLOW_US) / 4)
      .sort((a, b) => b.calls - a.calls);
    if (this.spikeUs >= WHOLE_STORY * slowUs && this.quickCalls > 0) return drafts;
    drafts.push({
      ...base,
      form: 'operations',
      ...(rate >= FAIR_RATE * 1e6 && { severity: 'info', culprit: undefined }),
      facts: { slow, files: [...new Set(files)], quick, rate },
      evidence: Evidence.of(slow.map((time) => time.evidence)),
      pairs: [...new Set(slow.flatMap((time) => [...time.pairs]))],
      cost: slowUs / 1e6,
    });
    return drafts;
  }
}

export const slowServer: Detector<ServerTime> = (watch) => {
  const byServer = new Map<Server, Tally>();

  watch.each((seen) => {
    const { wait, programNumber, call, reply } = seen.transaction;
    if (wait === null || programNumber !== NFS4.number || call === null || reply === null) return;
    const { server } = seen.pair;
    let tally = byServer.get(server);
    if (tally === undefined) {
      tally = new Tally();
      byServer.set(server, tally);
    }
    tally.add(seen, wait.serverUs);
  });

  return () => [...byServer.values()].flatMap((tally) => tally.drafts());
};
