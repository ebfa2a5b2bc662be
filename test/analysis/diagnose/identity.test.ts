import { expect, test } from 'vitest';
import { NFS4 } from '../../../src/protocols/nfs4/compound.ts';
import { onlyFinding, verdicts } from '../../support/findings.ts';
import { authSys, compoundCall, rpcCall, rpcReply, words } from '../../support/messages.ts';
import { getattr, handleOf, mounted, putfh } from '../../support/nfs-client.ts';
import { readRecords } from '../../support/read.ts';
import { pcapOf, Wire } from '../../support/wire.ts';

const inGroups = (count) => ({
  cred: authSys({ uid: 1000, gids: Array.from({ length: count }, (_, index) => 100 + index) }),
});
const access3 = (granted) => ({
  op: 'ACCESS',
  args: { object: handleOf('db'), access: ['ACCESS3_READ', 'ACCESS3_MODIFY'] },
  result: { obj_attributes: { attributes_follow: true }, access: granted },
});
const denied3 = { op: 'READ', args: { file: handleOf('db') }, status: 'NFS3ERR_ACCES' };

test.each([
  ['a denial with 16 groups', denied3, 16, ['warning too-many-groups']],
  ['ACCESS that grants nothing to 16 groups', access3([]), 16, ['warning too-many-groups']],
  ['a denial with 15 groups', denied3, 15, ['warning repeated-error/acces']],
  ['a read-only file with 16 groups', access3(['ACCESS3_READ']), 16, []],
])('%s', async (_, op, groups, expected) => {
  const { wire, client } = mounted();
  client.v3(op, inGroups(groups));
  expect(await verdicts(wire)).toEqual(expected);
});

const chown = (owner, { status, answer = owner } = {}) => [
  putfh('db'),
  { op: 'SETATTR', args: { obj_attributes: { owner } }, status },
  getattr({ owner: answer }),
];

test('BADOWNER names the owner and both domains', async () => {
  const { wire, client } = mounted();
  client.call([putfh('db'), getattr({ owner: 'root@corp.example' })]);
  client.call(chown('ann@localdomain', { status: 'NFS4ERR_BADOWNER' }));
  const { key, summary } = await onlyFinding(wire);
  expect(key).toBe('idmap-mismatch/bad-owner');
  expect(summary).toMatch(/"ann@localdomain".*"corp.example" where the client uses "localdomain"/);
});

test.each(['例え.example', 'b'])('the domain %s is noticed in an ordinary reply', async (domain) => {
  const { wire, client } = mounted();
  client.call([putfh('db'), getattr({ owner: `root@${domain}` })]);
  client.call(chown('ann@localdomain', { status: 'NFS4ERR_BADOWNER' }));
  expect((await onlyFinding(wire)).summary).toContain(`uses the domain "${domain}"`);
});

test('a domain is noticed behind the data of a READ', async () => {
  const { wire, client } = mounted();
  const read = { op: 'READ', args: { count: 65536 }, result: { data: 65536 } };
  client.call([putfh('big'), read, getattr({ owner: 'root@corp.example' })]);
  client.call(chown('ann@localdomain', { status: 'NFS4ERR_BADOWNER' }));
  expect((await onlyFinding(wire)).summary).toContain('uses the domain "corp.example"');
});

test.each([
  ['ann@a.example', 'ann@b.example', ['warning idmap-mismatch/domains']],
  ['ann@a.example', 'nobody', ['warning idmap-mismatch/nobody']],
  ['1000', 'nobody@a.example', ['warning idmap-mismatch/nobody']],
  ['ann@a.example', 'ann@A.EXAMPLE', []],
  ['nobody@a.example', 'nobody@a.example', []],
  ['1000', '1000', []],
])('an owner set to %s that comes back as %s', async (owner, answer, expected) => {
  const { wire, client } = mounted();
  client.call(chown(owner, { answer }));
  expect(await verdicts(wire)).toEqual(expected);
});

test.each([
  [1000, ['warning idmap-mismatch/nobody']],
  [0, []],
])('a directory made by uid %i that belongs to nobody', async (uid, expected) => {
  const { wire, client } = mounted();
  const create = { op: 'CREATE', args: { objtype: { type: 'NF4DIR' }, objname: 'new' } };
  client.call([{ op: 'PUTROOTFH' }, create, getattr({ owner: 'nobody@a.example' })], { cred: authSys({ uid }) });
  expect(await verdicts(wire)).toEqual(expected);
});

function deny(client, auth_stat, cred) {
  const xid = client.connection.nextXid++;
  const call = compoundCall(xid, [client.sequence(), putfh('db'), getattr()], { cred });
  client.connection.exchange(
    call,
    rpcReply(xid, undefined, { stat: 'MSG_DENIED', rreply: { stat: 'AUTH_ERROR', auth_stat } }),
  );
}
const gss = (gss_proc) => ({ flavor: 'RPCSEC_GSS', body: { version: 1, gss_proc, service: 'RPC_GSS_SVC_NONE' } });

test("a denied call gives the reason, and another user's success does not excuse it", async () => {
  const { wire, client } = mounted();
  deny(client, 'AUTH_TOOWEAK', authSys({ uid: 1000 }));
  client.call([putfh('db'), getattr()]);
  const { key, severity, summary } = await onlyFinding(wire);
  expect([key, severity]).toEqual(['auth-failure/auth-tooweak', 'error']);
  expect(summary).toContain('as AUTH_SYS uid 1000) with AUTH_TOOWEAK');
});

test.each([
  [true, 'info'],
  [false, 'error'],
])('an expired GSS context, renewed: %s, is an %s', async (renewed, severity) => {
  const { wire, client } = mounted();
  deny(client, 'RPCSEC_GSS_CTXPROBLEM', gss('RPCSEC_GSS_DATA'));
  if (renewed) client.call([putfh('db'), getattr()], { cred: gss('RPCSEC_GSS_DATA') });
  expect(await verdicts(wire)).toEqual([`${severity} auth-failure/rpcsec-gss-ctxproblem`]);
});

test('a GSS context that cannot be set up names the GSS error', async () => {
  const { wire, client } = mounted();
  client.connection.exchange(
    rpcCall(0x1010, NFS4, 0, words(0), gss('RPCSEC_GSS_INIT')),
    rpcReply(0x1010, words(0, 7 << 16, 0, 0, 0)),
  );
  expect((await onlyFinding(wire)).summary).toContain('GSS_S_NO_CRED');
});

test.each([
  [false, ['error auth-failure/wrongsec']],
  [true, []],
])('WRONGSEC and SECINFO, with a retry that succeeds: %s', async (resolved, expected) => {
  const { wire, client } = mounted();
  const lookup = (status) => [{ op: 'PUTROOTFH' }, { op: 'LOOKUP', args: { objname: 'safe' }, status }];
  client.call(lookup('NFS4ERR_WRONGSEC'));
  client.call([{ op: 'PUTROOTFH' }, { op: 'SECINFO', args: { name: 'safe' } }]);
  if (resolved) client.call(lookup(), { cred: gss('RPCSEC_GSS_DATA') });
  client.idle(3);
  expect(await verdicts(wire)).toEqual(expected);
});

test('WRONGSEC is not judged from the replies alone', async () => {
  const { wire, client } = mounted();
  client.call([{ op: 'PUTROOTFH', status: 'NFS4ERR_WRONGSEC' }, getattr()]);
  client.call([putfh('db'), getattr()]);
  client.idle(10);
  const replies = wire.frames.filter(({ bytes }) => bytes[29] === 1);
  expect(await verdicts(pcapOf(replies))).toEqual(['warning capture-gaps/one-direction']);
});

test.each([
  ['only registers', [{ op: 'PUTROOTFH', status: 'NFS4ERR_WRONGSEC' }, getattr()], 'error'],
  ['then reaches a file', [putfh('db'), getattr()], 'info'],
])('a client that gets no GSS context and %s under AUTH_SYS', async (_, ops, severity) => {
  const wire = new Wire();
  const connection = wire.connect();
  connection.exchange(
    rpcCall(0xfff, NFS4, 0, words(0), gss('RPCSEC_GSS_INIT')),
    rpcReply(0xfff, words(0, 13 << 16, 0, 0, 0)),
  );
  for (const each of [[{ op: 'SETCLIENTID' }], ops]) connection.compound(each, { minorversion: 0 });
  expect(await verdicts(wire)).toEqual([`${severity} auth-failure/gss-setup`]);
  expect((await readRecords(wire.pcap()))[0].status).toBe('GSS_S_FAILURE');
});
