import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { report } from '../../../src/library/report.ts';
import { NFS3 } from '../../../src/protocols/nfs3.ts';
import { CROWDED_HOSTS } from '../../../src/trace/peers/passers-by.ts';
import { rpcCall, rpcReply, words } from '../../support/messages.ts';
import { readAll } from '../../support/read.ts';
import { getattr, write } from '../../support/traffic.ts';
import { Wire } from '../../support/wire.ts';

const STALE = 70;
const hostOf = (index) => `10.0.${index >> 8}.${index & 255}`;
const stale = (xid) => [rpcCall(xid, NFS3, 1, words(4, 1)), rpcReply(xid, words(STALE))];

function crowd(hosts, callsEach) {
  const wire = new Wire();
  for (let index = 1; index <= hosts; index++) {
    const connection = wire.connect({ client: `${hostOf(index)}:700` });
    for (let xid = 1; xid <= callsEach; xid++) connection.exchange(...getattr(xid));
  }
  return wire;
}

async function passersBy(wire) {
  const { transactions } = await readAll(wire.pcap());
  return transactions.filter(({ isPasserBy }) => isPasserBy).map(({ client, xid }) => `${client.address} ${xid}`);
}

test('many clients that each go on calling are no crowd', async () => {
  expect(await passersBy(crowd(2 * CROWDED_HOSTS, 2))).toEqual([]);
});

test('in a crowd, only a first call that asks and succeeds is passed over', async () => {
  const wire = crowd(CROWDED_HOSTS, 1);
  const from = (host) => wire.connect({ client: `10.9.9.${host}:700` });
  const twice = from(1);
  for (const xid of [1, 2]) twice.exchange(...getattr(xid));
  from(2).exchange(...stale(1));
  from(3).exchange(...write(1, Buffer.from('data')));
  from(4).client.send(getattr(1)[0]);
  expect(await passersBy(wire)).toEqual(['10.9.9.1 1']);
});

test('the report counts a whole crowd, finds the fault within it, and says what it left out', async () => {
  const wire = crowd(CROWDED_HOSTS + 300, 1);
  const troubled = wire.connect({ client: '10.9.9.9:700' });
  troubled.exchange(...getattr(1));
  for (const xid of [2, 3, 4]) troubled.exchange(...stale(xid));
  const warnings = [];
  const found = await report(Readable.from([wire.pcap()]), { onWarning: (warning) => warnings.push(warning) });
  expect(found.transactions).toBe(CROWDED_HOSTS + 304);
  expect(found.timedCalls).toBe(found.transactions);
  expect(found.mounts).toHaveLength(CROWDED_HOSTS + 1);
  expect(found.findings.map(({ id }) => id)).toContain('stale-handle');
  expect(found.caveats).toContainEqual(expect.stringContaining('the first call of 301 clients'));
  expect(warnings).toContainEqual(expect.stringContaining('the first call of 301 clients'));
});
