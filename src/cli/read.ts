// How every command reads its captures: the filter, progress, warnings, and the reason for an empty result.

import { Option } from 'commander';
import type { CaptureInput } from '../capture/byte-source.ts';
import { nanosBetween, type Timestamp } from '../capture/frame.ts';
import { captureWarnings, whyNoTransactions } from '../output/capture-notes.ts';
import { safeText } from '../text/safe-text.ts';
import { plural } from '../text/units.ts';
import type { CaptureReport } from '../trace/capture-report.ts';
import { claimInterrupt } from '../trace/interruption.ts';
import { LONG_STEP_BYTES, Trace, type TraceOptions } from '../trace/trace.ts';
import type { Transaction } from '../trace/transaction.ts';
import { givenExtent } from './extent.ts';
import { keepHeapSmall } from './heap.ts';
import { givenThreads } from './jobs.ts';
import { givenKeys } from './keys.ts';
import { ProgressBar } from './progress.ts';

export const FILES_HELP = 'pcap, pcapng or snoop files, read as one capture; - is standard input';

const EXIT_INTERRUPTED = 130;
/** After Ctrl-C, a sniffer gets this long to write what it still holds. */
const LAST_PACKETS_MS = 200;
const LIVE_VIEW_MS = 200;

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

/** A live capture as it stands. It is valid during the call. */
export interface LiveView {
  readonly trace: Trace;
  /** The time of the first frame, and the seconds from it to now. */
  readonly origin: Timestamp;
  readonly time: number;
  /** The calls that pass the filter and have no reply yet, oldest first. */
  readonly waiting: readonly Transaction[];
}

export interface ReadOptions extends Omit<TraceOptions, 'onWarning'>, FilterOptions {
  /** Gets the transactions that do not pass the filter. */
  readonly onLeftOut?: (transaction: Transaction) => void;
  /** Runs after each buffer of input: the place to flush output. */
  readonly between?: () => void | Promise<void>;
  /** Runs a few times a second on a live capture, also while it is silent. What it returns is printed. */
  readonly whileLive?: (view: LiveView) => string;
  /** A part of the result is of no use, so Ctrl-C ends the process unless the capture is live and has no other end. */
  readonly wholeOrNothing?: boolean;
  /** The command writes to standard output as it reads, where a progress bar on the same terminal would be in the way. */
  readonly streaming?: boolean;
  /** The command's own output says what was lost. */
  readonly quiet?: boolean;
  /** Put before each warning about the capture, by a command that reads more than one. */
  readonly name?: string;
}

export interface ReadResult {
  readonly report: CaptureReport;
  /** Transactions in the capture, and those that passed the filter. */
  readonly total: number;
  readonly matched: number;
}

/** Ctrl-C ends the reading and not the process. */
function watchForInterrupt(trace: Trace, wholeOrNothing: boolean): { isDue(): boolean; end(): void } {
  let deadline = Number.POSITIVE_INFINITY;
  let release: (() => void) | null = null;
  const isDue = (): boolean => {
    if (!wholeOrNothing || trace.isLive) {
      release ??= claimInterrupt(() => {
        deadline = Math.min(deadline, performance.now() + (trace.piped ? LAST_PACKETS_MS : 0));
      });
    }
    return performance.now() >= deadline;
  };
  isDue();
  // Ctrl-C ends the sniffer too, and the end of its pipe may reach us before the signal does.
  const end = (): void => (trace.piped ? void setTimeout(() => release?.(), LAST_PACKETS_MS).unref() : release?.());
  return { isDue, end };
}

export async function readCaptures(files: readonly CaptureInput[], options: ReadOptions): Promise<ReadResult> {
  const filter =
    options.filter === undefined ? null : (await import('../filter/filter.ts')).compileFilter(options.filter);
  keepHeapSmall();
  const progress = new ProgressBar();
  const showsProgress = !(options.streaming && process.stdout.isTTY);
  let total = 0;
  let matched = 0;
  const trace = await Trace.open(files, {
    stepBytes: options.between ? undefined : LONG_STEP_BYTES,
    ...options,
    keys: givenKeys(),
    threads: givenThreads(),
    maxFrames: givenExtent().maxFrames,
    paths: options.paths !== false || filter?.needsPaths === true,
    timing: filter?.needsTiming || options.timing,
    brief: options.brief === true && filter === null,
    onTransaction: (transaction: Transaction): void => {
      total++;
      if (filter === null || filter.matches(transaction)) {
        matched++;
        options.onTransaction(transaction);
      } else options.onLeftOut?.(transaction);
    },
    onWarning: (message: string): void => {
      progress.clear();
      warn(message);
    },
  });
  const interrupt = watchForInterrupt(trace, options.wholeOrNothing === true);
  let nextView = 0;
  const showLive = async (whileLive: (view: LiveView) => string): Promise<void> => {
    const { origin, now } = trace;
    if (origin === null || now === null || performance.now() < nextView) return;
    nextView = performance.now() + LIVE_VIEW_MS;
    trace.hurry();
    await options.between?.();
    const waiting = trace.unanswered().filter((call) => filter?.matches(call) ?? true);
    const text = whileLive({ trace, origin, time: nanosBetween(origin, now) / 1e9, waiting });
    if (text === '') return;
    progress.clear();
    process.stdout.write(text);
  };
  try {
    await trace.run(async () => {
      if (interrupt.isDue()) return trace.stop();
      if (showsProgress) progress.update(() => trace.progress);
      await options.between?.();
      if (trace.isLive && options.whileLive) await showLive(options.whileLive);
    });
  } finally {
    interrupt.end();
    progress.clear();
  }
  await options.between?.();
  const report = trace.report();
  if (report.isAbandoned) {
    warn(`interrupted; this covers only the first ${plural(report.frames, 'frame')}`);
    process.exitCode = EXIT_INTERRUPTED;
  }
  if (!options.quiet) warnOfResult({ report, total, matched }, options.name);
  if (matched === 0 && total > 0) for (const caveat of filter?.caveats ?? []) warn(caveat);
  return { report, total, matched };
}

/** Says why nothing came of the capture, if nothing did. */
export function warnIfEmpty({ report, total, matched }: ReadResult, about = ''): void {
  if (total === 0) warn(about + whyNoTransactions(report));
  else if (matched === 0) warn(`${about}the filter matches none of the ${plural(total, 'transaction')}`);
}

/** Says what the capture lacks, and why nothing came of it. */
export function warnOfResult(result: ReadResult, name?: string): void {
  const about = name === undefined ? '' : `${name}: `;
  for (const warning of captureWarnings(result.report)) warn(about + warning);
  warnIfEmpty(result, about);
}
