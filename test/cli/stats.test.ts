import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { nfscope } from '../support/cli.ts';
import { lookups } from '../support/export.ts';
import { expectedRows, fixture } from '../support/fixtures.ts';
import { compoundCall, compoundReply, record } from '../support/messages.ts';
import { Wire } from '../support/wire.ts';

const JOB = fixture('job-baseline');
const json = (args, options) => JSON.parse(nfscope(['stats', '--json', ...args], options).stdout);

test('the figures for OPEN are those computed from the expected latencies', () => {
  const latencies = expectedRows('job-baseline')
    .filter(({ ops }) => ops.split(',').includes('OPEN'))
    .map((row) => Number(row.latency_us))
    .sort((a, b) => a - b);
  const { count, latencyUs } = json([JOB]).rows.find(({ key }) => key === 'OPEN');
  expect(count).toBe(120);
  expect(latencyUs).toMatchObject({ min: latencies[0], p50: (latencies[59] + latencies[60]) / 2, max: latencies[119] });
  expect(latencyUs.mean).toBeCloseTo(latencies.reduce((sum, each) => sum + each) / 120, 2);
});

test('CSV has the numbers of the JSON', () => {
  const [header, first] = nfscope(['stats', JOB, '--csv', '--by', 'op,uid'])
    .stdout.split('\n')
    .map((line) => line.split(','));
  const { keys, latencyUs, count, timeShare } = json([JOB, '--by', 'op', '--by', 'uid']).rows[0];
  const cells = Object.fromEntries(header.map((name, index) => [name, Number(first[index])]));
  expect(cells).toMatchObject({ uid: keys.uid, count, timeShare, p99Us: latencyUs.p99 });
});

test('an operation is counted where it fails, and those after it as not executed', () => {
  const wire = new Wire();
  const connection = wire.connect();
  for (const status of ['NFS4ERR_STALE', 0, 0]) connection.compound([{ op: 'PUTFH', status }, { op: 'READLINK' }]);
  const { rows, operations } = json(['-'], { input: wire.pcap() });
  expect(rows).toMatchObject([{ key: 'READLINK', count: 3, errors: 1 }]);
  expect(operations).toEqual([
    { op: 'PUTFH', count: 3, executed: 3, errors: 1 },
    { op: 'READLINK', count: 3, executed: 2, errors: 0 },
  ]);
});

test('the slowest call is split into sending, waiting and receiving', () => {
  const wire = new Wire();
  const connection = wire.connect();
  const ops = [{ op: 'PUTROOTFH' }, { op: 'READLINK' }];
  for (const latency of [1, 5, 2, 3]) connection.compound(ops, { latency });
  for (const [end, message, pause] of [
    [connection.client, compoundCall(7, ops), 2],
    [connection.server, compoundReply(7, ops), 3],
  ]) {
    end.write(record(message).subarray(0, 40));
    wire.wait(pause);
    end.write(record(message).subarray(40));
    wire.wait(10);
  }
  expect(json(['-', '--slowest', '2'], { input: wire.pcap() }).slowest).toMatchObject([
    { xid: '0x00000007', path: '/', latencyUs: 13_000, sendUs: 2000, waitUs: 10_000, receiveUs: 3000 },
    { latencyUs: 5000 },
  ]);
});

test.each([50, 80, 140])('every view fits %i columns, and a pipe gets no colour', (columns) => {
  const views = ['--by', 'compound,connection', '--ops', '--interval', '1s', '--slowest', '3'];
  for (const args of [[], views, ['--histogram']]) {
    const { stdout } = nfscope(['stats', fixture('v41-server-restart'), ...args], { env: { COLUMNS: `${columns}` } });
    const widest = Math.max(...stdout.split('\n').map((line) => line.length));
    expect(widest).toBeLessThanOrEqual(columns);
    expect(widest).toBeGreaterThan(columns * 0.75);
    expect(stdout).not.toContain('\x1b');
  }
});

test('file names are escaped, and wide or long ones keep the table in line', () => {
  const { stdout } = nfscope(['stats', '-', '--by', 'path'], {
    input: lookups(['\x1b[2J', '報告書', '長'.repeat(70)]),
  });
  const lines = stdout.split('\n');
  expect(stdout).toContain('/\\x1b[2J');
  expect(stdout.match(/長/g)).toHaveLength(70);
  expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(80);
  expect(stringWidth(lines.find((line) => line.includes('報')))).toBe(
    lines.find((line) => line.includes('[2J')).length,
  );
});

test.each([
  [['--by', 'file'], 'The keys are op, compound'],
  [['--top', '-1'], 'whole number'],
  [['--interval', '0s'], '1us or more'],
  [['--csv', '--ops', '--slowest', '3'], 'CSV holds one table'],
])('%j is refused with the reason', (args, reason) => {
  expect(nfscope(['stats', JOB, ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});
