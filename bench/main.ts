// npm run bench -- [--runs N] [--only PATTERN] [--no-tshark] [CAPTURE...]: times nfscope and tshark side by side.
import { spawnSync } from 'node:child_process';
import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { hasPseudoTerminal } from '../scripts/emulation/pseudo-terminal.ts';
import { formatBytes } from '../src/text/units.ts';
import { repeatFixture } from './captures.ts';
import { type Crowd, writeCrowd } from './crowd.ts';
import { here, type Job, jobsFor, nfscope, TRANSPORTS, transportJobs } from './jobs.ts';
import { type Measurement, measure } from './measure.ts';
import { firstRowsRow, measureUi, scrollRow, uiFigureRows } from './ui.ts';

const BUILT_BYTES = 200 * 1024 * 1024;
const CROWDS: Readonly<Record<string, Crowd>> = {
  closed: { connections: 200_000, clientHosts: 200, closes: true },
  open: { connections: 200_000, clientHosts: 200, closes: false },
  hosts: { connections: 200_000, clientHosts: 200_000, closes: false },
  unanswered: { connections: 200_000, clientHosts: 200, closes: false, isUnanswered: true },
};
const CROWD_JOBS: readonly string[] = ['stats', 'diagnose', 'report', 'state', 'files', 'export'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    'no-tshark': { type: 'boolean' },
    'scroll-seconds': { type: 'string', default: '30' },
  },
});
const runs = Math.max(Number(values.runs) || 1, 1);
const tsharkVersion = values['no-tshark']
  ? undefined
  : spawnSync('tshark', ['--version'], { encoding: 'utf8' }).stdout?.match(/\d+\.\d+\.\d+/)?.[0];

function printRow(name: string, cells: readonly string[], remark: string): void {
  console.log(`  ${name.padEnd(24)}${cells.map((cell) => cell.padStart(11)).join('')}  ${remark}`.trimEnd());
}

/** Those that --only asks for, and the yardsticks that they stand beside. */
function chosen(jobs: readonly Job[]): Job[] {
  const asked = jobs.filter(({ name, isYardstick }) => !isYardstick && name.match(values.only));
  const isNeeded = ({ name, command, isYardstick }: Job): boolean =>
    isYardstick === true && asked.some(({ beside }) => beside === name) && (command[0] !== 'tshark' || !!tsharkVersion);
  return jobs.filter((job) => asked.includes(job) || isNeeded(job));
}

/** Brings the file into the page cache, and gives its size. */
async function readThrough(path: string): Promise<number> {
  let size = 0;
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 22 })) size += chunk.length;
  return size;
}

/** `build` writes the capture, if a job is chosen. */
async function compare(capture: string, all: readonly Job[], build?: () => void): Promise<void> {
  const jobs = chosen(all);
  if (jobs.length === 0) return;
  build?.();
  const size = await readThrough(capture);
  console.log(`\n${basename(capture)}, ${formatBytes(size)}`);
  printRow('', ['throughput', 'time', 'spread', 'memory', 'runs'], 'speed');
  const results = await measure(
    jobs.map(({ command }) => command),
    runs,
  );
  for (const [index, { name, beside }] of jobs.entries()) {
    const { seconds, spread, peakMiB, runs: count } = results[index] as Measurement;
    const other = results[jobs.findIndex((job) => job.name === beside)];
    const cells = [
      `${(size / 2 ** 20 / seconds).toFixed(0)} MiB/s`,
      `${seconds.toFixed(2)} s`,
      `${(spread * 100).toFixed(0)}%`,
      peakMiB === null ? '-' : `${peakMiB.toFixed(0)} MiB`,
      String(count),
    ];
    printRow(name, cells, other ? `${(other.seconds / seconds).toFixed(2)}x ${beside}` : '');
  }
  if (build) rmSync(capture);
}

async function timeUi(capture: string): Promise<void> {
  const jobs: Record<string, () => Promise<[string, string][]>> = {
    'ui: first rows': async () => [await firstRowsRow(capture, runs)],
    'ui: keys': async () => uiFigureRows(await measureUi(capture)),
    'ui: scrolling': async () => [await scrollRow(capture, Number(values['scroll-seconds']) || 1)],
  };
  const asked = Object.entries(jobs).filter(([name]) => name.match(values.only));
  if (asked.length === 0 || !hasPseudoTerminal()) return;
  console.log('  terminal UI at 200x50');
  for (const [, job] of asked) for (const [label, value] of await job()) console.log(`    ${label.padEnd(28)}${value}`);
}

function repeated(fixture: string, path: string): string {
  repeatFixture(new URL(`../fixtures/${fixture}`, import.meta.url), BUILT_BYTES, path);
  return path;
}

console.log(
  `Node ${process.version}, tshark ${tsharkVersion ?? 'not run'}, ${availableParallelism()} cores of ${cpus()[0]?.model}`,
);
const scratch = mkdtempSync(join(tmpdir(), 'nfscope-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
// The reader has had enough, as `head` does.
process.stdout.on('error', () => process.exit());
try {
  const captures = positionals.map((path) => resolve(process.env.INIT_CWD ?? '.', path));
  if (captures.length === 0) {
    captures.push(repeated('job-chatty/capture.pcap.gz', join(scratch, 'metadata.pcap')));
    captures.push(repeated('v41-everyday/capture.pcap', join(scratch, 'data.pcap')));
  }
  for (const capture of captures) {
    await compare(capture, jobsFor(capture));
    await timeUi(capture);
  }
  for (const transport of TRANSPORTS) {
    const path = join(scratch, `${transport.name}.pcap`);
    await compare(path, transportJobs(path, transport), () => repeated(transport.fixture, path));
  }
  for (const [name, crowd] of Object.entries(CROWDS)) {
    const path = join(scratch, `${name}-connections.pcap`);
    const jobs = CROWD_JOBS.map((job) => ({ name: `${name}: ${job}`, command: nfscope(job, path) }));
    await compare(path, jobs, () => writeCrowd(path, crowd));
  }
  const small = here('../fixtures/v41-everyday/capture.pcap');
  const smallJobs = jobsFor(small).filter(({ name, isYardstick }) => name === 'stats' || isYardstick);
  await compare(small, smallJobs);
} catch (error) {
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 2;
}
