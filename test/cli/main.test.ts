import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, nfscope, scratchFolder } from '../support/cli.ts';
import { fixture, fixtureBytes } from '../support/fixtures.ts';

const EVERYDAY = fixture('v41-everyday');

test('list prints a line for each transaction', () => {
  const { status, stdout, stderr } = nfscope(['list', EVERYDAY]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout.trimEnd().split('\n')).toHaveLength(73);
  expect(stdout).toContain('OPEN "/projects/report/draft.txt" create, write -> OK 3.69 ms');
});

test('names from the capture reach the terminal as text', () => {
  const { stdout } = nfscope(['list', '--tree', EVERYDAY]);
  expect(stdout).toContain('tab\\tand\\x1b[31mescape');
  expect(stdout).toContain('latin1-\\xe9');
  expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test('standard input reads like a file', () => {
  expect(nfscope(['list', '-'], { input: fixtureBytes('v41-everyday') }).stdout).toBe(
    nfscope(['list', EVERYDAY]).stdout,
  );
});

test.each([
  ['missing', null, 'no such file'],
  ['empty', '', 'is empty'],
  ['notes.txt', 'just some words\n', 'is text, not a pcap'],
])('the file %s gets one line and exit status 2', (name, contents, cause) => {
  const path = join(scratchFolder(), name);
  if (contents !== null) writeFileSync(path, contents);
  const { status, stdout, stderr } = nfscope(['list', path]);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(new RegExp(`^nfscope: .*${name}.*${cause}.*\n$`));
});

test('a closed pipe ends it quietly', () => {
  const script = 'set -o pipefail; "$0" "$1" list --tree "$2" | head -1';
  const { status, stdout, stderr } = spawnSync(
    'bash',
    ['-c', script, process.execPath, COMMAND, fixture('job-chatty')],
    { encoding: 'utf8' },
  );
  expect({ status, stderr, lines: stdout.split('\n').length }).toEqual({ status: 0, stderr: '', lines: 2 });
});

test('a mistake in a filter is shown under its place', () => {
  expect(nfscope(['list', EVERYDAY, '-Y', 'latancy > 1ms'])).toEqual({
    status: 2,
    stdout: '',
    stderr: 'nfscope: unknown field "latancy"; did you mean "latency"?\n  latancy > 1ms\n  ^^^^^^^\n',
  });
});

test('a filter that matches nothing says so', () => {
  const { status, stdout, stderr } = nfscope(['list', EVERYDAY, '--filter', 'uid == 7']);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  expect(stderr).toContain('matches none of the 73 transactions');
});

test('a filter on paths works for a command that needs none itself', () => {
  expect(JSON.parse(nfscope(['info', '--json', EVERYDAY, '-Y', 'path contains "data.bin"']).stdout).transactions).toBe(
    8,
  );
});

test('an unknown option is a usage error', () => {
  expect(nfscope(['list', EVERYDAY, '--tre'])).toMatchObject({ status: 2, stderr: expect.stringContaining('--tree') });
});

test('fields lists names with their types and meanings', () => {
  expect(nfscope(['fields', 'latency']).stdout).toMatch(/^latency +duration +From the call/);
  expect(nfscope(['fields', 'write.stable']).stdout).toContain('values: UNSTABLE DATA_SYNC FILE_SYNC');
  expect(nfscope(['fields', 'latancy'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did you mean "latency"'),
  });
});
