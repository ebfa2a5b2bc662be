import { StateListing } from '../analysis/state-listing.ts';
import { InputError } from '../capture/input-error.ts';
import type { State } from '../state/entry-types.ts';
import { readToEnd } from './read.ts';
import { inputsOf } from './source.ts';
import type { ReadOptions, Source } from './types.ts';

export interface StateOptions extends ReadOptions {
  /** Only what was held just after this frame. */
  readonly at?: number;
}

/** Who held what, and who waited for it. With a filter, only what a matching transaction touched. */
export async function state(source: Source, options: StateOptions = {}): Promise<State> {
  const { at, filter, onWarning } = options;
  if (at !== undefined && !(Number.isInteger(at) && at > 0))
    throw new InputError(`at must be a frame number from 1, not ${at}`);
  const listing = new StateListing({ at, isFiltered: Boolean(filter) });
  await readToEnd(inputsOf(source), options, {
    onTransaction: (transaction, selected) => listing.transaction(transaction, selected),
    onTransportEvent: (event) => listing.transportEvent(event),
  });
  for (const limit of listing.limits) onWarning?.(limit);
  return listing.state();
}
