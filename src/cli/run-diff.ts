// The work of `diff`, apart from its options so that other commands start without loading it.

import { compareProfiles } from '../analysis/diff/compare.ts';
import { type Gates, gatesFor, mergeGates } from '../analysis/diff/gates.ts';
import { JsonValue } from '../analysis/diff/json-value.ts';
import type { Normalization } from '../analysis/diff/pairing.ts';
import type { Profile } from '../analysis/diff/profile.ts';
import { type ProfiledCapture, profileCapture } from '../analysis/diff/profiler.ts';
import { type GateName, parseGates, readGate } from '../analysis/diff/read-gates.ts';
import { Recording, Texts } from '../analysis/diff/sequence/recording.ts';
import { sequenceDiff } from '../analysis/diff/sequence/sequence-diff.ts';
import { type CaptureInput, refuseStdinTwice } from '../capture/byte-source.ts';
import type { Timestamp } from '../capture/frame.ts';
import { InputError } from '../capture/input-error.ts';
import { compileFilter, type Filter } from '../filter/filter.ts';
import { displayName, openSide, readJsonFile, requireNfs } from '../library/baseline-file.ts';
import { PROFILE } from '../library/profile-task.ts';
import { undecodedNotes } from '../output/capture-notes.ts';
import { diffJson } from '../output/diff/json.ts';
import { diffJunit } from '../output/diff/junit.ts';
import { diffMarkdown } from '../output/diff/markdown.ts';
import type { DiffReport, Side } from '../output/diff/report.ts';
import { diffText } from '../output/diff/text.ts';
import { findingsOf } from '../output/findings/findings.ts';
import { screenFor } from '../output/screen.ts';
import { clockText, timeOfDayClock } from '../text/clock.ts';
import { plural } from '../text/units.ts';
import { SecondReading } from '../trace/second-reading.ts';
import { keepHeapSmall } from './heap.ts';
import { givenThreads } from './jobs.ts';
import { givenKeys } from './keys.ts';
import type { ClockOptions } from './options.ts';
import { ProgressBar } from './progress.ts';
import { type FilterOptions, warn } from './read.ts';

const EXIT_REGRESSION = 1;

interface DiffOptions extends FilterOptions, ClockOptions {
  readonly format: 'text' | 'json' | 'markdown' | 'junit';
  readonly sequence?: boolean;
  readonly normalize?: boolean;
  readonly normalizeBy?: Normalization;
  readonly gates?: string;
  readonly maxCountGrowth?: string;
  readonly countSlack?: string;
  readonly maxBytesGrowth?: string;
  readonly minWork?: string;
  readonly maxLatencyGrowth?: readonly string[];
  readonly maxLatency?: readonly string[];
  readonly latency: boolean;
  readonly allowError?: readonly string[];
  readonly ignore?: readonly string[];
  readonly failOn?: string;
}

/** `p95=200`; a limit without a name is for the median. */
function limitsOf(words: readonly string[] | undefined): object | undefined {
  return words && Object.fromEntries(words.map((word) => (word.includes('=') ? word.split('=') : ['p50', word])));
}

async function gatesOf(options: DiffOptions): Promise<Gates> {
  const flags: [string, GateName, unknown][] = [
    ['--max-count-growth', 'maxCountGrowthPercent', options.maxCountGrowth],
    ['--count-slack', 'countSlack', options.countSlack],
    ['--max-bytes-growth', 'maxBytesGrowthPercent', options.maxBytesGrowth],
    ['--min-work', 'minWorkPercent', options.minWork],
    ['--max-latency-growth', 'maxLatencyGrowthPercent', limitsOf(options.maxLatencyGrowth)],
    ['--max-latency', 'maxLatency', limitsOf(options.maxLatency)],
    ['--allow-error', 'allowedErrors', options.allowError],
    ['--ignore', 'ignore', options.ignore],
    ['--fail-on', 'failOnFindings', options.failOn],
  ];
  let gates =
    options.gates === undefined ? {} : parseGates(await readJsonFile(options.gates), displayName(options.gates));
  for (const [flag, name, value] of flags) {
    if (value !== undefined) gates = mergeGates(gates, readGate(name, new JsonValue(value, flag)));
  }
  if (options.latency) return gates;
  const operations = new Map([...(gates.operations?.keys() ?? [])].map((op) => [op, { latency: false }]));
  return mergeGates(gates, { latency: false, operations });
}

async function readProfile(
  name: string,
  input: CaptureInput,
  filter: Filter | null,
  recording: Recording | undefined,
  begun: SecondReading<never, ProfiledCapture> | null,
): Promise<{ readonly profile: Profile; readonly start: Timestamp | null }> {
  const progress = new ProgressBar();
  const onWarning = (message: string): void => {
    progress.clear();
    warn(message);
  };
  const reading =
    begun?.finish(onWarning, (now) => progress.update(() => now)) ??
    profileCapture([input], findingsOf, {
      filter,
      keys: givenKeys(),
      threads: givenThreads(),
      onTransaction: (transaction) => recording?.add(transaction),
      onWarning,
      between: (trace) => progress.update(() => trace.progress),
    });
  const { profile, report } = await reading.finally(() => progress.clear());
  for (const note of [...undecodedNotes(report), ...report.limits]) warn(`${name}: ${note}`);
  if (recording?.omitted)
    warn(`${name}: --sequence leaves out the last ${plural(recording.omitted, 'call')}; -Y narrows the comparison`);
  requireNfs(name, profile, report);
  return { profile, start: report.start };
}

async function compare(paths: readonly string[], options: DiffOptions): Promise<DiffReport> {
  refuseStdinTwice([...paths, options.gates]);
  const gates = await gatesOf(options);
  const sides = [];
  for (const path of paths) sides.push({ name: displayName(path), ...(await openSide(path)) });
  const saved = sides.find((side) => 'baseline' in side);
  if (saved && options.sequence)
    throw new InputError(`${saved.name}: a baseline holds no calls, so --sequence needs two captures`);
  if (saved && options.filter !== undefined && options.filter !== saved.baseline.filter) {
    throw new InputError(`${saved.name}: was not saved with this filter; give the same -Y to \`stats --save\``);
  }
  const filterText = options.filter ?? saved?.baseline.filter ?? null;
  const filter = filterText === null ? null : compileFilter(filterText);
  const texts = new Texts();
  const ignored = new Set([...(gates.operations?.keys() ?? [])].filter((op) => gatesFor(gates, op).ignore));
  const recordings = options.sequence ? sides.map(() => new Recording(texts, ignored)) : [];
  const [, second] = sides.flatMap((side) => ('capture' in side ? [side.capture] : []));
  // The two recordings of --sequence share their texts, so one thread makes both.
  const begun =
    second === undefined || options.sequence
      ? null
      : await SecondReading.start(PROFILE, [second], {
          threads: givenThreads(),
          filter: filterText,
          keys: givenKeys(),
        });
  const runs: (Side & { readonly profile: Profile })[] = [];
  for (const [index, side] of sides.entries()) {
    const { profile, start } =
      'baseline' in side
        ? { profile: side.baseline, start: null }
        : await readProfile(side.name, side.capture, filter, recordings[index], index === 1 ? begun : null);
    const began =
      options.time && start ? clockText({ ...start, time: 0 }, timeOfDayClock(options.time, true), 3) : undefined;
    runs.push({ name: side.name, transactions: profile.transactions, seconds: profile.seconds, began, profile });
  }
  const [{ profile: was, ...before }, { profile: is, ...after }] = runs as [(typeof runs)[0], (typeof runs)[0]];
  const normalize = options.normalizeBy ?? (options.normalize ? 'share' : null);
  const sequence = options.sequence ? sequenceDiff(...(recordings as [Recording, Recording])) : undefined;
  return { before, after, ...compareProfiles(was, is, { gates, normalize }), sequence };
}

export async function runDiff(before: string, after: string, options: DiffOptions): Promise<void> {
  keepHeapSmall();
  const report = await compare([before, after], options);
  const { format } = options;
  // Set first, so that the verdict stands even if the reader of our output stops early.
  if (report.verdict === 'fail') process.exitCode = EXIT_REGRESSION;
  if (format === 'text') process.stdout.write(diffText(report, screenFor(process.stdout)));
  else {
    for (const warning of report.warnings) warn(warning);
    process.stdout.write({ json: diffJson, markdown: diffMarkdown, junit: diffJunit }[format](report));
  }
}
