import { expect, test } from 'vitest';
import { NLM_PROGRAMS } from '../../src/protocols/nlm.ts';
import { NSM } from '../../src/protocols/nsm.ts';
import { MAX_HELD_ON_FILE } from '../../src/state/book.ts';
import { getattr, handleOf, repeat } from '../support/nfs-client.ts';
import {
  CURRENT,
  close,
  DEVICE,
  giveBack,
  id,
  layoutGet,
  layoutReturn,
  lock,
  on,
  open,
  read,
  recall,
  stateOf,
  twoClients,
  unlock,
} from '../support/state.ts';

/** `lock 11 write 0+10 8-11 released` */
async function rows(wire, at) {
  return (await stateOf(wire, at)).state.map(({ kind, client, access, offset, length, fromFrame, toFrame, ending }) =>
    [
      kind,
      client?.slice(-2),
      access,
      offset && `${offset}+${length ?? ''}`,
      `${fromFrame ?? ''}-${toFrame ?? ''}`,
      ending,
    ]
      .filter(Boolean)
      .join(' '),
  );
}

test('an open that is upgraded and closed is two holdings in turn', async () => {
  const { wire, a } = twoClients();
  for (const ops of [open('a', id(1), { access: 'r' }), open('a', id(1, 2), { access: 'w' }), close('a', id(1, 2))])
    a.call(ops);
  expect(await rows(wire)).toEqual(['open 11 read 8-11 changed', 'open 11 read/write 11-14 released']);
  expect(await rows(wire, 10)).toEqual(['open 11 read 8-11 changed']);
  expect(await rows(wire, 14)).toEqual([]);
});

test('the current stateid is followed through a COMPOUND', async () => {
  const { wire, a } = twoClients();
  a.call([...open('a', id(1)), read('a', CURRENT)[1], close('a', CURRENT)[1]]);
  expect(await rows(wire)).toEqual(['open 11 read/write 8-8 released']);
});

test('state from before the capture is known by its use, and its kind by its return', async () => {
  const { wire, a } = twoClients();
  for (const ops of [read('a', id(1)), read('b', id(2)), giveBack('b', id(2)), unlock('a', id(3), { length: 5 })])
    a.call(ops);
  expect(await rows(wire, 1)).toEqual(['open 11 -', 'delegation 11 -14 released', 'lock 11 0+5 -17 released']);
});

test('two clients may be given the same stateid', async () => {
  const { wire, a, b } = twoClients();
  a.call(open('a', id(1)));
  b.call(open('b', id(1)));
  a.call(close('a', id(1)));
  expect(await rows(wire)).toEqual(['open 11 read/write 8-14 released', 'open 12 read/write 11-']);
});

test('a refusal shows a lock from before the capture, and its unlock shows who had it', async () => {
  const { wire, a, b } = twoClients();
  b.call(lock('a', null, { open: id(3), type: 'WRITEW', denied: { clientid: '5', owner: 'db', offset: 4 } }));
  wire.wait(2000);
  a.call(unlock('a', id(2)));
  b.call(lock('a', id(4), { open: id(3), type: 'WRITEW' }));
  const held = (await stateOf(wire)).state.find(({ owner }) => owner === 'db');
  expect(held).toMatchObject({ client: '192.0.2.11', offset: '4', length: null, fromFrame: null, toFrame: 11 });
  expect(held.waiters).toMatchObject([{ client: '192.0.2.12', waitedUs: 2_003_200, outcome: 'granted' }]);
});

test('a refusal that crosses the unlock, or the lock, invents no other lock', async () => {
  const { wire, a, b } = twoClients();
  const denied = lock('a', null, { open: id(3), denied: { clientid: '5', owner: 'l' } });
  a.call(open('a', id(1), { clientid: '5' }));
  const refuse = b.begin(denied);
  a.call(lock('a', id(2), { open: id(1) }));
  refuse();
  const release = a.begin(unlock('a', id(2)));
  b.call(denied);
  release();
  const locks = (await stateOf(wire)).state.filter(({ kind }) => kind === 'lock');
  expect(locks).toMatchObject([
    { client: '192.0.2.11', fromFrame: 12, ending: 'released', waiters: [{ refusals: 2 }] },
  ]);
});

test('a delay is laid to the delegation that is then recalled, even one from before the capture', async () => {
  const { wire, a, b } = twoClients();
  b.call(open('a', null, { status: 'DELAY' }));
  a.callback(recall('a', id(2)));
  a.call(giveBack('a', id(2)));
  b.call(open('a', id(3)));
  const [delegation] = (await stateOf(wire)).state;
  expect(delegation).toMatchObject({ kind: 'delegation', recallFrame: 10, waiters: [{ op: 'OPEN', toFrame: 17 }] });
});

test('a lock whose lease ran out ends when another client gets it', async () => {
  const { wire, a, b } = twoClients();
  a.call([getattr({ lease_time: 10 })]);
  a.call(lock('a', id(2), { open: id(1) }));
  wire.wait(11_000);
  b.call(lock('a', id(4), { open: id(3) }));
  expect(await rows(wire)).toEqual(expect.arrayContaining(['lock 11 write 0+ 11-14 lost', 'lock 12 write 0+ 14-']));
});

test('a layout has its devices, and is returned in parts', async () => {
  const { wire, a } = twoClients();
  const body = { nflda_multipath_ds_list: [[{ na_r_netid: 'tcp', na_r_addr: '192.0.2.2.8.1' }]] };
  const result = { gdir_device_addr: { da_layout_type: 'LAYOUT4_NFSV4_1_FILES', da_addr_body: body } };
  a.call(layoutGet('a', id(1), id(3)));
  a.call([{ op: 'GETDEVICEINFO', args: { gdia_device_id: DEVICE }, result }]);
  a.call(layoutReturn('a', id(3), { length: 100, left: id(3, 2) }));
  expect((await rows(wire)).slice(1)).toEqual([
    'layout 11 read/write 0+ 8-14 changed',
    'layout 11 read/write 100+ 14-',
  ]);
  expect((await stateOf(wire)).state[1].layout.devices).toEqual([{ id: DEVICE, addresses: ['192.0.2.2:2049'] }]);
});

test('an asynchronous copy lasts until CB_OFFLOAD', async () => {
  const { wire, a } = twoClients();
  a.call(on('a', 'COPY', { ca_count: '9' }, undefined, { cr_response: { wr_callback_id: [id(5)] } }));
  a.callback([
    {
      op: 'CB_OFFLOAD',
      args: { coa_fh: handleOf('a'), coa_stateid: id(5), coa_offload_info: { coa_status: 'NFS4ERR_NOSPC' } },
    },
  ]);
  expect((await stateOf(wire)).state).toMatchObject([
    { kind: 'copy', length: '9', toFrame: 11, copy: { outcome: 'NOSPC' } },
  ]);
});

const NLM4 = NLM_PROGRAMS.at(-1);
const alock = (svid) => ({ fh: handleOf('a'), svid, l_offset: '10', l_len: '0' });
const nlm = (client, op, args, stat) => client.connection.procedure(NLM4, { op, args, result: stat && { stat } });

test('an NLM request that blocks waits until it is cancelled', async () => {
  const { wire, a, b } = twoClients();
  nlm(a, 'LOCK', { exclusive: true, alock: alock(1) });
  nlm(b, 'LOCK', { block: true, alock: alock(2) }, 'NLM4_BLOCKED');
  wire.wait(500);
  nlm(b, 'CANCEL', { block: true, alock: alock(2) });
  expect((await stateOf(wire)).state).toMatchObject([
    { offset: '10', length: null, owner: 'svid 1', waiters: [{ outcome: 'cancelled', waitedUs: 502_100 }] },
  ]);
});

test('NLM locks taken by message are freed by the notice of a restart', async () => {
  const { wire, a } = twoClients();
  nlm(a, 'LOCK_MSG', { cookie: '01', alock: alock(1) });
  a.connection.procedure(NLM4, { op: 'LOCK_RES', args: { cookie: '01' } }, { fromServer: true });
  a.connection.procedure(NSM, { op: 'NOTIFY' });
  expect(await rows(wire)).toEqual(['lock 11 read 10+ 11-14 lost']);
});

test('what one file keeps is bounded, and the bound is reported', async () => {
  const { wire, a } = twoClients();
  repeat(MAX_HELD_ON_FILE + 3, (index) => a.call(open('a', id(index), { owner: `o${index}` })));
  const { state, listing } = await stateOf(wire);
  expect(state).toHaveLength(MAX_HELD_ON_FILE);
  expect(listing.limits).toEqual([expect.stringMatching(/^3 holdings were forgotten/)]);
});
