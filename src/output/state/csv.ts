import type { LazyState } from '../../analysis/state-listing.ts';
import { csvLine } from '../csv.ts';

const KEYS = [
  'kind',
  'client',
  'server',
  'path',
  'access',
  'deny',
  'offset',
  'length',
  'owner',
  'stateid',
  'fromFrame',
  'toFrame',
  'start',
  'end',
  'ending',
] as const;

/** A line for each holding, with its waiters' addresses and the longest of their waits. */
export function* stateCsv({ state }: LazyState): Generator<string> {
  yield csvLine([...KEYS, 'waiters', 'waitedUs']);
  for (const entry of state) {
    const { waiters } = entry;
    const longest = waiters.length === 0 ? null : Math.max(...waiters.map(({ waitedUs }) => waitedUs));
    const clients = [...new Set(waiters.map(({ client }) => client))].join(' ');
    yield csvLine([...KEYS.map((key) => entry[key]), clients, longest]);
  }
}
