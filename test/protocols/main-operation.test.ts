import { expect, test } from 'vitest';
import { NFS4 } from '../../src/protocols/nfs4/compound.ts';
import { mainOperationIndex } from '../../src/protocols/nfs4/main-operation.ts';
import { compoundCall, compoundReply } from '../support/messages.ts';
import { messageOf, transactionOf } from '../support/transactions.ts';

test.each([
  'SEQUENCE PUTFH *GETATTR',
  'SEQUENCE PUTROOTFH GETFH *GETATTR',
  '*PUTROOTFH GETFH',
  'PUTFH *ACCESS GETATTR',
  'PUTFH *NVERIFY GETATTR',
  'PUTFH NVERIFY *READ',
  'SEQUENCE PUTFH *WRITE GETATTR',
  'PUTFH SAVEFH PUTFH *LINK RESTOREFH GETATTR',
  'PUTFH LOOKUP GETFH *LOOKUP GETFH GETATTR',
  'PUTFH LOOKUP *READDIR',
  'SEQUENCE PUTFH *OPEN GETFH ACCESS GETATTR LAYOUTGET',
  'PUTFH *OPEN WRITE CLOSE',
  'SEQUENCE PUTFH LAYOUTRETURN GETATTR *CLOSE',
  'SEQUENCE PUTFH LAYOUTRETURN SETATTR GETATTR *DELEGRETURN',
  'SEQUENCE PUTFH SAVEFH PUTFH *COPY COMMIT',
  'SEQUENCE PUTFH LAYOUTSTATS *LAYOUTRETURN',
  'CB_SEQUENCE *CB_RECALL',
  '*SEQUENCE',
  '*PUTFH',
  '*SEQUENCE PUTFH',
  'SEQUENCE PUTFH *GETFH',
  'SEQUENCE PUTFH *OP_99',
])('the main operation of %s is the starred one', (list) => {
  const names = list.split(' ');
  expect(mainOperationIndex(names.map((name) => name.replace('*', '')))).toBe(
    names.findIndex(([first]) => first === '*'),
  );
});

const READ = [{ op: 'SEQUENCE' }, { op: 'PUTFH', args: { object: 'aabbccdd' } }, { op: 'READ' }];
const cutInPutfh = (call) => messageOf(call, call.length - 34);

test('a READ refused at SEQUENCE is still a READ', () => {
  const ops = READ.with(0, { op: 'SEQUENCE', status: 'NFS4ERR_BADSESSION' });
  const transaction = transactionOf(NFS4, 1, { call: compoundCall(1, ops), reply: compoundReply(1, ops) });
  expect(transaction).toMatchObject({ op: 'READ', status: 'NFS4ERR_BADSESSION', failedIndex: 0, executed: 1 });
});

test('a call that is cut before its purpose shows is named by its reply, or not at all', () => {
  const call = compoundCall(1, READ);
  expect(transactionOf(NFS4, 1, { call: cutInPutfh(call), reply: compoundReply(1, READ) }).op).toBe('READ');
  expect(transactionOf(NFS4, 1, { call: cutInPutfh(call), reply: null }).op).toBe('COMPOUND');
});

test('an empty COMPOUND has no main operation', () => {
  expect(transactionOf(NFS4, 1, { call: compoundCall(1, []), reply: compoundReply(1, []) }).op).toBe('COMPOUND');
});
