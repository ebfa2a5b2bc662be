import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Profiler } from '../analysis/diff/profiler.ts';
import { GROUP_KEYS, type GroupKey } from '../analysis/stats/group-keys.ts';
import { Grouping, MAX_GROUPS } from '../analysis/stats/grouping.ts';
import { OperationCounts } from '../analysis/stats/operation-counts.ts';
import { SORT_KEYS, type SortKey } from '../analysis/stats/rows.ts';
import { Slowest } from '../analysis/stats/slowest.ts';
import { MAX_INTERVALS, Timeline } from '../analysis/stats/timeline.ts';
import { InputError } from '../capture/input-error.ts';
import type { StatsReport } from '../output/stats/report.ts';
import { formatCount, formatMicros } from '../text/units.ts';
import { type CaptureReport, originOf } from '../trace/capture-report.ts';
import { givenExtent } from './extent.ts';
import { type ClockOptions, clockOption, formatOption, parseCount, wideOption } from './options.ts';
import { FILES_HELP, type FilterOptions, filterOption, readCaptures, warn } from './read.ts';
import { printAll } from './stdout.ts';

const MAX_SLOWEST = 100_000;
/** Room for every column of every table. */
const WIDE = 1000;

interface StatsOptions extends FilterOptions, ClockOptions {
  readonly by?: readonly GroupKey[];
  readonly sort?: SortKey;
  readonly top?: number;
  readonly ops?: boolean;
  readonly histogram?: boolean;
  readonly interval?: string;
  readonly slowest?: number;
  readonly wide?: boolean;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly save?: string;
}

interface BaselineSaver {
  readonly profiler: Profiler;
  readonly save: (report: CaptureReport) => Promise<void>;
}

function parseKeys(text: string, earlier: readonly GroupKey[] = []): GroupKey[] {
  const keys = text.split(',').map((word) => {
    const key = GROUP_KEYS.find((each) => each === word.trim().toLowerCase());
    if (key === undefined) throw new InvalidArgumentError(`The keys are ${GROUP_KEYS.join(', ')}.`);
    return key;
  });
  return [...new Set([...earlier, ...keys])];
}

/** In microseconds. */
async function intervalOf(text: string): Promise<number> {
  const nanos = (await import('../filter/literals.ts')).parseNanos(text) ?? 0;
  if (nanos >= 1000 && nanos <= 1e18) return nanos / 1000;
  throw new InputError(`--interval ${text}: give a time of 1us or more, such as 100ms, 1s or 5m`);
}

/** What `--save` needs, which is slow to load. */
async function baselineSaver(
  path: string,
  files: readonly string[],
  filter: string | undefined,
): Promise<BaselineSaver> {
  const [{ Profiler }, { findingsOf }, { compileFilter }, { checkReplaceable, displayName, requireNfs, saveBaseline }] =
    await Promise.all([
      import('../analysis/diff/profiler.ts'),
      import('../output/findings/findings.ts'),
      import('../filter/filter.ts'),
      import('../library/baseline-file.ts'),
    ]);
  await checkReplaceable(path);
  const profiler = new Profiler(findingsOf, filter === undefined ? null : compileFilter(filter));
  const save = (report: CaptureReport): Promise<void> => {
    const profile = profiler.profile(report);
    requireNfs(files.map(displayName).join(', '), profile, report);
    return saveBaseline(path, profile);
  };
  return { profiler, save };
}

function asksForTable({ by, sort, top, ops, histogram, interval, slowest }: StatsOptions): boolean {
  return !histogram && (!!(by || sort || top) || !(ops || interval || slowest));
}

function checkOptions(options: StatsOptions): void {
  const { csv, ops, histogram, interval, slowest } = options;
  if (csv && [asksForTable(options), ops, histogram, interval, slowest].filter(Boolean).length > 1) {
    throw new InputError(
      'CSV holds one table: choose the rows (--by, --sort, --top, --histogram), --ops, --interval or --slowest, or use --json',
    );
  }
  if (slowest && slowest > MAX_SLOWEST) throw new InputError(`--slowest lists at most ${formatCount(MAX_SLOWEST)}`);
}

async function measure(files: readonly string[], options: StatsOptions): Promise<StatsReport> {
  const { filter, by, sort = 'count', top, save } = options;
  const interval = options.interval === undefined ? undefined : await intervalOf(options.interval);
  const saver = save === undefined ? null : await baselineSaver(save, files, filter);
  const grouping = new Grouping(by);
  const operations = options.ops || options.json ? new OperationCounts() : undefined;
  const timeline = interval ? new Timeline(interval) : undefined;
  const slowest = options.slowest ? new Slowest(options.slowest) : undefined;
  const paths = grouping.needsPaths || slowest !== undefined || saver !== null;
  const streams = timeline !== undefined && !options.json && save !== '-';
  const live = streams
    ? new (await import('./live-intervals.ts')).LiveIntervals(timeline, { csv: options.csv, clock: options.time })
    : null;
  const { report } = await readCaptures(files, {
    wholeOrNothing: saver !== null,
    whileLive: live ? (view) => live.ended(view) : undefined,
    // The profiler must see everything, and applies the filter itself.
    filter: saver ? undefined : filter,
    paths,
    brief: !paths,
    onTransportEvent: saver ? (event) => saver.profiler.transportEvent(event) : undefined,
    onTransaction: (transaction) => {
      if (saver !== null && !saver.profiler.transaction(transaction)) return;
      grouping.add(transaction);
      operations?.add(transaction);
      timeline?.add(transaction);
      slowest?.add(transaction);
    },
  });
  await saver?.save(report);
  const { from, to } = givenExtent();
  const origin = originOf(report);
  timeline?.cover(from?.after(origin) ?? -Infinity, Math.min(to?.after(origin) ?? Infinity, report.seconds));
  if (live?.hasBegun) process.stdout.write(`${live.rest()}${options.csv ? '' : '\n'}`);
  const table = grouping.table({ sort, top });
  if (table.overflowed) warn(`there are over ${formatCount(MAX_GROUPS)} groups, so the lesser ones are in (others)`);
  if (timeline && timeline.intervalUs !== interval) {
    warn(
      `the interval was raised to ${formatMicros(timeline.intervalUs)}, to have at most ${formatCount(MAX_INTERVALS)}`,
    );
  }
  return {
    table,
    sort,
    showsTable: asksForTable(options) || live?.hasBegun === true,
    histogram: options.histogram === true,
    operations: operations?.rows(),
    timeline: live?.hasBegun ? undefined : timeline,
    slowest: slowest?.calls(),
  };
}

async function render(
  report: StatsReport,
  { json, csv, wide, save, interval, time }: StatsOptions,
): Promise<Iterable<string>> {
  const wasStreamed = interval !== undefined && report.timeline === undefined;
  if (save === '-' || (csv && wasStreamed)) return [];
  if (json || csv) {
    const { statsJson, statsCsv } = await import('../output/stats/data.ts');
    return json ? statsJson(report) : statsCsv(report);
  }
  if (report.table.total.count === 0) return [];
  const [{ statsText }, { screenFor }] = await Promise.all([
    import('../output/stats/text.ts'),
    import('../output/screen.ts'),
  ]);
  const screen = screenFor(process.stdout);
  return statsText(report, wide ? { ...screen, width: WIDE } : screen, time);
}

async function stats(files: readonly string[], options: StatsOptions): Promise<void> {
  checkOptions(options);
  await printAll(await render(await measure(files, options), options));
}

export function addStatsCommand(program: Command): void {
  program
    .command('stats')
    .description('counts, errors, throughput and latency percentiles, by operation or another key')
    .argument('<file...>', FILES_HELP)
    .addOption(filterOption())
    .option('--by <keys>', `group by one or more of ${GROUP_KEYS.join(', ')} (default: op)`, parseKeys)
    .addOption(new Option('--sort <column>', 'order the rows, largest first; by count unless given').choices(SORT_KEYS))
    .option('--top <n>', 'only the first n rows; the rest are summed up', parseCount)
    .option('--ops', 'how often each operation occurs and fails, anywhere in a COMPOUND')
    .option('--histogram', "draw each row's latency distribution")
    .option('--interval <time>', 'calls, throughput, calls in flight and p99 over time, such as 1s')
    .option('--slowest <n>', 'the n slowest transactions, split into sending, waiting and receiving', parseCount)
    .addOption(wideOption())
    .addOption(clockOption())
    .addOption(formatOption(['text', 'json', 'csv']))
    .option('--save <file>', 'also write a baseline for `diff`; - prints it in place of the table')
    .addHelpText(
      'after',
      `
Examples:
  nfscope stats trace.pcap
  nfscope stats trace.pcap --by op,client,path --sort time --top 10
  nfscope stats trace.pcap -Y 'op == WRITE' --histogram --interval 1s --slowest 5
  nfscope stats trace.pcap --save baseline.json`,
    )
    .action(stats);
}
