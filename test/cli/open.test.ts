import { expect, it } from 'vitest';
import { nfscope } from '../support/cli.ts';
import { fixture, fixtureBytes } from '../support/fixtures.ts';

const capture = fixture('v41-everyday');

it('lists when the output is no terminal, wherever the filter stands', () => {
  const listed = nfscope(['list', capture, '-Y', 'error']);
  expect(listed.stdout.trimEnd().split('\n')).toHaveLength(3);
  expect(nfscope([capture, '-Y', 'error'])).toEqual(listed);
  expect(nfscope(['-Y', 'error', '-'], { input: fixtureBytes('v41-everyday') })).toEqual(listed);
  expect(nfscope(['-Y', 'error', 'list', capture])).toEqual(listed);
});

it('gives help and status 2 without arguments, and status 0 when help is asked for', () => {
  expect(nfscope([])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^Usage: nfscope /) });
  expect(nfscope(['help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Usage: nfscope /) });
});

it.each([
  [['stast', capture], 'stast: no such command or file; did you mean "stats"?'],
  [[capture, 'stats'], 'the command comes first: nfscope stats FILE'],
  [['gone.pcap'], 'gone.pcap: no such file or directory'],
  [['-Y', 'error', 'fields'], 'fields takes no filter'],
])('explains %j in one line', (args, message) => {
  expect(nfscope(args)).toEqual({ status: 2, stdout: '', stderr: `nfscope: ${message}\n` });
});
