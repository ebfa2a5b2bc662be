import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { nameOf, openStored } from '../../src/capture/byte-source.ts';
import { Rereadable } from '../../src/trace/rereadable.ts';
import { scratchFolder } from '../support/cli.ts';
import { fixture } from '../support/fixtures.ts';

/** More than a spool keeps in memory. */
const LARGE = randomBytes(3 * 1024 ** 2 + 17);

function rereadable(inputs, maxBytes) {
  const captures = new Rereadable(inputs, maxBytes);
  onTestFinished(() => captures.close());
  return captures;
}

function pipeOf(...chunks) {
  return Object.assign(Readable.from(chunks), { path: 'sniffer' });
}

async function bytesOf(input) {
  const chunks = [];
  for await (const chunk of input) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

afterEach(() => vi.unstubAllEnvs());

test('a file is read again by its path', () => {
  const paths = [fixture('v41-everyday')];
  const captures = rereadable(paths);
  expect([captures.inputs, captures.again()]).toEqual([paths, paths]);
});

test('a pipe gives the same bytes at every reading, under its own name, and its copy has no name', async () => {
  const folder = scratchFolder();
  vi.stubEnv('TMPDIR', folder);
  const captures = rereadable([pipeOf(LARGE)]);
  expect((await bytesOf(captures.inputs[0])).equals(LARGE)).toBe(true);
  const [again] = captures.again();
  expect([(await bytesOf(again)).equals(LARGE), (await bytesOf(again)).equals(LARGE)]).toEqual([true, true]);
  expect([nameOf(captures.inputs[0]), nameOf(again)]).toEqual(['sniffer', 'sniffer']);
  expect(readdirSync(folder)).toEqual([]);
});

test('a second reading ends where an open pipe had come to', async () => {
  const captures = rereadable([pipeOf(Buffer.from('early'), Buffer.from(' and late'))]);
  await captures.inputs[0].next();
  const [early] = captures.again();
  await captures.inputs[0].next();
  expect(String(await bytesOf(early))).toBe('early');
  expect(String(await bytesOf(captures.again()[0]))).toBe('early and late');
});

test('a copy is not copied again, and outlasts those who borrow it', async () => {
  const captures = rereadable([pipeOf(Buffer.from('bytes'))]);
  await bytesOf(captures.inputs[0]);
  const [copy] = captures.again();
  const borrower = new Rereadable([copy]);
  expect(borrower.again()[0]).toBe(copy);
  borrower.close();
  expect(String(await bytesOf(copy))).toBe('bytes');
});

test.each([
  ['passes its limit', 2 * 1024 ** 2, '', /^the packets of sniffer were not kept: they are over 2(\.0+)? MiB$/],
  ['cannot be written', undefined, 'absent', /^the packets of sniffer were not kept: cannot write .*absent.*TMPDIR/],
])('a copy that %s fails only the second reading', async (_, maxBytes, subfolder, message) => {
  vi.stubEnv('TMPDIR', join(scratchFolder(), subfolder));
  const captures = rereadable([pipeOf(LARGE)], maxBytes);
  expect((await bytesOf(captures.inputs[0])).equals(LARGE)).toBe(true);
  expect(() => captures.again()).toThrow(message);
});

test('a second reading says why if the copy is given up meanwhile', async () => {
  const captures = rereadable([pipeOf(Buffer.from('fits'), Buffer.from('too much'))], 4);
  await captures.inputs[0].next();
  const [again] = captures.again();
  await captures.inputs[0].next();
  await expect(bytesOf(again)).rejects.toThrow('they are over 4 B');
});

test('the first reading can be ended while the pipe is silent, and the copy stays', async () => {
  const [silent, end] = [new PassThrough(), vi.fn(async () => ({ done: true }))];
  const chunks = silent[Symbol.asyncIterator]();
  const captures = rereadable([{ [Symbol.asyncIterator]: () => ({ next: () => chunks.next(), return: end }) }]);
  const source = await openStored(captures.inputs[0]);
  silent.write('bytes');
  await source.read(Buffer.alloc(16), 0);
  void source.read(Buffer.alloc(16), 0);
  source.close();
  expect(end).toHaveBeenCalled();
  expect(String(await bytesOf(captures.again()[0]))).toBe('bytes');
});

test('standard input cannot be named twice', () => {
  expect(() => new Rereadable(['-', '-'])).toThrow('standard input can be read only once');
});
