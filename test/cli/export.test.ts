import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { COMMAND, nfscope, scratchFolder } from '../support/cli.ts';
import { fixture, fixtureBytes } from '../support/fixtures.ts';

const CAPTURE = fixture('v41-everyday');

describe('the output file', () => {
  test.each([
    ['out', '{"xid"'],
    ['out.jsonl', '{"xid"'],
    ['out.JSON', '[\n{"xid"'],
    ['out.csv', 'time,xid'],
    ['out.parquet', 'PAR1'],
    ['out.pcapng', '\n\r\r\n'],
    ['out.perfetto.json', '{"traceEvents"'],
  ])('%s gets the format of its extension', (name, start) => {
    const cwd = scratchFolder();
    expect(nfscope(['export', CAPTURE, '-o', name], { cwd })).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(readFileSync(join(cwd, name), 'latin1').slice(0, start.length)).toBe(start);
    expect(readdirSync(cwd)).toEqual([name]);
  });

  test('is never an input, under any name', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'in.pcapng'), fixtureBytes('v41-everyday'));
    symlinkSync('in.pcapng', join(cwd, 'soft.json'));
    linkSync(join(cwd, 'in.pcapng'), join(cwd, 'hard.csv'));
    for (const rest of [
      'in.pcapng -o ./in.pcapng',
      'in.pcapng -o soft.json',
      '- -o hard.csv < in.pcapng',
      'in.pcapng >> in.pcapng',
    ]) {
      const script = `"$0" "$1" export ${rest}`;
      const { status, stderr } = spawnSync('sh', ['-c', script, process.execPath, COMMAND], { cwd, encoding: 'utf8' });
      expect([status, stderr]).toEqual([2, expect.stringContaining('is an input')]);
    }
    expect(readFileSync(join(cwd, 'in.pcapng')).equals(fixtureBytes('v41-everyday'))).toBe(true);
  });

  test('keeps its mode, and a link to it stays a link', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'real'), 'old');
    chmodSync(join(cwd, 'real'), 0o600);
    symlinkSync('real', join(cwd, 'link.csv'));
    nfscope(['export', CAPTURE, '-o', 'link.csv'], { cwd });
    expect(lstatSync(join(cwd, 'link.csv')).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(cwd, 'real'), 'utf8')).toMatch(/^time,/);
    expect(statSync(join(cwd, 'real')).mode & 0o777).toBe(0o600);
  });

  test('keeps its old contents when writing fails halfway', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'out.json'), 'old');
    const script = 'ulimit -f 8; exec "$0" "$1" export "$2" -o out.json';
    const { status, stderr } = spawnSync('sh', ['-c', script, process.execPath, COMMAND, CAPTURE], {
      cwd,
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^nfscope: cannot write to out.json: .*too large/)]);
    expect(readdirSync(cwd)).toEqual(['out.json']);
    expect(readFileSync(join(cwd, 'out.json'), 'utf8')).toBe('old');
  });

  test.each([
    ['SIGINT', 'out.csv'],
    ['SIGTERM', 'out.pcapng'],
  ])('%s leaves nothing of %s behind', async (signal, name) => {
    const cwd = scratchFolder();
    const env = { ...process.env, TMPDIR: cwd };
    const child = spawn(process.execPath, [COMMAND, 'export', '-', '-o', name], { cwd, env });
    child.stdin.on('error', () => {}).write(fixtureBytes('v41-everyday'));
    while (readdirSync(cwd).length === 0) await sleep(20);
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test.runIf(existsSync('/dev/full'))('a full disk is named as the cause', () => {
    expect(nfscope(['export', CAPTURE, '-o', '/dev/full'])).toMatchObject({
      status: 2,
      stderr: 'nfscope: cannot write to /dev/full: no space left on the device\n',
    });
  });
});

test.each([
  [['-o', 'out.pcap'], 'no format has the extension .pcap'],
  [['-o', 'missing/out.csv'], 'cannot write to missing/out.csv: no such file'],
  [['-o', '.'], 'is a directory'],
  [['--fields', 'xid,latancy', '-o', 'out.csv'], 'did you mean "latency"'],
  [['--fields', 'op,OP'], 'twice'],
  [['--fields', ','], 'at least one field'],
  [['--fields', 'op', '--format', 'pcapng'], '--fields does not apply to pcapng'],
  [['--data', '--format', 'csv'], '--data needs ndjson or json'],
  [['--format', 'json', '-Y', 'op =='], 'op =='],
])('%j is refused, and nothing is written', (args, message) => {
  const cwd = scratchFolder();
  const { status, stdout, stderr } = nfscope(['export', CAPTURE, ...args], { cwd });
  expect([status, stdout, readdirSync(cwd)]).toEqual([2, '', []]);
  expect(stderr).toContain(message);
});

test('transactions come out while the pipe is still open', async () => {
  const child = spawn(process.execPath, [COMMAND, 'export', '-', '--fields', 'xid']);
  child.stdin.write(fixtureBytes('v41-everyday'));
  let text = '';
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    text += chunk;
    if (text.split('\n').length > 73) break;
  }
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(text).toBe(nfscope(['export', CAPTURE, '--fields', 'xid']).stdout);
});

test('a reader that stops early is no error', async () => {
  const child = spawn(process.execPath, [COMMAND, 'export', fixture('job-chatty')]);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  const [errors, exit] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
  expect([errors.join(''), exit]).toEqual(['', [0, null]]);
});

test('a piped capture gives the same pcapng as its file', () => {
  const cwd = scratchFolder();
  const input = readFileSync(fixture('v41-lossy'));
  nfscope(['export', '-', '-Y', 'op == WRITE', '-o', 'a.pcapng'], { cwd, input, env: { TMPDIR: cwd } });
  nfscope(['export', fixture('v41-lossy'), '-Y', 'op == WRITE', '-o', 'b.pcapng'], { cwd });
  expect(readdirSync(cwd)).toEqual(['a.pcapng', 'b.pcapng']);
  expect(readFileSync(join(cwd, 'a.pcapng')).equals(readFileSync(join(cwd, 'b.pcapng')))).toBe(true);
});

test('an error in a copied pipe names the pipe, and not the copy', () => {
  const { status, stderr } = nfscope(['export', '-', '--format', 'pcapng'], { input: 'this is no capture\n' });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^nfscope: standard input: is text/)]);
});
