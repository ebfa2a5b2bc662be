import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { HeaderPrediction } from '../../src/net/header-prediction.ts';
import { Network } from '../../src/net/network.ts';
import { transactionRecord } from '../../src/output/record.ts';
import { classicPcap, pcapng } from '../support/containers.ts';
import { fixtureBytes } from '../support/fixtures.ts';
import { compoundCall, compoundReply, record } from '../support/messages.ts';
import { readAll } from '../support/read.ts';
import { pcapOf, Wire } from '../support/wire.ts';
import { WRAPPINGS } from '../support/wrappings.ts';

afterEach(() => vi.restoreAllMocks());

/** With events, file data is kept as a sample; without, it is passed over in runs. */
const WITHOUT_EVENTS = { onTransportEvent: undefined, timing: true };

async function reading(inputs, options) {
  const { transactions, events, warnings, report } = await readAll(inputs, options);
  return {
    records: transactions.map((transaction) => ({ ...transactionRecord(transaction), wait: transaction.wait })),
    events: events.map(({ kind, frame, bytes, delayNs }) => ({ kind, frame, bytes, delayNs })),
    warnings,
    report,
  };
}

/** Reads the inputs with prediction and without. Gives how many frames were predicted singly, and in runs. */
async function compare(inputs, options = WITHOUT_EVENTS) {
  const match = vi.spyOn(HeaderPrediction.prototype, 'match');
  const takeRun = vi.spyOn(Network.prototype, 'takeRun');
  const predicted = await reading(inputs, options);
  const singly = match.mock.results.filter(({ value }) => value !== null).length;
  const inRuns = takeRun.mock.results.reduce((sum, { value }) => sum + value, 0);
  match.mockReturnValue(null);
  expect(predicted.records.length).toBeGreaterThan(0);
  expect(predicted).toEqual(await reading(inputs, options));
  vi.restoreAllMocks();
  return { singly, inRuns };
}

/** Two clients with the same ports and sequence numbers write at once, for seconds, and a window closes and opens. */
function twoWriters() {
  const wire = new Wire();
  const connections = ['192.0.2.11:700', '192.0.2.12:700'].map((client) => wire.connect({ client }));
  const ops = [{ op: 'WRITE', args: { data: 100_000 } }, { op: 'GETATTR' }];
  for (let xid = 1; xid <= 4; xid++) {
    const call = record(compoundCall(xid, ops));
    for (let at = 0; at < call.length; at += 8 * 1448) {
      for (const { client, server } of connections) {
        client.window = at === 16 * 1448 ? 0 : 65535;
        for (const frame of client.write(call.subarray(at, at + 8 * 1448))) frame.micros = wire.wait(7).micros;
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

const WRITERS = twoWriters();

test.each([
  ['two writers', WRITERS],
  ['v41-lossy', framesOf(fixtureBytes('v41-lossy'))],
])('predicted frames read like any others in %s, also when some are lost, doubled or late', async (_, original) => {
  const mishap = fc.record({ at: fc.nat(original.length - 1), copies: fc.nat(2), delay: fc.nat(5) });
  let predicted = 0;
  const property = fc.asyncProperty(fc.array(mishap, { maxLength: 12 }), fc.boolean(), async (mishaps, hasEvents) => {
    const frames = [...original];
    for (const { at, copies, delay } of mishaps) {
      const taken = frames.splice(at, 1);
      frames.splice(at + delay, 0, ...Array.from({ length: copies }, () => taken).flat());
    }
    predicted += (await compare(pcapOf(frames), hasEvents ? {} : WITHOUT_EVENTS)).singly;
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
  expect(predicted).toBeGreaterThan(100);
});

test.each([
  ['pcap', classicPcap(WRITERS)],
  ['big-endian nanosecond pcap', classicPcap(WRITERS, { little: false, nano: true })],
  ['pcapng', pcapng(WRITERS)],
  ['big-endian pcapng', pcapng(WRITERS, false)],
])('a run of file data in %s reads like single frames, wherever the capture or a step ends', async (_, capture) => {
  expect((await compare(capture)).inRuns).toBeGreaterThan(100);
  expect((await compare(capture, { ...WITHOUT_EVENTS, stepBytes: 7000 })).inRuns).toBeGreaterThan(50);
  for (let frames = 500; frames < 510; frames++) await compare(capture, { ...WITHOUT_EVENTS, maxFrames: frames });
  await compare(capture.subarray(0, 800_000));
});

test('a run ends where time steps back', async () => {
  const frames = WRITERS.map((frame, index) => ({ ...frame, micros: frame.micros + (index % 5 === 0 ? 0 : 600_000) }));
  expect((await compare(pcapOf(frames))).inRuns).toBeGreaterThan(0);
});

test('a run ends where another file has an earlier frame', async () => {
  const other = new Wire();
  const connection = other.connect({ client: '192.0.2.13:700', clientSequence: 77_000, serverSequence: 99_000 });
  for (let call = 0; call < 3; call++) {
    other.wait(1490);
    connection.compound([{ op: 'PUTROOTFH' }]);
  }
  expect((await compare([pcapOf(WRITERS), other.pcap()])).inRuns).toBeGreaterThan(0);
});

const tagged = (bytes, id) => Buffer.concat([bytes.subarray(0, 12), Buffer.from([0x81, 0, 0, id]), bytes.subarray(12)]);
/** With the clients' addresses moved to another subnet. */
function translated(bytes) {
  const copy = Buffer.from(bytes);
  for (const at of [26, 30]) if (copy[at + 3] !== 1) copy[at + 2] = 77;
  return copy;
}

test.each([
  ['before and after address translation', (bytes) => [bytes, translated(bytes)]],
  [
    'under two tags, of which either may come first',
    (bytes, index) => [5, 6].map((id) => tagged(bytes, index % 100 < 50 ? id : 11 - id)),
  ],
  ['with a tag for each direction', (bytes) => [tagged(bytes, bytes[29] === 1 ? 5 : 6)]],
])('predicted frames read like any others when seen %s', async (_, copiesOf) => {
  const frames = WRITERS.flatMap(({ micros, bytes }, index) =>
    copiesOf(bytes, index).map((each) => ({ micros, bytes: each })),
  );
  expect((await compare(pcapOf(frames))).singly).toBeGreaterThan(20);
  await compare(pcapOf(frames), {});
});

test.each(WRAPPINGS)('predicted frames read like any others under %s', async (_, linkType, wrap) => {
  const frames = WRITERS.flatMap(({ micros, bytes }) => [wrap(bytes)].flat().map((each) => ({ micros, bytes: each })));
  await compare(pcapOf(frames, linkType));
});
