import type { Diagnosis } from '../../src/analysis/diagnosis.ts';
import type { FileSortKey } from '../../src/analysis/files/rows.ts';
import type { FileTable } from '../../src/analysis/files/workload.ts';
import type { TransportEvent } from '../../src/net/connection.ts';
import { findingsOf } from '../../src/output/findings/findings.ts';
import type { Report } from '../../src/output/report/report.ts';
import { Reporter } from '../../src/output/report/reporter.ts';
import { History } from '../../src/state/history.ts';
import type { Ledger } from '../../src/state/ledger.ts';
import type { CaptureReport } from '../../src/trace/capture-report.ts';
import type { Transaction } from '../../src/trace/transaction.ts';
import { type HoldingRows, holdingRows } from './holdings.ts';
import { Lagging } from './lagging.ts';
import { Recent } from './recent.ts';

/** While a capture loads, the verdict is worked out no more often than this. */
const VERDICT_MS = 1000;
/** Files listed; the rest are added up in one row. */
const MAX_FILE_ROWS = 5000;

export interface Reading {
  readonly isLoading: boolean;
  /** Goes up as the capture is read, and as time passes on a live pipe. */
  readonly version: number;
  report(): CaptureReport;
}

/** What the commands `diagnose`, `report`, `state` and `files` would say of all that has been read. */
export class Answers {
  private readonly reading: Reading;
  private readonly reporter = new Reporter(true);
  private readonly history = new History(this.ledger);
  private readonly latestDiagnosis = new Lagging(() => this.diagnose(), VERDICT_MS);
  private readonly latestReport = new Lagging(() => this.reporter.report(this.reading.report()));
  private readonly latestHoldings = new Lagging(() => holdingRows(this.ledger, this.history.holdings()));
  private readonly latestFiles = new Recent<FileSortKey, Lagging<FileTable>>(1);

  constructor(reading: Reading) {
    this.reading = reading;
  }

  get ledger(): Ledger {
    return this.reporter.diagnoser.ledger;
  }

  transaction(transaction: Transaction): void {
    this.reporter.transaction(transaction);
  }

  transportEvent(event: TransportEvent): void {
    this.reporter.transportEvent(event);
  }

  get limits(): readonly string[] {
    return this.reporter.diagnoser.limits;
  }

  get diagnosis(): Diagnosis {
    return this.current(this.latestDiagnosis);
  }

  get report(): Report {
    return this.current(this.latestReport);
  }

  get holdings(): HoldingRows {
    return this.current(this.latestHoldings);
  }

  files(sort: FileSortKey): FileTable {
    const table = (): FileTable => this.reporter.workload.table({ sort, top: MAX_FILE_ROWS });
    return this.current(this.latestFiles.get(sort, () => new Lagging(table)));
  }

  private diagnose(): Diagnosis {
    const report = this.reading.report();
    return this.reporter.coverage.diagnosis(findingsOf(this.reporter.diagnoser, report), report);
  }

  private current<Value>(result: Lagging<Value>): Value {
    return result.get(this.reading.version, this.reading.isLoading);
  }
}
