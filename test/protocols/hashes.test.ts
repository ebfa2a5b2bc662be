import { expect, test } from 'vitest';
import { crc32, stateidHash } from '../../src/protocols/hashes.ts';
import { readAll } from '../support/read.ts';
import { Wire } from '../support/wire.ts';

const HANDLE = '0102030405060708090a0b0c0d0e0f10';
const OTHER = 'a0a1a2a3a4a5a6a7a8a9aaab';

test("the hashes are Wireshark's", () => {
  expect(crc32(Buffer.from(HANDLE, 'hex'))).toBe(0x094c80f1);
  expect(stateidHash(Buffer.from(`00000001${OTHER}`, 'hex'))).toBe(0x183b);
  expect(crc32(Buffer.from(OTHER, 'hex'))).toBe(0x3e18aef6);
});

async function transactionWith(ops) {
  const wire = new Wire();
  wire.connect().compound(ops);
  return (await readAll(wire.pcap())).transactions[0];
}

const put = (object) => ({ op: 'PUTFH', args: { object } });
const get = (object) => ({ op: 'GETFH', result: { object } });
const ops = (...given) => given.map((each) => (typeof each === 'string' ? { op: each } : each));

test("a transaction has the hash of its main operation's stateid", async () => {
  const read = { op: 'READ', args: { stateid: { seqid: 1, other: OTHER } } };
  expect((await transactionWith([put('aa'), read])).stateidHash).toBe(0x183b);
});

test.each([
  ['the handle that was put', ops(put(HANDLE), 'READ')],
  ['the file that OPEN gives', ops(put('aa'), 'OPEN', get(HANDLE))],
  ['the directory of a LOOKUP that fails', ops(put(HANDLE), { op: 'LOOKUP', status: 'NFS4ERR_NOENT' }, 'GETFH')],
  ['a handle shown before the operation', ops(put('aa'), 'LOOKUP', get(HANDLE), 'READ')],
  ['the root once it is shown', ops('PUTROOTFH', get(HANDLE), 'GETATTR')],
  ['a restored handle', ops(put(HANDLE), 'SAVEFH', put('aa'), 'RESTOREFH', 'READ')],
  ['not a file looked up afterwards', ops(put(HANDLE), 'REMOVE', 'LOOKUP', get('aa'))],
])("a transaction's handle is %s", async (_, list) => {
  expect((await transactionWith(list)).handleHash).toBe(0x094c80f1);
});

test('a handle that the root replaced is not the handle of the operation', async () => {
  expect((await transactionWith(ops(put(HANDLE), 'PUTROOTFH', 'READDIR'))).handleHash).toBeNull();
});
