import { expect, test } from 'vitest';
import { NFS4_CALLBACK } from '../../src/protocols/nfs4/compound.ts';
import { findProgram } from '../../src/protocols/programs.ts';
import { isUnanswered } from '../../src/trace/summary.ts';
import { FIXTURES, fixture } from '../support/fixtures.ts';
import { compoundCall, compoundReply, procedureCall } from '../support/messages.ts';
import { readAll } from '../support/read.ts';
import { Wire } from '../support/wire.ts';

test('a lock message that needs no reply is not unanswered', async () => {
  const wire = new Wire();
  const { client } = wire.connect();
  for (const [xid, op] of ['LOCK', 'LOCK_MSG', 'GRANTED_RES'].entries())
    client.send(procedureCall(xid, findProgram(100021, 4), { op }));
  expect((await readAll(wire.pcap())).transactions.map(isUnanswered)).toEqual([true, false, false]);
});

test.each(FIXTURES)('a brief reading of %s counts the same', async (name) => {
  const counted = async (brief) =>
    (await readAll(fixture(name), { brief })).transactions.map(
      ({ op, shape, status, failed, failedIndex, executed, bytesRead, bytesWritten, latencyUs, uid }) => ({
        op,
        ops: shape.key,
        status,
        failed,
        failedIndex,
        executed,
        bytesRead,
        bytesWritten,
        latencyUs,
        uid,
      }),
    );
  expect(await counted(true)).toEqual(await counted(false));
});

test("with the client's direction only, its replies to callbacks are not taken for a server's", async () => {
  const wire = new Wire();
  const { client } = wire.connect({ handshake: false });
  for (const xid of [1, 2, 3]) client.send(compoundCall(xid, [{ op: 'SEQUENCE' }]));
  client.send(compoundReply(0x7000, [{ op: 'CB_SEQUENCE', status: 'NFS4ERR_DELAY' }], { program: NFS4_CALLBACK }));
  const [first, , , last] = (await readAll(wire.pcap())).transactions;
  expect(last).toMatchObject({ procedure: 'CB_COMPOUND', isCallback: true, client: first.client });
});
