import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import pcapParser from 'pcap-parser';
import { describe, expect, test } from 'vitest';
import {
  classicPcap,
  listed,
  pack,
  pcapng,
  pcapngBlocks,
  piecesOf,
  readFrames,
  saved,
  snoop,
  xz,
  zstd,
} from '../support/containers.ts';
import { FIXTURES, fixtureBytes } from '../support/fixtures.ts';
import { readAll } from '../support/read.ts';
import { conversation } from '../support/traffic.ts';
import { pcapOf, START_SECONDS } from '../support/wire.ts';

const { frames } = conversation();
const plain = pcapOf(frames);
const [front, back] = [frames.slice(0, 9), frames.slice(9)];
const thirds = (compress, between = Buffer.alloc(0)) =>
  Buffer.concat(piecesOf(plain, Math.ceil(plain.length / 3)).flatMap((piece) => [compress(piece), between]));
const ng = pcapngBlocks();

const SAVED_AS = {
  'big-endian pcap': classicPcap(frames, { little: false }),
  'nanosecond pcap': classicPcap(frames, { nano: true }),
  'big-endian nanosecond pcap': classicPcap(frames, { nano: true, little: false }),
  'modified pcap': classicPcap(frames, { modified: true }),
  'pcap whose packets exceed its snap length': classicPcap(frames, { snapLength: 96 }),
  'pcap whose packets exceed their original length': pcapOf(frames.map((frame) => ({ ...frame, wireLength: 20 }))),
  'two kinds of pcap joined with cat': Buffer.concat([pcapOf(front), classicPcap(back, { little: false, nano: true })]),
  snoop: snoop(frames),
  pcapng: pcapng(frames),
  'pcapng sections of both byte orders': Buffer.concat([pcapng(front, false), pcapng(back)]),
  'pcapng with obsolete and unknown blocks': Buffer.concat([
    pcapng([]),
    ...frames.flatMap((frame) => [ng.obsolete(frame), ng.block(0xbad, Buffer.alloc(9))]),
  ]),
  gzip: gzipSync(plain),
  'gzip twice over': gzipSync(gzipSync(plain)),
  'gzip members joined': thirds(gzipSync),
  'gzip padded with zeros': Buffer.concat([gzipSync(plain), Buffer.alloc(100)]),
  zstd: zstd(plain),
  'zstd frames joined': thirds(zstd),
  'zstd with skippable frames': thirds(zstd, pack(true, [4, 0x184d2a50], [4, 4], [4, 0])),
  xz: xz(plain),
  'xz streams joined': thirds(xz),
  'xz streams with padding': thirds(xz, Buffer.alloc(8)),
  'pcapng in xz': xz(pcapng(frames)),
};

describe.each(Object.entries(SAVED_AS))('%s', (_, bytes) => {
  test('gives the same frames whatever its name', async () => {
    const result = await readFrames(saved({ 'capture.txt': bytes }));
    expect(result.warnings).toEqual([]);
    expect(listed(result.frames)).toEqual(listed(frames));
  });

  test('gives the same frames from a pipe, a few bytes at a time', async () => {
    const result = await readFrames(Readable.from(piecesOf(bytes, 13)));
    expect(result.warnings).toEqual([]);
    expect(listed(result.frames)).toEqual(listed(frames));
  });
});

test('an xz stream may hold the bytes of another', async () => {
  const inner = [{ micros: 0, bytes: xz(Buffer.from('YZ')) }, ...frames];
  expect(listed((await readFrames(xz(pcapOf(inner)))).frames)).toEqual(listed(inner));
});

describe('pcapng', () => {
  const [frame] = frames;
  const start = BigInt(START_SECONDS);

  test.each([
    ['nanoseconds', [ng.option(9, 1, 9)], start * 10n ** 9n + 123_456_789n, [START_SECONDS, 123_456_789]],
    ['milliseconds', [ng.option(9, 1, 3)], start * 1000n + 250n, [START_SECONDS, 250e6]],
    ['powers of two', [ng.option(9, 1, 0x80 | 10)], start * 1024n + 512n, [START_SECONDS, 500e6]],
    [
      'picoseconds after an offset',
      [ng.option(9, 1, 12), ng.option(14, 8, start)],
      10n ** 12n + 7000n,
      [START_SECONDS + 1, 7],
    ],
    ['a negative offset', [ng.option(14, 8, -3600)], start * 10n ** 6n, [START_SECONDS - 3600, 0]],
  ])('each interface has its own clock: %s', async (_, options, ticks, time) => {
    const file = Buffer.concat([pcapng([]), ng.interface(1, ...options), ng.packet(frame, 1, ticks), ng.packet(frame)]);
    expect((await readFrames(file)).times).toEqual([time, [START_SECONDS, 0]]);
  });

  test('simple packets are read, and give no latency since they have no time', async () => {
    const { transactions, report } = await readAll(Buffer.concat([pcapng([]), ...frames.map(ng.simple)]));
    expect(transactions.map(({ status, latencyUs }) => [status, latencyUs])).toEqual(
      new Array(4).fill(['NFS3_OK', null]),
    );
    expect(report.start).toBeNull();
  });

  test("the sniffer's running count of drops is taken once", async () => {
    const statistics = (count) => ng.block(5, [4, 0], [8, 0], ng.option(5, 8, count));
    const { files } = await readFrames(Buffer.concat([pcapng(frames), statistics(3), statistics(8)]));
    expect(files[0].dropped).toBe(8);
  });
});

test.each(FIXTURES.filter((name) => fixtureBytes(name).readUInt32LE(0) === 0xa1b2c3d4))(
  'pcap-parser finds the same frames in %s',
  async (name) => {
    const theirs = [];
    const parser = pcapParser.parse(Readable.from(piecesOf(fixtureBytes(name), 65536)));
    parser.on('packet', ({ header, data }) => {
      theirs.push({
        micros: (header.timestampSeconds - START_SECONDS) * 1e6 + header.timestampMicroseconds,
        bytes: data,
      });
    });
    await new Promise((resolve, reject) => parser.on('end', resolve).on('error', reject));
    expect(theirs.length).toBeGreaterThan(20);
    expect(listed((await readFrames(fixtureBytes(name))).frames)).toEqual(listed(theirs));
  },
);
