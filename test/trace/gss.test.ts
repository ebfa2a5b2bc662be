import { describe, expect, test } from 'vitest';
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { NFS4 } from '../../src/protocols/nfs4/compound.ts';
import { rpc_gss_init_arg, rpc_gss_init_res } from '../../src/rpc/rpc-types.ts';
import { decodeTransaction } from '../../src/trace/decode.ts';
import { encode } from '../../src/xdr/encoder.ts';
import { toValue } from '../../src/xdr/tree.ts';
import { fixture } from '../support/fixtures.ts';
import { gssCredential, integrityCall, integrityReply, krb5Reply, privacyCall, privacyReply } from '../support/gss.ts';
import {
  compoundCall,
  compoundReply,
  procedureCall,
  procedureReply,
  record,
  rpcCall,
  rpcReply,
  words,
} from '../support/messages.ts';
import { readAll, readRecords } from '../support/read.ts';
import { snapped } from '../support/traffic.ts';
import { pcapOf, Wire } from '../support/wire.ts';

const SIZE = { op: 'GETATTR', result: { obj_attributes: { size: '4242' } } };

function capture(call, reply) {
  const wire = new Wire();
  wire.connect().exchange(call, reply, { latency: 3 });
  return wire.pcap();
}

test('setting up a context shows its tokens', async () => {
  const result = { handle: '0a0b', gss_major: 0, gss_minor: 0, seq_window: 128, gss_token: '6f01' };
  const call = rpcCall(
    1,
    NFS4,
    0,
    encode(rpc_gss_init_arg, { gss_token: '6082aa' }),
    gssCredential('PRIVACY', 'RPCSEC_GSS_INIT'),
  );
  const [transaction] = (await readAll(capture(call, rpcReply(1, encode(rpc_gss_init_res, result))))).transactions;
  const decoded = decodeTransaction(transaction);
  expect(transaction).toMatchObject({ op: 'NULL', status: 'SUCCESS', damaged: false });
  expect([decoded.call, decoded.reply].map(({ headers }) => toValue(headers[1]))).toEqual([
    { gss_token: '6082aa' },
    result,
  ]);
});

test('krb5 leaves the body as it is', async () => {
  const call = compoundCall(1, [SIZE], { cred: gssCredential('NONE') });
  const [record] = await readRecords(capture(call, compoundReply(1, [SIZE])));
  expect(record).toMatchObject({
    auth: { flavor: 'RPCSEC_GSS', service: 'RPC_GSS_SVC_NONE' },
    ops: [SIZE],
    problems: [],
  });
});

test.each([5, 70_001, 1 << 20])('krb5i is unwrapped around %i bytes of data, read and written', async (data) => {
  for (const [op, totals] of [
    [
      { op: 'READ', result: { data } },
      { bytesRead: data, bytesWritten: 0 },
    ],
    [
      { op: 'WRITE', args: { data } },
      { bytesRead: 0, bytesWritten: data },
    ],
  ]) {
    const ops = [{ op: 'PUTFH', args: { object: 'aa' } }, op, SIZE];
    const version4 = capture(integrityCall(compoundCall(1, ops)), integrityReply(compoundReply(1, ops)));
    const version3 = capture(integrityCall(procedureCall(1, NFS3, op)), integrityReply(procedureReply(1, NFS3, op)));
    expect(await readRecords(version4)).toMatchObject([{ ...totals, ops, problems: [] }]);
    expect(await readRecords(version3)).toMatchObject([{ ...totals, ops: [op], problems: [] }]);
    expect((await readAll(version4)).transactions[0].damaged).toBe(false);
  }
});

test('a krb5i message whose checksum is missing or followed by more bytes is reported', async () => {
  const call = integrityCall(compoundCall(1, [SIZE])).subarray(0, -32);
  const reply = Buffer.concat([integrityReply(compoundReply(1, [SIZE])), words(0)]);
  expect(await readRecords(capture(call, reply))).toMatchObject([
    {
      ops: [SIZE],
      problems: [
        { in: 'call', kind: 'malformed', field: 'checksum' },
        { in: 'reply', kind: 'trailing-bytes' },
      ],
    },
  ]);
});

test.each([10, 200_000])('krb5p with %i bytes is paired and timed, and nothing is made up', async (data) => {
  const ops = [{ op: 'WRITE', args: { data } }];
  const [record] = await readRecords(capture(privacyCall(compoundCall(1, ops)), privacyReply(compoundReply(1, ops))));
  expect(record).toMatchObject({ op: 'COMPOUND', ops: [], status: null, latencyUs: 3000, bytesWritten: 0 });
  expect(record.problems.map(({ kind }) => kind)).toEqual(['encrypted', 'encrypted']);
});

describe('a reply without its call is unwrapped by its own form, whatever else its connection carries', () => {
  const asIs = (message) => message;
  const services = {
    sys: [asIs, asIs],
    krb5: [asIs, krb5Reply],
    krb5i: [integrityCall, integrityReply],
    krb5p: [privacyCall, privacyReply],
  };
  const mixes = Object.keys(services).flatMap((lone) => Object.keys(services).map((usual) => [lone, usual]));

  test.each(mixes)('%s among %s', async (lone, usual) => {
    for (const [op, status] of [
      [SIZE, 'NFS4_OK'],
      [{ op: 'LOOKUP', status: 'NFS4ERR_ISDIR' }, 'NFS4ERR_ISDIR'],
      [{ op: 'OPEN', status: 'NFS4ERR_DELAY' }, 'NFS4ERR_DELAY'],
      [{ op: 'READ', result: { data: 200_000 } }, 'NFS4_OK'],
    ]) {
      const wire = new Wire();
      const connection = wire.connect();
      const [wrapCall, wrapReply] = services[usual];
      connection.exchange(wrapCall(compoundCall(1, [SIZE])), wrapReply(compoundReply(1, [SIZE])));
      connection.server.send(services[lone][1](compoundReply(2, [{ op: 'PUTFH' }, op])));
      expect((await readRecords(wire.pcap()))[1]).toMatchObject(
        lone === 'krb5p' ? { status: null, problems: [{ kind: 'encrypted' }] } : { op: op.op, status, problems: [] },
      );
    }
  });
});

test('a call that lost its credential is taken to be wrapped as its reply is', async () => {
  const wire = new Wire();
  const { client, server } = wire.connect();
  const call = record(integrityCall(compoundCall(1, [SIZE])));
  client.segment(call.subarray(0, 36));
  client.sequence += call.length - 36;
  server.send(integrityReply(compoundReply(1, [SIZE])));
  expect(await readRecords(wire.pcap())).toMatchObject([{ op: 'GETATTR', status: 'NFS4_OK', call: { frame: 4 } }]);
});

test('krb5i replies are decoded when the capture has no calls at all', async () => {
  const wire = new Wire();
  wire.connect().server.send(integrityReply(compoundReply(1, [SIZE])));
  expect(await readRecords(wire.pcap())).toMatchObject([{ ops: [SIZE], status: 'NFS4_OK', problems: [] }]);
});

test.each([90, 100, 110, 130])('krb5p under a snap length of %i is truncated, and never malformed', async (length) => {
  const wire = new Wire();
  wire.connect().exchange(privacyCall(compoundCall(1, [SIZE])), privacyReply(compoundReply(1, [SIZE])));
  const records = await readRecords(pcapOf(snapped(wire.frames, length)));
  const kinds = new Set(records.flatMap(({ problems }) => problems.map(({ kind }) => kind)));
  expect([...kinds].filter((kind) => kind !== 'encrypted')).toEqual(['truncated']);
});

test('recorded krb5p traffic has no other problem than being encrypted', async () => {
  const problems = (await readRecords(fixture('v42-krb5p'))).flatMap((record) => record.problems);
  expect(new Set(problems.map(({ kind }) => kind))).toEqual(new Set(['encrypted']));
});
