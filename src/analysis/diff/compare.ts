import { InputError } from '../../capture/input-error.ts';
import { behaviourChanges, negotiatedChanges } from './behaviour.ts';
import type { Change } from './change.ts';
import { comparabilityWarnings } from './comparability.ts';
import { type FileChange, fileChanges } from './files.ts';
import type { Gates } from './gates.ts';
import { type LatencyComparison, latencyComparisons } from './latency.ts';
import { type Normalization, Pairing } from './pairing.ts';
import type { Profile } from './profile.ts';

export interface CompareOptions {
  /** From `parseGates`. */
  readonly gates?: Gates;
  readonly normalize?: Normalization | null;
}

export interface Comparison {
  readonly verdict: 'pass' | 'fail';
  /** The summary of each gate that failed. */
  readonly regressions: readonly string[];
  readonly warnings: readonly string[];
  readonly filter: string | null;
  readonly normalize: Normalization | null;
  readonly behaviour: readonly Change[];
  readonly files: readonly FileChange[];
  readonly moreFiles: number;
  readonly negotiated: readonly Change[];
  readonly latency: readonly LatencyComparison[];
}

/** Throws InputError where a pass would mean nothing. */
function checkComparable({ before, after, operations, scale }: Pairing): void {
  for (const [side, { nfsTransactions }] of Object.entries({ first: before, second: after })) {
    if (nfsTransactions === 0) throw new InputError(`the ${side} capture has no NFS to compare`);
  }
  if (before.filter !== after.filter) {
    const [was, is] = [before, after].map(({ filter }) => (filter === null ? 'no filter' : `the filter '${filter}'`));
    throw new InputError(`the first side was read with ${was} and the second with ${is}; save the baseline again`);
  }
  if (operations.length === 0) throw new InputError('every operation is ignored, so there is nothing to compare');
  if (!(scale > 0 && Number.isFinite(scale))) throw new InputError('one capture is too short to be normalised');
}

/** What changed between two runs, and whether a gate failed. Throws InputError if they cannot be compared at all. */
export function compareProfiles(
  before: Profile,
  after: Profile,
  { gates = {}, normalize = null }: CompareOptions = {},
): Comparison {
  const pairing = new Pairing(before, after, gates, normalize);
  checkComparable(pairing);
  const behaviour = behaviourChanges(pairing);
  const negotiated = negotiatedChanges(pairing);
  const latency = latencyComparisons(pairing);
  const regressions = [...behaviour, ...negotiated, ...latency.flatMap(({ checks }) => checks)]
    .filter(({ verdict }) => verdict === 'regression')
    .map(({ summary }) => summary);
  const changedOps = behaviour.filter(({ kind, verdict }) => kind === 'count' && verdict !== 'tolerated');
  return {
    verdict: regressions.length > 0 ? 'fail' : 'pass',
    regressions,
    warnings: comparabilityWarnings(pairing),
    filter: before.filter,
    normalize,
    behaviour,
    ...fileChanges(
      pairing,
      changedOps.map(({ subject }) => subject),
    ),
    negotiated,
    latency,
  };
}
