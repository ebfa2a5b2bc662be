import { expect, test } from 'vitest';
import { UNTAGGED, withVlan } from '../../../src/net/virtual-network.ts';
import { HostTable } from '../../../src/trace/peers/host-table.ts';

const TAGGED = withVlan(UNTAGGED, 5);

test('each address has an id of its own, which stays', () => {
  const table = new HostTable();
  const addresses = ['10.0.0.1', '1.0.0.10', '10.0.1.0', '10.0.0.256', '255.255.255.255', '0.0.0.0', '2001:db8::1'];
  const ids = () => addresses.map((address) => table.idOf(address, [UNTAGGED]));
  expect(ids()).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(ids()).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

test('a client keeps its id when it turns out to be a server too, or is seen under a tag as well', () => {
  const table = new HostTable();
  const id = table.idOf('192.0.2.11', [UNTAGGED]);
  const host = table.hostOf('192.0.2.11', [UNTAGGED]);
  expect(host.id).toBe(id);
  expect(table.hostOf('192.0.2.11', [TAGGED, UNTAGGED])).toBe(host);
  expect([table.idOf('192.0.2.11', [UNTAGGED]), table.idOf('192.0.2.11', [TAGGED])]).toEqual([id, id]);
});

test('one address on a tagged network alone is another host', () => {
  const table = new HostTable();
  expect(table.idOf('192.0.2.11', [TAGGED])).not.toBe(table.idOf('192.0.2.11', [UNTAGGED]));
});
