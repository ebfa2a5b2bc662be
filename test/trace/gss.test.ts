import { expect, test } from 'vitest';
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { NFS4 } from '../../src/protocols/nfs4/compound.ts';
import { rpc_gss_init_arg, rpc_gss_init_res } from '../../src/rpc/rpc-types.ts';
import { decodeTransaction } from '../../src/trace/decode.ts';
import { encode } from '../../src/xdr/encoder.ts';
import { toValue } from '../../src/xdr/tree.ts';
import { fixture } from '../support/fixtures.ts';
import { gssCredential, integrityCall, integrityReply, privacyCall, privacyReply } from '../support/gss.ts';
import {
  compoundCall,
  compoundReply,
  procedureCall,
  procedureReply,
  rpcCall,
  rpcReply,
  words,
} from '../support/messages.ts';
import { readAll, readRecords } from '../support/read.ts';
import { Wire } from '../support/wire.ts';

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

test('recorded krb5p traffic has no other problem than being encrypted', async () => {
  const problems = (await readRecords(fixture('v42-krb5p'))).flatMap((record) => record.problems);
  expect(new Set(problems.map(({ kind }) => kind))).toEqual(new Set(['encrypted']));
});
