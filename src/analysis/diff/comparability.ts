import { formatCount, formatMicros, plural } from '../../text/units.ts';
import type { Pairing } from './pairing.ts';
import { FLAWS, type Flaw, type Profile } from './profile.ts';

const FLAW_TEXTS: Readonly<Record<Flaw, (count: number) => string>> = {
  gaps: (count) => `has ${plural(count, 'gap')}, so calls may be missing`,
  droppedPackets: (count) => `lacks ${plural(count, 'packet')} that the sniffer dropped`,
  oneWayConnections: (count) => `has only one direction of ${plural(count, 'connection')}`,
  damagedFiles: () => 'is cut short or damaged, so calls may be missing',
  truncatedFrames: (count) =>
    `has ${plural(count, 'frame')} truncated by a snap length, so names and settings may be missing`,
  opaqueCalls: (count) => `has ${plural(count, 'call')} whose operations could not be read; they count as COMPOUND`,
};

function flawWarnings(side: string, { flaws }: Profile): string[] {
  return FLAWS.filter((flaw) => flaws[flaw] > 0).map((flaw) => `the ${side} capture ${FLAW_TEXTS[flaw](flaws[flaw])}`);
}

function factor(a: number, b: number): number {
  return Math.max(a, b) / Math.min(a, b);
}

/** Reasons to doubt that the two captures can be compared. */
export function comparabilityWarnings({ before, after, scale }: Pairing): string[] {
  const calls = factor(before.transactions, after.transactions);
  // The same calls in a longer time are a slower run, which is what we are here to find.
  const differsInLength = calls >= 2 || (calls > 1.25 && factor(before.seconds, after.seconds) >= 2);
  const length = ({ transactions, seconds }: Profile): string =>
    `${formatCount(transactions)} in ${formatMicros(seconds * 1e6)}`;
  const lengths = `the captures differ greatly in length (calls: ${length(before)}, then ${length(after)}); unless they are of the same work, use --normalize`;
  return [
    ...flawWarnings('first', before),
    ...flawWarnings('second', after),
    ...(differsInLength && scale === 1 ? [lengths] : []),
  ];
}
