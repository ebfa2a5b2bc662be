import { expect, test } from 'vitest';
import { StateListing } from '../../src/analysis/state-listing.ts';
import { entryOf, waiterOf } from '../../src/state/entries.ts';
import { History } from '../../src/state/history.ts';
import { Ledger } from '../../src/state/ledger.ts';
import { readAll } from '../support/read.ts';
import {
  close,
  giveBack,
  id,
  layoutGet,
  layoutReturn,
  lock,
  open,
  read,
  recall,
  twoClients,
  unlock,
} from '../support/state.ts';

/** Enough for what ended before them to be packed. */
const LATER_OPENS = 1100;

/** Holdings of several kinds, which end early. File `a` stays open, and is opened under another name at the end. */
function longCapture() {
  const { wire, a, b } = twoClients();
  a.call(open('a', id(1)));
  a.call(lock('a', id(2), { open: id(1), offset: 10, length: 5 }));
  a.call(unlock('a', id(2)));
  a.call(lock('a', id(2, 3), { held: id(2, 2), offset: 100 }));
  b.call(open('a', id(3)));
  b.call(lock('a', null, { open: id(3), denied: { offset: 100, owner: 'l' } }));
  a.call(unlock('a', id(2, 3)));
  a.call(open('d', id(4), { deny: 'w', delegation: { read: id(5) } }));
  a.call(layoutGet('d', id(4), id(6)));
  a.call(layoutReturn('d', id(6)));
  a.callback(recall('d', id(5)));
  a.call(giveBack('d', id(5)));
  a.call(close('d', id(4)));
  b.call(read('older', id(7)));
  b.call(close('older', id(7)));
  for (let index = 100; index < 100 + LATER_OPENS; index++) {
    a.call(open(`f${index}`, id(index)));
    a.call(close(`f${index}`, id(index)));
  }
  a.call(read('d', id(4), 'BAD_STATEID'));
  const [root, byNewName] = open('renamed', id(8), { owner: 'p' });
  a.call([root, byNewName, open('a', id(8))[2]]);
  return wire.pcap();
}

const CAPTURE = longCapture();

async function listingOf(options, isSelected = () => true) {
  const listing = new StateListing(options);
  await readAll(CAPTURE, { onTransaction: (each) => listing.transaction(each, isSelected(each)) });
  return listing;
}

test('what ended long ago is listed as the ledger has it, also at a frame', async () => {
  const ledger = new Ledger();
  const history = new History(ledger);
  await readAll(CAPTURE, { onTransaction: (each) => ledger.transaction(each) });
  const listing = await listingOf();
  expect(listing.state().state).toEqual(
    [...history.holdings()].map((holding) => ({
      ...entryOf(holding, ledger.origin),
      waiters: (holding.waiters ?? []).map((wait) => waiterOf(wait, ledger.now)),
    })),
  );
  for (let frame = 1; frame < 50; frame++)
    expect(listing.state(frame).state).toMatchObject(
      [...history.holdings((each) => each.isHeldAt(frame))].map((each) => entryOf(each, ledger.origin)),
    );
  expect(listing.state().state.find(({ offset }) => offset === '10').path).toBe('/renamed');
});

test('a filter finds a holding whose stateid is presented long after its end', async () => {
  const listing = await listingOf({ isFiltered: true }, ({ status }) => status === 'NFS4ERR_BAD_STATEID');
  expect(listing.state().state).toMatchObject([{ kind: 'open', path: '/d', ending: 'released' }]);
});

test('past the limit the older half goes, but for what someone waited for', async () => {
  const listing = await listingOf({ maxEnded: 1080 });
  const ended = listing.state().state.filter(({ ending }) => ending !== null);
  expect(ended.slice(0, 2)).toMatchObject([{ kind: 'lock', offset: '100' }, { path: '/f634' }]);
  expect(ended).toHaveLength(1 + LATER_OPENS - 534);
  expect(listing.limits).toEqual(['539 early holdings are left out, because over 1,080 had ended']);
});
