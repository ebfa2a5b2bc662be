import { Coverage, NO_RPC, TLS } from '../../analysis/coverage.ts';
import { Diagnoser } from '../../analysis/diagnose/diagnoser.ts';
import { type Finding, isAtLeast } from '../../analysis/diagnose/finding.ts';
import { Workload } from '../../analysis/files/workload.ts';
import { bottleneckOf, reasonOf } from '../../analysis/waits/bottleneck.ts';
import { Waits } from '../../analysis/waits/waits.ts';
import { nanosBetween } from '../../capture/frame.ts';
import type { TransportEvent } from '../../net/connection.ts';
import { isoTime } from '../../text/units.ts';
import type { CaptureReport } from '../../trace/capture-report.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { findingsOf } from '../findings/findings.ts';
import { type Invocation, nextSteps } from './next-steps.ts';
import type { FileCost, Report, ReportFigures } from './report.ts';
import { caveatsOf, summaryOf } from './sentences.ts';

const FILES_KEPT = 10;
/** Traffic that may hold any number of calls. */
const OPAQUE: readonly string[] = [TLS, 'RDMA', NO_RPC];

function costOf(findings: readonly Finding[], ...ids: readonly Finding['id'][]): number {
  return findings.reduce((sum, { id, costUs }) => sum + (ids.includes(id) ? (costUs ?? 0) : 0), 0);
}

/** Builds the report in one pass. Give it every transaction and transport event of a trace that is read with paths. */
export class Reporter {
  readonly diagnoser: Diagnoser = new Diagnoser();
  readonly coverage: Coverage = new Coverage();
  readonly waits: Waits = new Waits();
  readonly workload: Workload;

  /** The report itself needs only what each file cost. `describesFiles` keeps all that `files` shows. */
  constructor(describesFiles = false) {
    this.workload = new Workload(describesFiles);
  }

  /** To apply a filter, pass its verdict as `selected` and leave nothing out. */
  transaction(transaction: Transaction, selected = true): void {
    this.diagnoser.transaction(transaction, selected);
    this.waits.add(transaction, selected);
    if (!selected) return;
    this.coverage.add(transaction);
    this.workload.add(transaction);
  }

  transportEvent(event: TransportEvent): void {
    this.diagnoser.transportEvent(event);
  }

  /** It changes nothing, so it may be asked while a capture loads. `invocation` goes into the commands to run next. */
  report(capture: CaptureReport, invocation: Invocation = { files: [] }): Report {
    const { waits } = this;
    const diagnosis = this.coverage.diagnosis(findingsOf(this.diagnoser, capture), capture);
    const { findings } = diagnosis;
    const time = waits.clientTime();
    const waitUs = waits.total.parts;
    const mounts = waits.mounts();
    const { locks, recalls } = this.stateWaits(new Set(mounts.map(({ client }) => client)));
    const contentionUs = {
      locks,
      recalls,
      delays: Math.max(time.delayUs - recalls, 0),
      slots: Math.max(costOf(findings, 'slot-exhaustion'), costOf(findings, 'credit-exhaustion')),
    };
    const outageUs = Math.max(time.graceUs, costOf(findings, 'server-restart')) + costOf(findings, 'unanswered-calls');
    const isSlow = findings.some(({ id, severity }) => id.startsWith('slow-') && isAtLeast(severity, 'warning'));
    const doubtfulNetworkUs = waits.doubtfulNetworkUs();
    const opaqueFrames = diagnosis.unread.reduce(
      (sum, { what, frames }) => sum + (OPAQUE.includes(what) ? frames : 0),
      0,
    );
    const isMostlyUnread = opaqueFrames > 2 * diagnosis.transactions;
    const reason = reasonOf({ waitUs, contentionUs, outageUs, time, doubtfulNetworkUs, isSlow, isMostlyUnread });
    const { start, end } = capture;
    const figures: ReportFigures = {
      bottleneck: bottleneckOf(reason),
      start: start && isoTime(start),
      durationUs: start && end ? Math.round(nanosBetween(start, end) / 1000) : 0,
      timedCalls: waits.total.calls,
      waitUs,
      busyUs: time.busyUs,
      contentionUs,
      outageUs,
      idleUs: isMostlyUnread ? 0 : Math.max(time.quietUs - locks - recalls - contentionUs.delays - outageUs, 0),
      mounts,
      connections: waits.connections(),
      operations: waits.operations(),
      files: this.files(),
      ...diagnosis,
    };
    const { verdict, bottleneck, ...rest } = figures;
    return {
      verdict,
      bottleneck,
      summary: summaryOf(figures, reason),
      ...rest,
      caveats: caveatsOf(figures, waits),
      next: nextSteps(figures, invocation),
    };
  }

  private stateWaits(clients: ReadonlySet<string>): { locks: number; recalls: number } {
    const { ledger } = this.diagnoser;
    const sums = { locks: 0, recalls: 0 };
    for (const wait of ledger.waits) {
      const { kind, client } = wait.request;
      if (client.address === null || clients.has(client.address))
        sums[kind === 'recall' ? 'recalls' : 'locks'] += Math.round(wait.seconds(ledger.now) * 1e6);
    }
    return sums;
  }

  private files(): FileCost[] {
    const { rows } = this.workload.table({ sort: 'time', top: FILES_KEPT });
    return rows.flatMap(({ path, server, calls, bytesRead, bytesWritten, waitUs }) =>
      waitUs > 0
        ? { path, server, calls, bytesRead: String(bytesRead), bytesWritten: String(bytesWritten), waitUs }
        : [],
    );
  }
}
