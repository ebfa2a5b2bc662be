import fc from 'fast-check';
import { expect, test } from 'vitest';
import { align } from '../../../src/analysis/diff/sequence/align.ts';

function matches(a, b) {
  const pairs = [...align(a, b).entries()].filter(([, partner]) => partner >= 0);
  expect(pairs.every(([index, partner], at) => a[index] === b[partner] && partner > (pairs[at - 1]?.[1] ?? -1))).toBe(
    true,
  );
  return pairs.length;
}

function longestCommon(a, b) {
  let row = Array(b.length + 1).fill(0);
  for (const value of a) {
    const next = [0];
    for (const [index, other] of b.entries())
      next.push(value === other ? row[index] + 1 : Math.max(next[index], row[index + 1]));
    row = next;
  }
  return row.at(-1);
}

test('short lists get their longest common subsequence', () => {
  const list = fc.array(fc.nat(4), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(list, list, (a, b) => matches(a, b) === longestCommon(a, b)),
    { numRuns: 500 },
  );
});

test('thousands of scattered insertions lose next to no matches', () => {
  const a = Array.from({ length: 10_000 }, (_, index) => (index * index) % 23);
  expect(
    matches(
      a,
      a.flatMap((value, index) => (index % 3 ? value : [value, 0])),
    ),
  ).toBeGreaterThan(9900);
});

test('the lists meet again after a long inserted block of familiar values', () => {
  const a = Array.from({ length: 6000 }, (_, index) => (index % 10 ? index % 7 : 100 + index));
  const block = Array.from({ length: 3000 }, (_, index) => index % 5);
  expect(matches(a, [...a.slice(0, 2001), ...block, ...a.slice(2001)])).toBeGreaterThan(5990);
});
