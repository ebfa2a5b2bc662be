import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nfscope, scratchFolder } from '../support/cli.ts';
import { writeTrial } from '../support/trials.ts';

/** Just past the limits of 65,536, unless NFSCOPE_TRIAL_SIZE asks for more. */
const MANY = Number(process.env.NFSCOPE_TRIAL_SIZE ?? 75_000);

function run(command, trial, count) {
  const path = join(scratchFolder(), 'trial.pcap');
  writeTrial(trial, count, path);
  const { status, stdout } = nfscope([...command, path], { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  expect(status).toBe(0);
  return JSON.parse(stdout);
}

test.each([
  ['short connections', 0, null],
  ['short connections with one xid', 0, null],
  ['connections left open', 0, 'idle connections were forgotten'],
  ['connections left open and unanswered', MANY, 'idle connections were forgotten'],
  ['unanswered calls', MANY, 'calls were given up'],
  ['unanswered calls with one xid', MANY, 'calls were given up'],
  ['unanswered calls in fragments', MANY, 'calls were given up'],
])('very many %s are all counted in a 512 MiB heap', { timeout: 600_000 }, (trial, unansweredCalls, note) => {
  expect(run(['info', '--json'], trial, MANY)).toMatchObject({
    transactions: MANY,
    completeness: { unansweredCalls, repliesWithoutCall: 0, problems: {} },
    notes: note ? expect.arrayContaining([expect.stringContaining(note)]) : [],
  });
});

test('a record of 100,000 fragments is put together', () => {
  expect(run(['export'], 'fragments of one record', 100_000)).toMatchObject({
    op: 'WRITE',
    status: 'NFS3_OK',
    problems: [],
  });
});

test.each(['entries of one READDIR', 'entries of one READDIR in fragments'])('100,000 %s are decoded', (trial) => {
  const { ops, problems } = run(['export'], trial, 100_000);
  expect(problems).toEqual([]);
  expect(ops[1].result.reply.entries).toHaveLength(100_000);
});

test('a record over the limit keeps its head and its reply', () => {
  const { call, reply, problems } = run(['export'], 'words of one record', 9_000_000);
  expect(call.bytes).toBeGreaterThan(36_000_000);
  expect(reply).not.toBeNull();
  expect(problems).toContainEqual(expect.objectContaining({ in: 'call', kind: 'limit' }));
});
