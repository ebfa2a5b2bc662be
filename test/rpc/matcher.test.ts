import { describe, expect, test } from 'vitest';
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { WINDOW_TRANSACTIONS } from '../../src/rpc/order-window.ts';
import { authSys, compoundCall, compoundReply, record, rpcCall, rpcReply, words } from '../support/messages.ts';
import { filler, getattr, readWire, write } from '../support/traffic.ts';
import { RST, Wire } from '../support/wire.ts';

const [call, reply] = getattr(1);

async function outlineOf(play, options = {}) {
  const wire = new Wire();
  play(wire.connect(options), wire);
  return (await readWire(wire.frames)).lines;
}

function reconnect({ client, wire }, options = {}) {
  client.segment(undefined, { flags: RST });
  return wire.wait(1000).connect({ clientSequence: 7e8, serverSequence: 9e8, ...options });
}

function inSession(xid, highest = 0) {
  const ops = [
    { op: 'SEQUENCE', args: { sa_sequenceid: 9, sa_highest_slotid: highest } },
    { op: 'PUTROOTFH' },
    { op: 'GETATTR' },
  ];
  return [compoundCall(xid, ops), compoundReply(xid, ops)];
}

describe('a call sent again is one transaction, timed from its first copy', () => {
  test('on the same connection, with a new credential', async () => {
    const lines = await outlineOf((connection, wire) => {
      connection.client.send(call);
      wire.wait(60_000);
      connection.exchange(rpcCall(1, NFS3, 1, words(4, 1), authSys({ stamp: 60 })), reply);
    });
    expect(lines).toEqual(['1 GETATTR 60001000 resent:1']);
  });

  test.each([
    ['from the same port', {}, {}],
    ['from another port', {}, { client: '192.0.2.11:701' }],
    ['when the capture began late', { handshake: false }, {}],
    ['whose handshake was missed', {}, { client: '192.0.2.11:701', handshake: false }],
  ])('after a reconnect %s', async (_, first, second) => {
    const lines = await outlineOf((connection) => {
      connection.client.send(call);
      reconnect(connection, second).exchange(call, reply);
    }, first);
    expect(lines).toEqual(['1 GETATTR 1001000 resent:1']);
  });

  test('after a server that vanished without a reset, when the capture began late', async () => {
    const lines = await outlineOf(
      (connection, wire) => {
        connection.client.send(call);
        wire.wait(90_000).connect({ client: '192.0.2.11:701' }).exchange(call, reply);
      },
      { handshake: false },
    );
    expect(lines).toEqual(['1 GETATTR 90001000 resent:1']);
  });

  test('over several reconnects and many minutes, with another highest slot', async () => {
    const lines = await outlineOf((connection, wire) => {
      connection.client.send(inSession(1)[0]);
      const second = reconnect(connection);
      second.client.send(inSession(1, 3)[0]);
      wire.wait(600_000);
      reconnect(second, { clientSequence: 5 }).exchange(...inSession(1, 7));
    });
    expect(lines).toEqual(['1 GETATTR 602001000 resent:2']);
  });

  test('when the connection broke in the middle of it, and then has all its bytes', async () => {
    const pair = write(1, filler(5000));
    const lines = await outlineOf((connection) => {
      connection.client.write(record(pair[0]).subarray(0, 80));
      reconnect(connection).exchange(...pair);
    });
    expect(lines).toEqual([expect.stringMatching(/^1 WRITE \w+ resent:1$/)]);
  });

  test.each([
    ['never acknowledged', false, getattr(1), '192.0.2.11:701'],
    ['acknowledged just before a reset', true, getattr(1), '192.0.2.11:700'],
    ['acknowledged, if a session slot shows that it is the same', true, inSession(1), '192.0.2.11:701'],
  ])('when its first reply was %s', async (_, isAcknowledged, pair, client) => {
    const lines = await outlineOf((connection, wire) => {
      connection.client.send(pair[0]);
      wire.wait(1);
      connection.server.send(pair[1]);
      if (isAcknowledged) connection.client.segment();
      reconnect(connection, { client }).exchange(...pair);
    });
    expect(lines).toEqual(['1 GETATTR 1000 resent:1 again:1']);
  });
});

describe('an xid used again is a new transaction', () => {
  const twice = ['1 GETATTR 1000', '1 GETATTR 1000'];

  test('for another call', async () => {
    const lines = await outlineOf((connection) => {
      for (const pair of [getattr(1), getattr(1, 2), write(1, filler(4))]) connection.exchange(...pair);
    });
    expect(lines).toEqual([...twice, '1 WRITE 1000']);
  });

  test('for another call while the first is unanswered', async () => {
    const lines = await outlineOf((connection) => {
      connection.client.send(call);
      connection.exchange(...getattr(1, 2));
    });
    expect(lines).toEqual(['1 GETATTR no-reply', '1 GETATTR 1000']);
  });

  test.each([
    ['by another host', { client: '192.0.2.12:700' }],
    ['by another client behind the same address', { client: '192.0.2.11:701' }],
    ['towards another server', { server: '192.0.2.2:2049' }],
  ])('%s at the same time', async (_, options) => {
    const lines = await outlineOf((first, wire) => {
      const both = [first, wire.connect(options)];
      for (const { client } of both) client.send(call);
      wire.wait(1);
      for (const { server } of both) server.send(reply);
    });
    expect(lines).toEqual(twice);
  });

  test('by a program that is run again', async () => {
    const lines = await outlineOf((connection, wire) => {
      connection.exchange(call, reply);
      connection.close();
      wire.connect({ client: '192.0.2.11:701' }).exchange(call, reply);
    });
    expect(lines).toEqual(twice);
  });

  test('by the server on the backchannel', async () => {
    const lines = await outlineOf(({ client, server }, wire) => {
      client.send(call);
      server.send(rpcCall(1, { number: 0x40000000, version: 1 }, 0));
      wire.wait(1);
      client.send(rpcReply(1));
      wire.wait(1);
      server.send(reply);
    });
    expect(lines).toEqual(['1 GETATTR 2000', '1 CB_NULL 1000']);
  });
});

test('a duplicate reply is not counted twice', async () => {
  const lines = await outlineOf((connection) => {
    connection.exchange(call, reply);
    connection.server.send(reply);
  });
  expect(lines).toEqual(['1 GETATTR 1000 again:1']);
});

test.each([(count) => count, (count) => words(count).readUInt32LE()])(
  'nor is one that comes minutes and thousands of calls later',
  async (xidOf) => {
    const wire = new Wire();
    const connection = wire.connect();
    for (let count = 1; count <= 5000; count++) connection.exchange(...getattr(xidOf(count)));
    wire.wait(600_000);
    for (const count of [1, 300, 4000]) connection.server.send(getattr(xidOf(count))[1]);
    const { transactions, report } = await readWire(wire.frames);
    expect(transactions).toHaveLength(5000);
    expect(report.lateRepeats).toBe(3);
  },
);

test.each([true, false])(
  'a reply stamped before its call pairs, without a latency (written first: %s)',
  async (isFirst) => {
    const wire = new Wire().wait(10);
    wire.connect().exchange(call, reply, { latency: -0.05 });
    const { lines } = await readWire(isFirst ? wire.frames.toSorted((a, b) => a.micros - b.micros) : wire.frames);
    expect(lines).toEqual(['1 GETATTR null']);
  },
);

test.each([
  [WINDOW_TRANSACTIONS - 1, 0],
  [WINDOW_TRANSACTIONS + 100, -1],
])(
  'a call that waits through %i others is still paired, and keeps its place only within the window',
  async (others, place) => {
    const lines = await outlineOf((connection) => {
      connection.client.send(call);
      for (let xid = 2; xid < others + 2; xid++) connection.exchange(...getattr(xid));
      connection.server.send(reply);
    });
    const found = lines.findIndex((line) => line.startsWith('1 GETATTR'));
    expect(lines).toHaveLength(others + 1);
    expect(lines[found]).toBe(`1 GETATTR ${others * 1100}`);
    expect(found === 0).toBe(place === 0);
  },
);

test.each([
  [{ stat: 'MSG_DENIED', rreply: { stat: 'AUTH_ERROR', auth_stat: 'AUTH_TOOWEAK' } }, 'AUTH_TOOWEAK'],
  [{ stat: 'MSG_DENIED', rreply: { stat: 'RPC_MISMATCH' } }, 'RPC_MISMATCH'],
])('a refusal by the RPC layer is paired and named', async (body, status) => {
  const wire = new Wire();
  wire.connect({ handshake: false }).exchange(call, rpcReply(1, undefined, body));
  expect((await readWire(wire.frames)).transactions).toMatchObject([{ status, failed: true, latencyUs: 1000 }]);
});
