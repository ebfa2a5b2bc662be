import { expect, test } from 'vitest';
import { NFS3 } from '../../../src/protocols/nfs3.ts';
import { exported } from '../../support/export.ts';
import { fixture } from '../../support/fixtures.ts';
import { procedureCall, procedureReply } from '../../support/messages.ts';
import { readRecords } from '../../support/read.ts';
import { Wire } from '../../support/wire.ts';

async function slicesOf(input, settings) {
  const { traceEvents } = JSON.parse(await exported(input, 'perfetto', settings));
  const names = new Map(
    traceEvents.filter(({ ph }) => ph === 'M').map((each) => [each.tid ?? each.pid, each.args.name]),
  );
  return traceEvents
    .filter(({ ph }) => ph !== 'M')
    .map((each) => ({ ...each, client: names.get(each.pid), track: names.get(each.tid) }));
}

test("each transaction is a slice of its latency, on its client's track for its slot", async () => {
  const slices = await slicesOf(fixture('v42-callbacks'));
  const records = await readRecords(fixture('v42-callbacks'));
  expect(slices.length).toBe(records.length);
  for (const [index, { xid, client, latencyUs, ops }] of records.entries()) {
    const { sa_slotid, csa_slotid } = ops[0]?.args ?? {};
    const slot = csa_slotid === undefined ? `slot ${sa_slotid}` : `callback slot ${csa_slotid}`;
    const track = (sa_slotid ?? csa_slotid) === undefined ? /^lane \d+$/ : new RegExp(`^session \\d ${slot}$`);
    expect(slices[index]).toMatchObject({
      args: { xid },
      dur: latencyUs,
      client: `client ${client.split(':')[0]}`,
      track: expect.stringMatching(track),
    });
  }
});

test('calls without a slot that overlap get lanes of their own, and an unanswered one is an instant', async () => {
  const wire = new Wire();
  const { client, server } = wire.connect();
  const op = { op: 'GETATTR' };
  for (const xid of [1, 2]) client.send(procedureCall(xid, NFS3, op));
  wire.wait(2);
  for (const xid of [1, 2]) server.send(procedureReply(xid, NFS3, op));
  wire.wait(1);
  client.send(procedureCall(3, NFS3, op));
  expect(await slicesOf(wire.pcap())).toMatchObject([
    { name: 'GETATTR', ph: 'X', ts: 0, dur: 2000, track: 'lane 0' },
    { name: 'GETATTR', ph: 'X', ts: 0, dur: 2000, track: 'lane 1' },
    { name: 'GETATTR (no reply)', ph: 'i', ts: 3000, track: 'lane 0' },
  ]);
});

test('an empty selection is an empty trace', async () => {
  expect(await slicesOf(fixture('v41-everyday'), { filter: 'xid == 1' })).toEqual([]);
});
