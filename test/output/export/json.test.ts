import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { exportTransactions } from '../../../src/output/export/export.ts';
import { Trace } from '../../../src/trace/trace.ts';
import { exported, lookups } from '../../support/export.ts';
import { FIXTURES, fixture } from '../../support/fixtures.ts';
import { readRecords } from '../../support/read.ts';
import { Wire } from '../../support/wire.ts';

const schemaNamed = (name) =>
  JSON.parse(readFileSync(new URL(`../../../schema/${name}-v1.schema.json`, import.meta.url)));
const schema = schemaNamed('transaction');
const ajv = new Ajv().addSchema(schema);
const validateAll = ajv.compile(schemaNamed('transactions'));
const lines = (bytes) => String(bytes).split('\n').slice(0, -1).map(JSON.parse);

test.each(FIXTURES)('the NDJSON and JSON of %s are equal and follow the schema', async (name) => {
  const records = JSON.parse(await exported(fixture(name), 'json'));
  expect(records.length).toBeGreaterThan(0);
  expect(JSON.stringify(lines(await exported(fixture(name), 'ndjson')))).toBe(JSON.stringify(records));
  expect(validateAll(records) || validateAll.errors).toBe(true);
  expect(Object.keys(records[0])).toEqual(schema.required);
});

test('the schema refuses a record with a missing or mistyped key', async () => {
  const [{ xid, ...rest }] = await readRecords(fixture('v41-everyday'));
  expect([rest, { ...rest, xid: 7 }, { ...rest, xid }].map((each) => validateAll([each]))).toEqual([
    false,
    false,
    true,
  ]);
});

test('an empty selection is still JSON', async () => {
  expect(JSON.parse(await exported(fixture('v41-everyday'), 'json', { filter: 'xid == 1' }))).toEqual([]);
});

test('fields have the values of the whole record', async () => {
  const fields = ['xid', 'op', 'path', 'latency', 'callFrame', 'ops'];
  expect(lines(await exported(fixture('v41-everyday'), 'ndjson', { fields }))).toEqual(
    (await readRecords(fixture('v41-everyday'))).map(({ xid, op, path, latencyUs, call, ops }) => ({
      xid,
      op,
      path,
      latency: latencyUs,
      callFrame: call.frame,
      ops: ops.map((each) => each.op),
    })),
  );
});

test('file data is its length, unless it is asked for', async () => {
  const wire = new Wire();
  const data = 'c0ffee01'.repeat(2000);
  wire.connect().compound([{ op: 'WRITE', args: { data } }]);
  const dataOf = async (settings) => JSON.parse(await exported(wire.pcap(), 'ndjson', settings)).ops[0].args.data;
  expect([await dataOf(), await dataOf({ data: true })]).toEqual([8000, data]);
});

test('a terminal gets the same values without control characters', async () => {
  const name = 'a\x1b[2J\x7f\x9b\u202e日本😀';
  const text = String(await exported(lookups([name]), 'ndjson', { isTerminal: true }));
  expect(text.trimEnd()).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(JSON.parse(text).ops[1].args.objname).toBe(name);
});

test.each(['parquet', 'pcapng'])('%s refuses a terminal', async (format) => {
  await expect(exported(fixture('v41-everyday'), format, { isTerminal: true })).rejects.toThrow('is binary');
});

test('reading waits while the destination is behind', async () => {
  let trace = null;
  const readDuringWrites = [];
  async function write() {
    const before = trace.progress.bytes;
    await new Promise((resolve) => setTimeout(resolve, 5));
    readDuringWrites.push(trace.progress.bytes - before);
  }
  const request = { inputs: [fixture('v41-server-restart')], format: 'ndjson' };
  await exportTransactions(request, { isTerminal: false, write }, async (inputs, options) => {
    trace = await Trace.open([...inputs, fixture('job-chatty')], options);
    await trace.run(options.between);
  });
  expect(readDuringWrites.length).toBeGreaterThan(1);
  expect(new Set(readDuringWrites)).toEqual(new Set([0]));
});

test('a burst of large records comes out in order and whole', async () => {
  const wire = new Wire();
  const connection = wire.connect({ mss: 60_000 });
  const payloads = ['a1', 'b2', 'c3', 'd4', 'e5', 'f6'].map((byte) => byte.repeat(1_000_000));
  for (const data of payloads) connection.compound([{ op: 'WRITE', args: { data } }]);
  const records = JSON.parse(await exported(wire.pcap(), 'json', { data: true }));
  expect(records.map(({ ops }, index) => ops[0].args.data === payloads[index])).toEqual(payloads.map(() => true));
});
