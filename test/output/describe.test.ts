import { expect, test } from 'vitest';
import { describeTransaction, operationLabel, outcomeOf, remarksOn } from '../../src/output/describe.ts';
import { transactionTree } from '../../src/output/transaction-tree.ts';
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { NFS4, NFS4_CALLBACK } from '../../src/protocols/nfs4/compound.ts';
import { findProgram } from '../../src/protocols/programs.ts';
import { decodeTransaction } from '../../src/trace/decode.ts';
import { operationNamed } from '../../src/trace/operation-field.ts';
import { compoundCall, compoundReply, rpcCall, rpcReply, words as xdrWords } from '../support/messages.ts';
import { exchangeBytes, messageOf, transactionOf } from '../support/transactions.ts';

const NLM = findProgram(100021, 4);
const PORTMAP = findProgram(100000, 2);
const ALL = '18446744073709551615';

/** `lost` bytes are cut off the reply. */
function transactionFor(program, each, lost = 0) {
  const { call, reply } = exchangeBytes(program, each);
  const messages = { call, reply: messageOf(reply, reply.length - lost) };
  return transactionOf(program, operationNamed(program, each.op).code, messages);
}

function lineOf(transaction) {
  const words = describeTransaction(transaction, decodeTransaction(transaction)).replace(/^<\w+> ?/, '');
  return [operationLabel(transaction), words, '->', outcomeOf(transaction)].filter(Boolean).join(' ');
}

function treeOf(transaction) {
  const lines = (item) => [
    `${item.label} ${item.value}`.trim(),
    ...(item.folded ? [] : item.children().flatMap(lines)),
  ];
  return transactionTree(transaction, decodeTransaction(transaction)).flatMap(lines);
}

const hole = { rpc_content: 'NFS4_CONTENT_HOLE', rpc_hole: { di_length: '4096' } };
const denied = { locktype: 'READ_LT', offset: '5', length: '10' };

test.each([
  ['READ 100 B at 8 -> OK', NFS4, { args: { offset: '8', count: 100 }, result: { data: 100 } }],
  ['READ 100 B at 0, got 7 B -> OK', NFS4, { args: { count: 100 }, result: { data: 7 } }],
  ['READ 4.00 KiB at 0, got 4,092 B -> OK', NFS4, { args: { count: 4096 }, result: { data: 4092 } }],
  ['COPY 1.50 MiB at 0, copied 0 B -> OK', NFS4, { args: { ca_count: '1572864' } }],
  ['COPY 9 B at 0 -> OK', NFS4, { args: { ca_count: '9' }, result: { cr_response: { wr_count: '9' } } }],
  ['COPY whole file, copied 9 B -> OK', NFS4, { result: { cr_response: { wr_count: '9' } } }],
  ['COPY whole file, goes on in the background -> OK', NFS4, { result: { cr_response: { wr_callback_id: [{}] } } }],
  ['ALLOCATE 9,007,199,254,740,993 B at 0 -> OK', NFS4, { args: { aa_length: '9007199254740993' } }],
  ['READ 0 B at 0 -> OK', NFS4, {}],
  ['READ 100 B at 0 -> STALE', NFS3, { args: { count: 100 }, status: 'NFS3ERR_STALE' }],
  [
    'READ_PLUS 4.00 KiB at 0, got 0 B and 4.00 KiB of holes -> OK',
    NFS4,
    { args: { rpa_count: 4096 }, result: { rpr_contents: [hole] } },
  ],
  ['WRITE 10 B at 0, file sync, wrote 4 B -> OK', NFS4, { args: { data: 10, stable: 2 }, result: { count: 4 } }],
  [
    'SEEK data from 9, end of file at 9 -> OK',
    NFS4,
    { args: { sa_offset: '9' }, result: { sr_eof: true, sr_offset: '9' } },
  ],
  ['COMMIT whole file -> OK', NFS3, {}],
  [
    'ACCESS read/modify/delete, refused modify -> OK',
    NFS4,
    { args: { access: 0x15 }, result: { supported: 5, access: 1 } },
  ],
  ['ACCESS read/modify, refused read/modify -> OK', NFS3, { args: { access: 5 } }],
  [
    'OPEN "f" create, read/write, write delegation -> OK',
    NFS4,
    {
      args: { share_access: 3, openhow: { opentype: 1 }, claim: { file: 'f' } },
      result: { delegation: { delegation_type: 5 } },
    },
  ],
  ['CREATE "l" symlink to "t" -> OK', NFS4, { args: { objname: 'l', objtype: { type: 'NF4LNK', linkdata: 't' } } }],
  ['RENAME "a" to "b" -> OK', NFS4, { args: { oldname: 'a', newname: 'b' } }],
  [
    'SETATTR mode 0640, mtime -> OK',
    NFS3,
    { args: { new_attributes: { mode: { set_it: true, mode: 0o640 }, mtime: { set_it: 1 } } } },
  ],
  [
    'LOCK write, whole file, conflicts with read 10 B at 5 -> DENIED',
    NFS4,
    { args: { locktype: 'WRITEW_LT', length: ALL }, status: 'NFS4ERR_DENIED', result: { denied } },
  ],
  ['TEST_STATEID says EXPIRED -> OK', NFS4, { result: { tsr_status_codes: ['NFS4_OK', 'NFS4ERR_EXPIRED'] } }],
  [
    'LAYOUTGET flex files, rw, from 9 to end of file -> OK',
    NFS4,
    { args: { loga_layout_type: 4, loga_iomode: 2, loga_offset: '9', loga_length: ALL } },
  ],
  [
    'CB_LAYOUTRECALL files, any, all files -> OK',
    NFS4_CALLBACK,
    { args: { clora_iomode: 3, clora_recall: { lor_recalltype: 3 } } },
  ],
  ['NLM LOCK write, whole file -> BLOCKED', NLM, { args: { exclusive: true }, result: { stat: 'NLM4_BLOCKED' } }],
  ['NLM LOCK read, from 4 to end of file -> GRANTED', NLM, { args: { alock: { l_offset: '4' } } }],
  ['NLM UNLOCK whole file -> OK', NLM, {}],
  [
    'NLM TEST read, whole file, conflicts with write 3 B at 0 -> DENIED',
    NLM,
    { result: { test_stat: { stat: 1, holder: { exclusive: true, l_len: '3' } } } },
  ],
  ['NLM LOCK_MSG read, whole file -> received', NLM, {}],
  ['NLM LOCK_RES says DENIED_GRACE_PERIOD -> received', NLM, { args: { stat: 4 } }],
  ['PORTMAP GETPORT NFS v3 tcp, port 2049 -> OK', PORTMAP, { args: { prog: 100003, vers: 3 }, result: { port: 2049 } }],
  ['PORTMAP GETPORT NLM v4 udp, not registered -> OK', PORTMAP, { args: { prog: 100021, vers: 4, prot: 17 } }],
])('%s', (line, program, each) => {
  const op = line.replace(/^(NLM|PORTMAP) /, '').split(' ')[0];
  expect(lineOf(transactionFor(program, { op, ...each }))).toBe(line);
});

test("NLM's messages need no reply", () => {
  const { call } = exchangeBytes(NLM, { op: 'GRANTED_RES' });
  expect(lineOf(transactionOf(NLM, 15, { call, reply: null }))).toBe('NLM GRANTED_RES says GRANTED -> sent');
});

test('a NULL call that asks for TLS says so', () => {
  const call = rpcCall(1, NFS3, 0, undefined, { flavor: 'AUTH_TLS' });
  expect(lineOf(transactionOf(NFS3, 0, { call, reply: rpcReply(1) }))).toBe('NULL asks for TLS -> OK');
});

test('a READ cut before its length does not claim to have got nothing', () => {
  const read = { op: 'READ', args: { count: 100 }, result: { data: 8 } };
  expect(lineOf(transactionFor(NFS4, read, 12))).toBe('READ 100 B at 0 -> OK');
  expect(lineOf(transactionFor(NFS4, read, 8))).toBe('READ 100 B at 0, got 8 B -> OK');
});

test('a listing that is cut gives its count as a lower bound', () => {
  const entries = ['a', 'b', 'c'].map((name) => ({ name }));
  const transaction = transactionFor(NFS4, { op: 'READDIR', result: { reply: { entries } } }, 36);
  expect(lineOf(transaction)).toBe('READDIR at least 2 entries -> OK');
  expect(treeOf(transaction)).toContain('entries at least 2 items');
});

test('an operation is "not reached" only after a failure that was seen, not when its result was cut off', () => {
  const ops = [{ op: 'PUTROOTFH' }, { op: 'LOOKUP', status: 'NFS4ERR_NOENT' }, { op: 'GETFH' }];
  const [call, reply] = [compoundCall(1, ops), compoundReply(1, ops)];
  expect(treeOf(transactionOf(NFS4, 1, { call, reply }))).toContain('GETFH -> not reached');
  const cut = transactionOf(NFS4, 1, { call, reply: messageOf(reply, reply.length - 8) });
  expect(treeOf(cut).join('\n')).not.toContain('not reached');
});

test.each([
  [NFS3, [2, 4, 4], 'PROG_MISMATCH'],
  [NFS4, [2, 3, 3], 'PROG_MISMATCH'],
  [NFS3, [2, 0, 0], 'NOENT'],
])('after SUCCESS, a result that is only a range of versions is no NOENT (%#)', (program, body, outcome) => {
  const { call } = exchangeBytes(program, { op: 'REMOVE' });
  const messages = { call, reply: rpcReply(1, xdrWords(...body)) };
  expect(outcomeOf(transactionOf(program, program.compound ? 1 : 12, messages))).toBe(outcome);
});

test('a listing whose entries have errors is not plainly OK', () => {
  const entries = ['NFS4_OK', 'NFS4ERR_IO'].map((rdattr_error) => ({ name: 'f', attrs: { rdattr_error } }));
  const transaction = transactionFor(NFS4, { op: 'READDIR', result: { reply: { entries } } });
  const decoded = decodeTransaction(transaction);
  expect(lineOf(transaction)).toContain('2 entries, 1 with IO for attributes');
  expect(remarksOn(transaction, decoded)).toEqual(['entries have errors']);
  expect(transactionTree(transaction, decoded).at(-1).value).toContain('1 with IO for attributes');
});
