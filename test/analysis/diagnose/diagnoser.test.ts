import { expect, test } from 'vitest';
import { diagnose, onlyFinding, verdicts } from '../../support/findings.ts';
import { fixture } from '../../support/fixtures.ts';
import { Client, getattr, putfh, repeat } from '../../support/nfs-client.ts';
import { Wire } from '../../support/wire.ts';

function staleFor(hosts) {
  const wire = new Wire();
  for (const [index, host] of hosts.entries()) {
    const client = new Client(wire, { host });
    repeat(index + 1, () => client.call([putfh('db', 'NFS4ERR_STALE'), getattr()]));
  }
  return wire;
}

test('a few clients with one trouble each get a finding, the worst first', async () => {
  expect((await diagnose(staleFor([11, 12]))).map(({ clients }) => clients)).toEqual([['192.0.2.12'], ['192.0.2.11']]);
});

test('many clients with one trouble are folded into one finding', async () => {
  const { count, clients, summary, filter } = await onlyFinding(staleFor([11, 12, 13, 14]));
  expect([count, clients.length]).toEqual([10, 4]);
  expect(summary).toMatch(/4 calls from client 192.0.2.14.*the worst of 4 such cases/);
  expect(filter).toMatch(/^client in \{.*status == STALE$/);
});

test('a filter picks the findings about its transactions', async () => {
  const findings = await diagnose(staleFor([11, 12]), 'client == 192.0.2.11');
  expect(findings.map(({ clients }) => clients)).toEqual([['192.0.2.11']]);
});

test('a filter hides no context from the detectors', async () => {
  const capture = fixture('v41-lease-expiry');
  expect(await diagnose(capture, 'client == 192.0.2.11 && error')).toEqual(await diagnose(capture));
  expect(await verdicts(capture, 'client == 192.0.2.12')).toEqual([]);
  expect(await verdicts(fixture('job-baseline'), 'op == GETATTR')).toEqual([]);
});

test('a filter keeps what is wrong with the capture itself', async () => {
  expect(await verdicts(fixture('same-snaplen-256'), 'op == NULL')).toEqual(['warning capture-truncated']);
});

test('operations with random values make no detector fail', async () => {
  expect(await verdicts(fixture('every-op'))).not.toContain('error malformed-message');
});
