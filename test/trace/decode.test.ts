import { describe, expect, test } from 'vitest';
import { transactionRecord } from '../../src/output/record.ts';
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { MAX_OPERATIONS, NFS4 } from '../../src/protocols/nfs4/compound.ts';
import {
  compoundCall,
  compoundReply,
  procedureCall,
  procedureReply,
  rpcCall,
  rpcReply,
  words,
} from '../support/messages.ts';
import { readAll } from '../support/read.ts';
import { Wire } from '../support/wire.ts';

const [GETATTR, GETFH, PUTROOTFH, READ, TEST_STATEID] = [9, 10, 24, 25, 55];
/** A reply's header, status, empty tag and count. */
const FIRST_RESULT_AT = 36;

async function readWire(wire) {
  const { transactions } = await readAll(wire.pcap());
  const records = transactions.map((transaction) => transactionRecord(transaction));
  expect(transactions.map(({ damaged }) => damaged)).toEqual(records.map(({ problems }) => problems.length > 0));
  return records;
}

async function exchanged(call, reply) {
  const wire = new Wire();
  wire.connect().exchange(call, reply);
  return (await readWire(wire))[0];
}

const callOf = (...names) =>
  compoundCall(
    1,
    names.map((op) => ({ op })),
  );
const replyOf = (count, ...body) => rpcReply(1, words(0, 0, count, ...body));

describe('a refusal by the RPC layer is the status', () => {
  const accepted = (reply_data) => ({ stat: 'MSG_ACCEPTED', areply: { reply_data } });
  test.each([
    ['AUTH_TOOWEAK', { stat: 'MSG_DENIED', rreply: { stat: 'AUTH_ERROR', auth_stat: 'AUTH_TOOWEAK' } }],
    ['RPCSEC_GSS_CTXPROBLEM', { stat: 'MSG_DENIED', rreply: { stat: 'AUTH_ERROR', auth_stat: 14 } }],
    ['RPC_MISMATCH', { stat: 'MSG_DENIED', rreply: { stat: 'RPC_MISMATCH' } }],
    ...['PROG_UNAVAIL', 'PROG_MISMATCH', 'PROC_UNAVAIL', 'GARBAGE_ARGS', 'SYSTEM_ERR'].map((stat) => [
      stat,
      accepted({ stat }),
    ]),
  ])('%s', async (status, rbody) => {
    expect(await exchanged(callOf('READ'), rpcReply(1, undefined, rbody))).toMatchObject({
      op: 'READ',
      status,
      statusCode: null,
      ops: [{ op: 'READ', status: null, result: null }],
      problems: [],
    });
  });
});

describe('what is unknown', () => {
  test('an operation keeps all that came before it', async () => {
    const call = rpcCall(1, NFS4, 1, words(0, 2, 3, PUTROOTFH, 99, 1234, GETFH));
    const record = await exchanged(call, rpcReply(1, words(10044, 0, 2, PUTROOTFH, 0, 10044, 10044)));
    expect(record).toMatchObject({
      op: 'OP_99',
      status: 'NFS4ERR_OP_ILLEGAL',
      ops: [
        { op: 'PUTROOTFH', status: 'NFS4_OK' },
        { op: 'OP_99', args: null, repliedAs: 'ILLEGAL' },
      ],
      problems: [{ in: 'call', kind: 'unknown-op', field: 'argarray[1]', offset: call.length - 12 }],
    });
  });

  test('an attribute keeps those before it, and the next operation is read', async () => {
    const reply = replyOf(2, GETATTR, 0, 4, 0x10, 0, 0, 1 << 4, 12, 0, 77, 5, GETFH, 0, 4, 0xaabbccdd);
    const { ops, problems } = await exchanged(callOf('GETATTR', 'GETFH'), reply);
    expect(ops.map(({ result }) => result)).toEqual([{ obj_attributes: { size: '77' } }, { object: 'aabbccdd' }]);
    expect(problems).toMatchObject([{ kind: 'unknown-attribute', detail: expect.stringContaining('number 100') }]);
  });

  test('attributes of which none can be read do not pass for an empty set', async () => {
    const { ops } = await exchanged(callOf('GETATTR'), replyOf(1, GETATTR, 0, 4, 0, 0, 0, 1, 4, 5));
    expect(ops[0].result).toEqual({});
  });

  test('flag bits, bitmap bits, enumeration values, statuses and layout types are shown and are no problem', async () => {
    const ops = [
      { op: 'ACCESS', args: { access: ['ACCESS4_READ', '0x80001000'] } },
      { op: 'GETATTR', args: { attr_request: ['size', 'bit120'] }, result: { obj_attributes: { type: 42 } } },
      { op: 'LAYOUTCOMMIT', args: { loca_layoutupdate: { lou_type: 9, lou_body: 'aabb' } }, status: 12345 },
    ];
    expect(await exchanged(compoundCall(1, ops), compoundReply(1, ops))).toMatchObject({
      ops: ops.with(2, { ...ops[2], status: 'STATUS_12345' }),
      problems: [],
    });
  });

  test('a procedure that NFSv3 lacks is named by its number', async () => {
    expect(await exchanged(rpcCall(1, NFS3, 30), rpcReply(1, words(0)))).toMatchObject({
      op: 'PROC_30',
      problems: [{ kind: 'unknown-op' }, { kind: 'unknown-op' }],
    });
  });
});

describe('a message that breaks the XDR', () => {
  test.each([
    ['long', [12, 0, 77, 0], { size: '77' }, 'GETATTR.obj_attributes', 16],
    ['short', [4, 0], undefined, 'GETATTR.obj_attributes.size', 20],
  ])(
    'attribute values that are too %s do not hide the next operation',
    async (_, values, attributes, field, offset) => {
      const reply = replyOf(2, GETATTR, 0, 1, 0x10, ...values, GETFH, 0, 4, 0xaabbccdd);
      const { ops, problems } = await exchanged(callOf('GETATTR', 'GETFH'), reply);
      expect(ops.map(({ result }) => result)).toEqual([{ obj_attributes: attributes }, { object: 'aabbccdd' }]);
      expect(problems).toMatchObject([{ in: 'reply', kind: 'malformed', field, offset: FIRST_RESULT_AT + offset }]);
    },
  );

  test('bytes left over are counted', async () => {
    expect(await exchanged(callOf('PUTROOTFH'), replyOf(1, PUTROOTFH, 0, 7, 7))).toMatchObject({
      status: 'NFS4_OK',
      problems: [{ kind: 'trailing-bytes', offset: 44, detail: '8 bytes left over after the last field' }],
    });
  });

  test('an NFSv3 error without its attributes keeps its status', async () => {
    expect(await exchanged(procedureCall(1, NFS3, { op: 'LOOKUP' }), rpcReply(1, words(2)))).toMatchObject({
      status: 'NFS3ERR_NOENT',
      problems: [{ kind: 'malformed', field: 'LOOKUP.dir_attributes.attributes_follow', offset: 28 }],
    });
  });

  describe.each([0x7fff_ffff, 0xffff_fffd, 0xffff_ffff, 999_999])('a count of %i is not believed', (count) => {
    test.each([
      ['resarray[1]', 'PUTROOTFH', [count, PUTROOTFH, 0]],
      ['GETFH.object', 'GETFH', [1, GETFH, 0, count, 1]],
      ['READ.data', 'READ', [1, READ, 0, 1, count, 1]],
      ['GETATTR.obj_attributes', 'GETATTR', [1, GETATTR, 0, count, 1]],
      ['GETATTR.obj_attributes', 'GETATTR', [1, GETATTR, 0, 1, 2, count, 1]],
      ['TEST_STATEID.tsr_status_codes', 'TEST_STATEID', [1, TEST_STATEID, 0, count, 0]],
    ])('in %s', async (field, op, body) => {
      expect(await exchanged(callOf(op), replyOf(...body))).toMatchObject({
        bytesRead: 0,
        problems: [{ kind: 'malformed', field: expect.stringContaining(field) }],
      });
    });
  });
});

test('a COMPOUND is read up to the limit on operations', async () => {
  const ops = Array.from({ length: MAX_OPERATIONS + 1 }, () => ({ op: 'SAVEFH' }));
  const record = await exchanged(compoundCall(1, ops), compoundReply(1, ops));
  expect(record.ops).toHaveLength(MAX_OPERATIONS);
  expect(record.problems.map(({ kind }) => kind)).toEqual(['limit', 'limit']);
});

describe('a reply without its call', () => {
  test('is decoded in NFSv4', async () => {
    const wire = new Wire();
    const connection = wire.connect();
    connection.compound([{ op: 'PUTROOTFH' }]);
    connection.server.send(compoundReply(7, [{ op: 'PUTFH' }, { op: 'READ', result: { eof: true, data: 9 } }]));
    expect((await readWire(wire))[1]).toMatchObject({
      call: null,
      op: 'READ',
      status: 'NFS4_OK',
      latencyUs: null,
      ops: [{ op: 'PUTFH' }, { op: 'READ', args: null, result: { eof: true, data: 9 } }],
      problems: [],
    });
  });

  test('is not guessed at in NFSv3, whose replies do not name their procedure', async () => {
    const wire = new Wire();
    const connection = wire.connect();
    connection.procedure(NFS3, { op: 'GETATTR' });
    connection.server.send(procedureReply(7, NFS3, { op: 'READ' }));
    expect((await readWire(wire))[1]).toMatchObject({
      call: null,
      program: 'NFS',
      op: 'UNKNOWN',
      status: null,
      ops: [],
    });
  });
});
