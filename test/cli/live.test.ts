import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { COMMAND, nfscope, scratchFolder } from '../support/cli.ts';
import { firstFrames, fixtureBytes } from '../support/fixtures.ts';

/** It ends ten seconds into the wait for the reply to frame 115. */
const HUNG = firstFrames(fixtureBytes('v42-frozen'), 125);

/** The command on a pipe that stays open. */
function watching(args, options) {
  const child = spawn(process.execPath, [COMMAND, ...args], options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  child.stdin.on('error', () => {}).write(HUNG);
  return {
    shows: (pattern, name = 'stdout') => expect.poll(() => output[name], { timeout: 30_000 }).toMatch(pattern),
    /** `withSniffer` also closes the pipe, as the same key does by ending tcpdump. */
    async interrupt(withSniffer = false) {
      child.kill('SIGINT');
      if (withSniffer) child.stdin.end();
      const [status] = await once(child, 'close');
      return { status, ...output };
    },
  };
}

test('list shows a call that waits, with its age', async () => {
  const command = watching(['list', '-']);
  await command.shows(/115 .* OPEN "\/late".* -> waiting 1\d\.\d s/);
  expect(await command.interrupt()).toMatchObject({ status: 0, stderr: '' });
});

test.each([false, true])(
  'diagnose finds a hang while it lasts, and Ctrl-C gives the verdict (%#)',
  async (withSniffer) => {
    const command = watching(['diagnose', '-', '--json', '--fail-on', 'error']);
    await command.shows(/unanswered-calls/, 'stderr');
    const { status, stdout } = await command.interrupt(withSniffer);
    expect([status, JSON.parse(stdout)]).toMatchObject([1, { verdict: 'trouble', transactions: 54 }]);
  },
);

test('stats prints rows while nothing comes, and in the end they hold every call once', async () => {
  const command = watching(['stats', '-', '--interval', '1s', '--csv']);
  await command.shows(/^12,/m);
  const [heading, ...rows] = (await command.interrupt()).stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => Number(row[heading.indexOf(name)]));
  expect(column('start')).toEqual(rows.map((_, index) => index));
  expect(column('count').reduce((sum, count) => sum + count)).toBe(54);
  expect(column('inFlight')[3]).toBe(1);
});

test('Ctrl-C completes the pcapng of a live capture', async () => {
  const cwd = scratchFolder();
  const command = watching(['export', '-', '-o', 'live.pcapng'], { cwd, env: { ...process.env, TMPDIR: cwd } });
  await expect.poll(() => readdirSync(cwd), { timeout: 30_000 }).toHaveLength(1);
  // Nothing shows when the pipe has been silent for long enough to count as live.
  await sleep(3000);
  expect(await command.interrupt()).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(cwd)).toEqual(['live.pcapng']);
  expect(JSON.parse(nfscope(['info', 'live.pcapng', '--json'], { cwd }).stdout).transactions).toBe(54);
});
