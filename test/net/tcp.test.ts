import { describe, expect, test } from 'vitest';
import { MAX_HELD_BYTES } from '../../src/net/tcp-stream.ts';
import { record } from '../support/messages.ts';
import { readAll } from '../support/read.ts';
import {
  CONVERSATION,
  conversation,
  delayed,
  filler,
  getattr,
  HEADERS,
  isToServer,
  outline,
  read,
  readWire,
  snapped,
  without,
  write,
} from '../support/traffic.ts';
import { ACK, FIN, pcapOf, RST, SYN, Wire } from '../support/wire.ts';

const CLEAN = { gaps: 0, skippedBytes: 0, duplicates: 0, retransmissions: 0 };

/** Exchanges from xid 100 on, a tenth of a second apart. */
function carryOn(connection, count) {
  for (let xid = 100; xid < 100 + count; xid++) {
    connection.wire.wait(100);
    connection.exchange(...getattr(xid));
  }
  return Array.from({ length: count }, (_, index) => `${100 + index} GETATTR 1000`);
}

test.each([
  ['on any port', { server: '192.0.2.1:31337' }],
  ['across the wrap of sequence numbers', { clientSequence: 2 ** 32 - 3000, serverSequence: 2 ** 31 - 3000 }],
  ['in segments of one byte', { mss: 1 }],
  ['without the handshake', { handshake: false }],
  ['without the handshake, in segments of three bytes', { handshake: false, mss: 3 }],
])('a conversation is read %s', async (_, options) => {
  expect(await readWire(conversation(options).frames)).toMatchObject({ lines: CONVERSATION, report: CLEAN });
});

describe('holes', () => {
  test('a snap length inside file data costs neither the head nor the next record', async () => {
    const { lines, transactions } = await readWire(snapped(conversation().frames, 200));
    expect(lines).toEqual(['1 GETATTR 1000', '2 WRITE 1000 damaged', '3 READ 1000 damaged', '4 GETATTR 1000']);
    expect(transactions).toMatchObject([{}, { bytesWritten: 5000 }, { bytesRead: 5000 }, {}]);
  });

  test.each([12, 16, 28, 30])('%i bytes of each segment still pair and time every call', async (kept) => {
    for (const handshake of [true, false]) {
      const { transactions } = await readWire(snapped(conversation({ handshake }).frames, HEADERS + kept));
      expect(transactions.map(({ xid, latencyUs }) => [xid, latencyUs])).toEqual(
        [1, 2, 3, 4].map((xid) => [xid, 1000]),
      );
    }
  });

  test('a dropped packet inside a record loses neither it nor one that shares its last segment', async () => {
    const wire = new Wire();
    const { client, server } = wire.connect();
    const pairs = [write(1, filler(5000)), getattr(2)];
    const sent = client.write(Buffer.concat(pairs.map(([call]) => record(call))));
    wire.wait(1);
    for (const [, reply] of pairs) server.send(reply);
    expect(await readWire(without(wire.frames, sent[1]))).toMatchObject({
      lines: ['1 WRITE 1000 damaged', '2 GETATTR 1000'],
      report: { gaps: 1, gapBytes: 1448, skippedBytes: 0 },
    });
  });

  test('a call whose last packet was dropped has no latency', async () => {
    const { frames, connection } = conversation();
    const later = carryOn(connection, 30);
    const { lines } = await readWire(without(frames, frames[9]));
    expect(lines).toEqual([...CONVERSATION.with(1, '2 WRITE null damaged'), ...later]);
  });

  test('the head of a call that a dropped packet cuts inside its header is kept', async () => {
    const wire = new Wire();
    const connection = wire.connect({ mss: 160 });
    connection.exchange(...getattr(1));
    const sent = connection.client.write(Buffer.concat([record(write(2, filler(200))[0]), record(getattr(3)[0])]));
    connection.server.send(getattr(3)[1]);
    const { transactions } = await readWire(without(wire.frames, sent[0], sent[2]));
    expect(transactions.map(({ xid, call }) => [xid, call !== null])).toEqual([
      [1, true],
      [3, true],
    ]);
  });

  test('a packet lost on the network is waited for, however long its retransmission takes', async () => {
    const wire = new Wire();
    const { client, server } = wire.connect();
    const [call, reply] = write(1, filler(5000));
    const sent = client.send(call);
    carryOn(wire.connect({ client: '192.0.2.12:700' }), 100);
    client.segment(sent[1].bytes.subarray(HEADERS), { sequence: 1001 + 1448 });
    wire.wait(1);
    server.send(reply);
    const { lines, report } = await readWire(without(wire.frames, sent[1]));
    expect(lines).toContain('1 WRITE 1000');
    expect(report).toMatchObject({ gaps: 0, retransmissions: 1 });
  });

  test('a hole is not waited for past the limit on out-of-order data', async () => {
    const wire = new Wire();
    const { client } = wire.connect({ mss: 60_000 });
    const sent = client.send(write(1, filler(MAX_HELD_BYTES + 200_000))[0]);
    client.segment(sent[1].bytes.subarray(HEADERS), { sequence: 1001 + 60_000 });
    expect(await readWire(without(wire.frames, sent[1]))).toMatchObject({
      lines: ['1 WRITE no-reply damaged'],
      report: { gaps: 1, gapBytes: 60_000 },
    });
  });

  test('a packet lost just before the capture began is waited for too', async () => {
    const wire = new Wire();
    const { client, server } = wire.connect({ handshake: false });
    const [lost] = client.send(getattr(1)[0]);
    client.send(getattr(2)[0]);
    server.segment().bytes.writeUInt32BE(1000, 42);
    carryOn(wire.connect({ client: '192.0.2.12:700' }), 10);
    client.segment(lost.bytes.subarray(HEADERS), { sequence: 1000 });
    wire.wait(1);
    server.send(getattr(1)[1]);
    expect((await readWire(without(wire.frames, lost))).lines).toContain('1 GETATTR 1000');
  });
});

describe('order', () => {
  test.each([0, 1000])('an ACK written %i ms before its data makes no gap', async (early) => {
    const wire = new Wire();
    const { client, server } = wire.connect();
    client.send(getattr(1)[0]);
    const call = wire.frames.pop();
    server.segment();
    carryOn(wire.connect({ client: '192.0.2.12:700' }), early / 100);
    wire.frames.push({ ...call, micros: wire.micros });
    wire.wait(1);
    server.send(getattr(1)[1]);
    const { lines, report } = await readWire(wire.frames);
    expect(lines).toContain('1 GETATTR 1000');
    expect(report).toMatchObject(CLEAN);
  });

  test.each([FIN, RST])('data written after the flag %i that follows it is still read', async (flag) => {
    const wire = new Wire();
    const { client, server } = wire.connect();
    const [call, reply] = read(1, filler(3000));
    client.send(call);
    wire.wait(1);
    const late = server.send(reply).slice(flag === FIN ? 1 : 0);
    server.segment(undefined, { flags: flag | ACK });
    client.segment(undefined, { flags: FIN | ACK });
    expect(await readWire([...without(wire.frames, ...late), ...late])).toMatchObject({
      lines: ['1 READ 1000'],
      report: CLEAN,
    });
  });

  test('data written before its SYN is read', async () => {
    const { frames } = conversation();
    expect(await readWire([frames[3], ...without(frames, frames[3])])).toMatchObject({
      lines: CONVERSATION,
      report: { ...CLEAN, rpcConnections: 1 },
    });
  });

  test.each([true, false])('keep-alives are no data and no retransmissions (handshake: %s)', async (handshake) => {
    const wire = new Wire();
    const connection = wire.connect({ handshake });
    for (const xid of [1, 2]) {
      for (const probe of ['', '\xff', '\0']) {
        connection.client.segment(Buffer.from(probe, 'latin1'), { sequence: connection.client.sequence - 1 });
        connection.server.segment();
        wire.wait(60_000);
      }
      connection.exchange(...getattr(xid));
    }
    expect(await readWire(wire.frames)).toMatchObject({
      lines: ['1 GETATTR 1000', '2 GETATTR 1000'],
      report: { gaps: 0, retransmissions: 0, duplicates: 0 },
    });
  });

  test('a step of the clock backwards costs one latency, and is reported', async () => {
    const { frames } = conversation();
    const { lines, report } = await readWire([...delayed(frames.slice(0, 10), 3600e6), ...frames.slice(10)]);
    expect(lines).toEqual(CONVERSATION.with(1, '2 WRITE null'));
    expect(report).toMatchObject({ ...CLEAN, clockStepsBack: 1 });
  });
});

describe('copies', () => {
  test("a sniffer's duplicates are told from retransmissions", async () => {
    const { frames, connection, wire } = conversation();
    wire.wait(200);
    connection.client.segment(record(getattr(1)[0]), { sequence: 1001 });
    const { lines, report } = await readWire(
      frames.flatMap((frame) => [frame, { ...frame, micros: frame.micros + 5 }]),
    );
    expect(lines).toEqual(CONVERSATION);
    expect(report).toMatchObject({ duplicates: frames.length, retransmissions: 1 });
  });

  test.each([0, 300, 500_000, 30e6])(
    'two hosts whose clocks differ by %i µs give each transaction once',
    async (skew) => {
      const [here, there] = [{}, { mss: 4000 }].map((options) => {
        const { frames, connection } = conversation(options);
        carryOn(connection, 20);
        connection.close();
        return frames;
      });
      const { transactions, report } = await readAll([pcapOf(here), pcapOf(delayed(there, skew))]);
      expect(transactions.map(outline)).toEqual((await readWire(here)).lines);
      expect(report).toMatchObject({ gaps: 0, retransmissions: 0, rpcConnections: 1 });
    },
  );

  test.each([-20e6, -500_000, 500_000, 20e6])(
    'a file for each direction pairs though their clocks differ by %i µs',
    async (skew) => {
      const { frames, connection } = conversation();
      carryOn(connection, 300);
      const calls = delayed(frames.filter(isToServer), 20e6);
      const replies = delayed(without(frames, ...frames.filter(isToServer)), 20e6 + skew);
      const { transactions, report } = await readAll([pcapOf(calls), pcapOf(replies)]);
      expect(transactions.map(({ status, damaged }) => `${status} ${damaged}`)).toEqual(
        new Array(304).fill('NFS3_OK false'),
      );
      expect(report).toMatchObject(CLEAN);
    },
  );
});

describe('an address and port pair used again', () => {
  const endings = {
    FIN: (connection) => connection.close(),
    RST: (connection) => connection.client.segment(undefined, { flags: RST }),
    nothing: (connection) => connection.wire.wait(5000),
  };
  const beginnings = {
    'the same sequence numbers': {},
    'lower sequence numbers': { clientSequence: 10, serverSequence: 20 },
    'higher sequence numbers': { clientSequence: 90_000, serverSequence: 900_000 },
  };

  for (const [ending, end] of Object.entries(endings)) {
    test.each(Object.entries(beginnings))(
      `after ${ending}, with %s and xids, is a new connection`,
      async (_, options) => {
        const { wire, connection } = conversation();
        end(connection);
        const next = wire.wait(10).connect(options);
        for (const pair of [getattr(1), write(2, filler(5000)), read(3, filler(5000)), getattr(4)])
          next.exchange(...pair);
        expect(await readWire(wire.frames)).toMatchObject({
          lines: [...CONVERSATION, ...CONVERSATION],
          report: { ...CLEAN, rpcConnections: 2 },
        });
      },
    );

    test(`after ${ending} is read though its handshake was missed`, async () => {
      const { wire, connection } = conversation();
      end(connection);
      const later = carryOn(wire.connect({ handshake: false, clientSequence: 2e9, serverSequence: 3e9 }), 20);
      expect((await readWire(wire.frames)).lines).toEqual([...CONVERSATION, ...later]);
    });
  }

  test('is not suspected when only the SYN is sent again', async () => {
    const wire = new Wire();
    const connection = wire.connect({ handshake: false });
    connection.client.segment(undefined, { flags: SYN, sequence: 1000 });
    wire.wait(3000);
    connection.handshake();
    connection.exchange(...getattr(1));
    expect((await readWire(wire.frames)).transactions).toMatchObject([{ connectionId: 1, latencyUs: 1000 }]);
  });
});

describe.each([true, false])('one direction only (handshake: %s)', (handshake) => {
  const { frames } = conversation({ handshake });

  test('gives the calls, also around a dropped packet', async () => {
    const { transactions, report } = await readWire(
      frames.filter(isToServer).filter(({ bytes }, at) => bytes.length < 1500 || at % 2),
    );
    expect(transactions.map(({ xid }) => xid)).toEqual(expect.arrayContaining([1, 3, 4]));
    expect(report.oneWayConnections).toBe(1);
  });

  test('gives the replies', async () => {
    const { transactions } = await readWire(frames.filter((frame) => !isToServer(frame)));
    expect(transactions.map(({ xid, call }) => [xid, call])).toEqual([1, 2, 3, 4].map((xid) => [xid, null]));
  });
});

test('a window that closes and opens is reported once each way', async () => {
  const { wire, connection } = conversation();
  for (const window of [0, 0, 500]) {
    connection.server.window = window;
    connection.server.segment();
  }
  const { events } = await readWire(wire.frames);
  expect(events.map(({ kind }) => kind)).toEqual(['syn', 'syn-ack', 'zero-window', 'window-open']);
});
