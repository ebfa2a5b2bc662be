import { expect, test } from 'vitest';
import { onlyFinding } from '../support/findings.ts';
import { Client, getattr, putfh, repeat, write } from '../support/nfs-client.ts';
import { Wire } from '../support/wire.ts';

async function summaryOf(clients, act) {
  const wire = new Wire();
  repeat(clients, (index) => act(new Client(wire, { host: 11 + index }), `file${index}`));
  return (await onlyFinding(wire)).summary;
}

test.each([
  [1, 1, /[^)]\.$/],
  [1, 3, /[^)] \(the first of 3 such cases\)\.$/],
  [4, 1, /[^)] \(the worst of 4 such cases, among 4 clients and 1 server\)\.$/],
  [4, 3, /[^)] \(the first of 3 such cases between these two; 12 in all, among 4 clients and 1 server\)\.$/],
])('%i clients with %i breaches each are counted in one remark', async (clients, breaches, ending) => {
  const changeFileid = (client, name) =>
    repeat(breaches + 1, (index) => client.call([putfh(name), getattr({ fileid: String(7 + index) })]));
  expect(await summaryOf(clients, changeFileid)).toMatch(ending);
});

test('the count joins the parenthesis that a sentence ends with', async () => {
  const summary = await summaryOf(4, (client, name) => client.call([putfh(name), write({ status: 'NFS4ERR_NOSPC' })]));
  expect(summary).toMatch(/ \(NOSPC; the worst of 4 such cases, among 4 clients and 1 server\)\.$/);
});
