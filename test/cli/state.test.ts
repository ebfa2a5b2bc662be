import { expect, test } from 'vitest';
import { state } from '../../src/library/state.ts';
import { nfscope } from '../support/cli.ts';
import { fixture } from '../support/fixtures.ts';

const WAIT = fixture('v41-lock-wait');

test.each(['v3-lock-wait', 'v41-lock-wait'])(
  '%s gives the holder, the range, the waiter and the wait',
  async (name) => {
    const [held] = (await state(fixture(name))).state.filter(({ kind }) => kind === 'lock');
    expect(held).toMatchObject({ client: '192.0.2.11', offset: '100', length: '50' });
    expect(held.waiters).toMatchObject([{ client: '192.0.2.12', offset: '110', length: '20', outcome: 'granted' }]);
    expect(held.waiters[0].waitedUs / 1e6).toBeCloseTo(4, 1);
  },
);

test('--at gives what was held just after a frame, in 80 columns', () => {
  const lines = nfscope(['state', WAIT, '--at', '106']).stdout.split('\n');
  expect(lines.filter((line) => / lock +192/.test(line))).toEqual([expect.stringMatching(/192.0.2.11 .*50 B at 100/)]);
  expect(lines.join(' ')).toContain('192.0.2.12 waited 4.01 s for LOCK');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
});

test.each([undefined, 1])('--json is what the library gives, at frame %s', async (at) => {
  const { stdout } = nfscope(['state', WAIT, '--json', ...(at ? ['--at', String(at)] : [])]);
  expect(stdout).toBe(`${JSON.stringify(await state(WAIT, { at }), null, 2)}\n`);
});

test('a filter keeps the holders that a matching call waited for', async () => {
  const { state: entries } = await state(WAIT, { filter: 'status == DENIED' });
  expect(entries.map(({ kind, client }) => `${kind} ${client}`)).toEqual(['open 192.0.2.12', 'lock 192.0.2.11']);
});

test('a refusal names its holder in the line, the tree and JSON, even under a filter', () => {
  const text = nfscope(['list', WAIT, '--tree', '-Y', 'status in {DENIED, DELAY}']).stdout;
  expect(text).toContain('write delegation held by 192.0.2.11 since frame 79 -> DELAY');
  expect(text).toContain('Holder: 192.0.2.11, write lock (50 B at 100), since frame 97');
  const { holders } = JSON.parse(nfscope(['export', WAIT, '-Y', 'status == DENIED']).stdout);
  expect(holders).toMatchObject([{ kind: 'lock', client: '192.0.2.11', fromFrame: 97 }]);
});

test('the field state selects a stateid from its grant to its end', async () => {
  const { stateid } = (await state(WAIT)).state.find(({ kind }) => kind === 'lock');
  const { stdout } = nfscope(['export', WAIT, '-Y', `state == ${stateid}`, '--format', 'csv', '--fields', 'op,state']);
  expect(stdout.trim().split(/\r?\n/).slice(1)).toEqual(
    ['LOCK', 'LOCKU', 'FREE_STATEID'].map((op) => `${op},${stateid}`),
  );
});
