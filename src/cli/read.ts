// How every command reads its captures: the filter, progress, warnings, and the reason for an empty result.
import { Option } from 'commander';
import { captureWarnings, whyNoTransactions } from '../output/capture-notes.ts';
import { safeText } from '../text/safe-text.ts';
import { plural } from '../text/units.ts';
import type { CaptureReport } from '../trace/capture-report.ts';
import { Trace, type TraceOptions } from '../trace/trace.ts';
import type { Transaction } from '../trace/transaction.ts';
import { ProgressBar } from './progress.ts';

export const FILES_HELP = 'pcap, pcapng or snoop files, read as one capture; - is standard input';

export interface FilterOptions {
  readonly filter?: string;
}

export function filterOption(): Option {
  return new Option(
    '-Y, --filter <filter>',
    'only the transactions that match, such as "op == WRITE && latency > 10ms"',
  );
}

export function warn(message: string): void {
  process.stderr.write(`nfscope: warning: ${safeText(message)}\n`);
}

export interface ReadOptions extends Omit<TraceOptions, 'onWarning'>, FilterOptions {
  /** Runs after each buffer of input: the place to flush output. */
  readonly between?: () => void | Promise<void>;
  /** The command writes to standard output as it reads, where a progress bar on the same terminal would be in the way. */
  readonly streaming?: boolean;
  /** The command's own output says what was lost. */
  readonly quiet?: boolean;
}

export interface ReadResult {
  readonly report: CaptureReport;
  /** Transactions in the capture, and those that passed the filter. */
  readonly total: number;
  readonly matched: number;
}

export async function readCaptures(files: readonly string[], options: ReadOptions): Promise<ReadResult> {
  const filter =
    options.filter === undefined ? null : (await import('../filter/filter.ts')).compileFilter(options.filter);
  const progress = new ProgressBar();
  const showsProgress = !(options.streaming && process.stdout.isTTY);
  let total = 0;
  let matched = 0;
  const trace = await Trace.open(files, {
    ...options,
    paths: options.paths !== false || filter?.needsPaths === true,
    brief: options.brief === true && filter === null,
    onTransaction: (transaction: Transaction): void => {
      total++;
      if (filter !== null && !filter.matches(transaction)) return;
      matched++;
      options.onTransaction(transaction);
    },
    onWarning: (message: string): void => {
      progress.clear();
      warn(message);
    },
  });
  try {
    await trace.run(() => {
      if (showsProgress) progress.update(() => trace.progress);
      return options.between?.();
    });
  } finally {
    progress.clear();
  }
  await options.between?.();
  const report = trace.report();
  if (!options.quiet) {
    for (const warning of captureWarnings(report)) warn(warning);
    if (total === 0) warn(whyNoTransactions(report));
    else if (matched === 0) warn(`the filter matches none of the ${plural(total, 'transaction')}`);
  }
  return { report, total, matched };
}
