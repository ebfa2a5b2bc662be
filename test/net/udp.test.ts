import { describe, expect, test } from 'vitest';
import { piecesOf } from '../support/containers.ts';
import { words } from '../support/messages.ts';
import { readAll } from '../support/read.ts';
import {
  CLIENT,
  delayed,
  filler,
  getattr,
  outline,
  read,
  readWire,
  SERVER,
  snapped,
  without,
  write,
} from '../support/traffic.ts';
import { pcapOf, Wire } from '../support/wire.ts';

function exchange(wire, [call, reply], replier = SERVER) {
  wire.datagram(CLIENT, SERVER, call);
  wire.wait(1).datagram(replier, CLIENT, reply);
  return wire;
}

function fragments({ micros, bytes }) {
  return piecesOf(bytes.subarray(34), 1480).map((piece, at, all) => {
    const headers = Buffer.from(bytes.subarray(0, 34));
    headers.writeUInt16BE(20 + piece.length, 16);
    headers.writeUInt16BE(at * 185 + (at < all.length - 1 ? 0x2000 : 0), 20);
    return { micros, bytes: Buffer.concat([headers, piece]) };
  });
}

describe('datagrams in fragments', () => {
  const parts = exchange(exchange(new Wire(), write(1, filler(8192))), read(2, filler(8192))).frames.map(fragments);
  const frames = parts.flat();

  test.each([
    ['in order', frames, ['1 WRITE 1000', '2 READ 1000']],
    ['last first', parts.flatMap((each) => each.toReversed()), ['1 WRITE 1000', '2 READ 1000']],
    ['each twice', frames.flatMap((frame) => [frame, frame]), ['1 WRITE 1000', '2 READ 1000']],
    ['cut by a snap length', snapped(frames, 200), ['1 WRITE 1000 damaged', '2 READ 1000 damaged']],
    [
      'lacking a middle one',
      without(frames, parts[0][2], parts[3][2]),
      ['1 WRITE 1000 damaged', '2 READ 1000 damaged'],
    ],
    ['lacking the last', without(frames, parts[0].at(-1)), ['1 WRITE null damaged', '2 READ 1000']],
  ])('%s', async (_, captured, expected) => {
    const { lines, report } = await readWire(captured);
    expect(lines).toEqual(expected);
    expect(report.unreadableDatagrams).toBe(0);
  });

  test('lacking the first are counted', async () => {
    const { lines, report } = await readWire(without(frames, parts[3][0]));
    expect(lines).toEqual(['1 WRITE 1000', '2 READ no-reply']);
    expect(report.unreadableDatagrams).toBe(1);
  });
});

test('a server may answer from another of its addresses', async () => {
  expect((await readWire(exchange(new Wire(), getattr(1), '192.0.2.2:2049').frames)).lines).toEqual(['1 GETATTR 1000']);
});

test('a call sent again is timed from its first copy, and its second reply is a duplicate', async () => {
  const wire = new Wire();
  wire.datagram(CLIENT, SERVER, getattr(1)[0]);
  exchange(wire.wait(1100), getattr(1)).wait(5).datagram(SERVER, CLIENT, getattr(1)[1]);
  expect((await readWire(wire.frames)).lines).toEqual(['1 GETATTR 1101000 resent:1 again:1']);
});

test('copies that come after thousands of other calls make no new transaction', async () => {
  const wire = new Wire();
  for (let xid = 1; xid <= 9000; xid++) exchange(wire, getattr(xid));
  const { transactions, report } = await readWire(exchange(wire, getattr(1)).frames);
  expect(transactions).toHaveLength(9000);
  expect(report.lateRepeats).toBe(2);
});

test("a second sniffer's copies are no retransmissions, whatever its clock says", async () => {
  const { frames } = exchange(new Wire(), getattr(1));
  const { transactions, report } = await readAll([pcapOf(frames), pcapOf(delayed(frames, 3e6))]);
  expect(transactions.map(outline)).toEqual(['1 GETATTR 1000']);
  expect(report.duplicates).toBe(2);
});

test('a datagram of another protocol that looks like a reply is no transaction', async () => {
  const wire = new Wire();
  wire.datagram('192.0.2.5:5000', '192.0.2.6:6000', words(77, 1, 0, 0, 0, 0, 0));
  const { lines, report } = await readWire(wire.frames);
  expect(lines).toEqual([]);
  expect(report.otherFrames).toEqual(new Map([['UDP port 5000', 1]]));
});

test.each([4789, 8472, 6081, 4791])('a client on port %i is not taken for a tunnel or for RDMA', async (port) => {
  const wire = new Wire();
  const [call, reply] = getattr(0x08000001);
  wire.datagram(`192.0.2.11:${port}`, SERVER, call);
  wire.wait(1).datagram(SERVER, `192.0.2.11:${port}`, reply);
  expect((await readWire(wire.frames)).lines).toEqual([`${0x08000001} GETATTR 1000`]);
});
