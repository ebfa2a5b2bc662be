import { basename } from 'node:path';
import { History } from '../../analysis/waits/history.ts';
import type { CaptureInput } from '../../capture/byte-source.ts';
import { InputError } from '../../capture/input-error.ts';
import type { CaptureReport } from '../../trace/capture-report.ts';
import { Rereadable } from '../../trace/rereadable.ts';
import { isUnanswered } from '../../trace/summary.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { waitPart } from '../../trace/wait.ts';
import { treeViewOf } from '../html/tree.ts';
import { type PageSettings, reportPage } from './html.ts';
import type { Invocation } from './next-steps.ts';
import { findProofs, type Proof, type ProofOptions } from './proofs.ts';
import type { Report } from './report.ts';
import { Reporter } from './reporter.ts';

const SLOWEST_KEPT = 10;
const FILES_KEPT = 50;
/** The page can do without a second reading, so a pipe need not fill the disk for it. */
const MAX_PIPE_COPY_BYTES = 16 * 1024 ** 3;

export interface PageOptions extends PageSettings, Omit<ProofOptions, 'maxFrames'> {
  readonly onWarning?: (message: string) => void;
}

/** A reporter that also gathers what only the page shows. Read its `inputs`, and close it afterwards. */
export class HtmlReporter extends Reporter {
  private readonly captures: Rereadable;
  private readonly history = new History();
  private readonly slowest: { readonly waitUs: number; readonly transaction: Transaction }[] = [];

  constructor(inputs: readonly CaptureInput[]) {
    super(true);
    this.captures = new Rereadable(inputs, MAX_PIPE_COPY_BYTES);
  }

  get inputs(): readonly CaptureInput[] {
    return this.captures.inputs;
  }

  override transaction(transaction: Transaction, selected = true): void {
    super.transaction(transaction, selected);
    if (!selected) return;
    const period = this.history.at(transaction.time);
    period.calls++;
    period.bytesRead += transaction.bytesRead;
    period.bytesWritten += transaction.bytesWritten;
    if (transaction.failed) period.errors++;
    if (isUnanswered(transaction)) period.unanswered++;
    const waitUs = waitPart(transaction, 'totalUs');
    if (waitUs === null || transaction.wait === null) return;
    period.addWait(transaction.wait, waitUs);
    if (waitUs <= (this.slowest[SLOWEST_KEPT - 1]?.waitUs ?? 0)) return;
    transaction.retain();
    this.slowest.push({ waitUs, transaction });
    this.slowest.sort((a, b) => b.waitUs - a.waitUs).splice(SLOWEST_KEPT);
  }

  /** The page is read elsewhere, where the folders of this machine mean nothing. */
  override report(capture: CaptureReport, { files, filter }: Invocation): Report {
    return super.report(capture, { files: files.map((file) => basename(file)), filter });
  }

  async page(report: Report, capture: CaptureReport, options: PageOptions): Promise<string> {
    const { keys, onProgress, onWarning } = options;
    const limits = [...capture.limits, ...this.diagnoser.limits];
    let proofs: Proof[][] = [];
    try {
      if (report.findings.length > 0)
        proofs = await findProofs(report.findings, this.captures.again(), {
          keys,
          onProgress,
          maxFrames: capture.frames,
        });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const limit = `the findings lack their transactions, since the capture could not be read again: ${error.message}`;
      onWarning?.(limit);
      limits.push(limit);
    }
    const slowest = this.slowest.map(({ waitUs, transaction }) => ({ waitUs, view: treeViewOf(transaction) }));
    const files = this.workload.table({ sort: 'time', top: FILES_KEPT });
    return reportPage({ report, capture, history: this.history, files, slowest, proofs, limits }, options);
  }

  close(): void {
    this.captures.close();
  }
}
