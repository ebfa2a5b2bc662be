import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transactionRecord } from '../../src/output/record.ts';
import { fixtureBytes } from '../support/fixtures.ts';
import { compoundCall, compoundReply, record } from '../support/messages.ts';
import { readAll } from '../support/read.ts';
import { pcapOf, Wire } from '../support/wire.ts';

/** Trailers of changing length make each frame unlike the one before, so that none is predicted. */
function unpredictable(frames) {
  return frames.map(({ micros, bytes }, index) => ({
    micros,
    bytes: Buffer.concat([bytes, Buffer.alloc(index % 251)]),
  }));
}

async function reading(frames) {
  const { transactions, events, report } = await readAll(pcapOf(frames));
  return {
    records: transactions.map((transaction) => transactionRecord(transaction)),
    events: events.map(({ kind, frame, bytes, delayNs }) => ({ kind, frame, bytes, delayNs })),
    report: { ...report, files: null },
  };
}

/** Two clients with the same ports and sequence numbers write at once, and the server's window closes and opens. */
function twoWriters() {
  const wire = new Wire();
  const connections = ['192.0.2.11:700', '192.0.2.12:700'].map((client) => wire.connect({ client }));
  const ops = [{ op: 'WRITE', args: { data: 30_000 } }, { op: 'GETATTR' }];
  for (let xid = 1; xid <= 3; xid++) {
    const call = record(compoundCall(xid, ops));
    for (let at = 0; at < call.length; at += 4 * 1448) {
      for (const { client, server } of connections) {
        client.window = at === 8 * 1448 ? 0 : 65535;
        client.write(call.subarray(at, at + 4 * 1448));
        wire.wait(1);
        server.segment();
      }
    }
    for (const { server } of connections) server.send(compoundReply(xid, ops));
  }
  return wire.frames;
}

function framesOf(pcap) {
  const frames = [];
  for (let at = 24; at < pcap.length; at += 16 + pcap.readUInt32LE(at + 8)) {
    const micros = (pcap.readUInt32LE(at) - pcap.readUInt32LE(24)) * 1e6 + pcap.readUInt32LE(at + 4);
    frames.push({ micros, bytes: pcap.subarray(at + 16, at + 16 + pcap.readUInt32LE(at + 8)) });
  }
  return frames;
}

test.each([
  ['two writers', twoWriters()],
  ['v41-lossy', framesOf(fixtureBytes('v41-lossy'))],
])('predicted frames read like any others in %s, also when some are lost, doubled or late', async (_, original) => {
  const mishap = fc.record({ at: fc.nat(original.length - 1), copies: fc.nat(2), delay: fc.nat(5) });
  const property = fc.asyncProperty(fc.array(mishap, { maxLength: 12 }), async (mishaps) => {
    const frames = [...original];
    for (const { at, copies, delay } of mishaps) {
      const taken = frames.splice(at, 1);
      frames.splice(at + delay, 0, ...Array.from({ length: copies }, () => taken).flat());
    }
    const predicted = await reading(frames);
    expect(predicted.records.length).toBeGreaterThan(0);
    expect(predicted).toEqual(await reading(unpredictable(frames)));
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
