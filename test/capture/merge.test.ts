import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { listed, pcapng, readFrames, saved, snoop, xz, zstd } from '../support/containers.ts';
import { filler } from '../support/traffic.ts';
import { pcapOf } from '../support/wire.ts';

const frames = Array.from({ length: 1200 }, (_, index) => ({ micros: index * 7, bytes: filler(60 + (index % 300)) }));

function files(count, pick, save = pcapOf) {
  const parts = Array.from({ length: count }, (_, file) => [
    `ring.pcap${file}`,
    save(
      frames.filter((_, index) => pick(index) === file),
      file,
    ),
  ]);
  return saved(Object.fromEntries(parts));
}

test('a ring of hundreds of files that has wrapped is read in time order', async () => {
  const paths = files(400, (index) => (Math.floor(index / 3) + 150) % 400).sort();
  expect(listed((await readFrames(paths)).frames)).toEqual(listed(frames));
});

test('a hundred files that overlap in time are interleaved', async () => {
  const paths = files(100, (index) => (index * 37) % 100).reverse();
  expect(listed((await readFrames(paths)).frames)).toEqual(listed(frames));
});

test('files of every kind, several of them xz, are read side by side', async () => {
  const packed = (compress) => (part) => compress(pcapOf(part));
  const kinds = [packed(xz), packed(xz), packed(xz), packed(zstd), packed(gzipSync), pcapng, snoop];
  const paths = files(
    kinds.length,
    (index) => index % kinds.length,
    (part, file) => kinds[file](part),
  );
  expect(listed((await readFrames(paths)).frames)).toEqual(listed(frames));
});

test('files that begin at the same instant are taken in the order of their numbers', async () => {
  const at = (text) => pcapOf([{ micros: 0, bytes: Buffer.from(text) }]);
  const result = await readFrames(saved({ 'a.pcap10': at('ten'), 'a.pcap9': at('nine') }));
  expect(result.frames.map(({ bytes }) => String(bytes))).toEqual(['nine', 'ten']);
});

test('an empty file among others is a warning, and a file without packets is not', async () => {
  const result = await readFrames(saved({ empty: '', header: pcapOf([]), whole: pcapOf(frames) }));
  expect(result.frames).toHaveLength(frames.length);
  expect(result.warnings).toEqual([expect.stringMatching(/empty: the file is empty$/)]);
});

test('a damaged file among others is warned of once', async () => {
  const result = await readFrames(
    saved({ cut: pcapOf(frames.slice(0, 2)).subarray(0, -5), rest: pcapOf(frames.slice(2)) }),
  );
  expect(listed(result.frames)).toEqual(listed(frames.toSpliced(1, 1)));
  expect(result.warnings).toHaveLength(1);
});
