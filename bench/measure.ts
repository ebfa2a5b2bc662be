import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

export interface Measurement {
  /** The median of the runs. */
  readonly seconds: number;
  /** The largest of the runs; null where there is no /proc. */
  readonly peakMiB: number | null;
  readonly runs: number;
}

const POLL_MS = 10;
/** A command is not run again once its runs have taken this long. */
const ENOUGH_SECONDS = 45;

function peakKiB(pid: number | undefined): number {
  try {
    return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

async function runOnce([command, ...args]: readonly string[]): Promise<{ seconds: number; peak: number }> {
  const began = performance.now();
  const child = spawn(command as string, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  let errors = '';
  let peak = 0;
  child.stderr.on('data', (chunk: Buffer) => {
    errors += chunk;
  });
  const poll = setInterval(() => {
    peak = Math.max(peak, peakKiB(child.pid));
  }, POLL_MS);
  const [status] = await once(child, 'close').finally(() => clearInterval(poll));
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with status ${status}: ${errors}`);
  return { seconds: (performance.now() - began) / 1000, peak };
}

/** Times a whole process, from start to exit, with its output thrown away. */
export async function measure(command: readonly string[], runs: number): Promise<Measurement> {
  const times: number[] = [];
  let peak = 0;
  while (times.length < runs && times.reduce((sum, time) => sum + time, 0) < ENOUGH_SECONDS) {
    const run = await runOnce(command);
    times.push(run.seconds);
    peak = Math.max(peak, run.peak);
  }
  const seconds = times.sort((a, b) => a - b)[times.length >> 1] as number;
  return { seconds, peakMiB: peak > 0 ? peak / 1024 : null, runs: times.length };
}
