// Aligns two lists of numbers in time that grows with their length, however much they differ.

/** Myers's search takes the square of this in time and memory; past it, the best path so far is kept. */
const MAX_EDITS = 512;

type Range = readonly [aFrom: number, aTo: number, bFrom: number, bTo: number];

/** One round of Myers's greedy search. Records its matches, and says how far into each list it came. */
function search(a: Int32Array, b: Int32Array, [aFrom, aTo, bFrom, bTo]: Range, partners: Int32Array): [number, number] {
  const [width, height] = [aTo - aFrom, bTo - bFrom];
  // rounds[edits][skips]: how far into `a` a path comes with so many edits, `skips` of them in `a`; -1 if none does.
  const rounds: Int32Array[] = [];
  const entry = (edits: number, skips: number): { x: number; from: number } => {
    const previous = rounds[edits - 1];
    if (!previous) return { x: 0, from: 0 };
    const right = skips > 0 ? (previous[skips - 1] as number) : -1;
    const down = skips < edits ? (previous[skips] as number) : -1;
    const viaRight = right >= 0 && right < width ? right + 1 : -1;
    const viaDown = down >= 0 && down - (2 * skips - edits) <= height ? down : -1;
    return viaRight > viaDown ? { x: viaRight, from: skips - 1 } : { x: viaDown, from: skips };
  };
  let best = { edits: 0, skips: 0, x: -1, y: 0 };
  for (let edits = 0; edits <= MAX_EDITS && best.x + best.y < width + height; edits++) {
    const round = new Int32Array(edits + 1);
    for (let skips = 0; skips <= edits; skips++) {
      let { x } = entry(edits, skips);
      let y = x - (2 * skips - edits);
      while (x >= 0 && x < width && y < height && a[aFrom + x] === b[bFrom + y]) {
        x++;
        y++;
      }
      round[skips] = x;
      if (x >= 0 && x + y > best.x + best.y) best = { edits, skips, x, y };
    }
    rounds.push(round);
  }
  for (let { edits, skips } = best; edits >= 0; edits--) {
    const { x, from } = entry(edits, skips);
    const end = (rounds[edits] as Int32Array)[skips] as number;
    for (let at = x; at < end; at++) partners[aFrom + at] = bFrom + at - (2 * skips - edits);
    skips = from;
  }
  return [aFrom + best.x, bFrom + best.y];
}

/** Where each value stands, or -1 if it stands in several places. */
function places(list: Int32Array): Map<number, number> {
  const found = new Map<number, number>();
  for (const [index, value] of list.entries()) found.set(value, found.has(value) ? -1 : index);
  return found;
}

/** The longest run of values that occur once in each list and in the same order: patience sorting. */
function anchors(a: Int32Array, b: Int32Array): [number, number][] {
  type Card = { readonly x: number; readonly y: number; readonly under: Card | undefined };
  const inB = places(b);
  const piles: Card[] = [];
  for (const [value, x] of places(a)) {
    const y = inB.get(value) ?? -1;
    if (x < 0 || y < 0) continue;
    let [low, high] = [0, piles.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((piles[middle] as Card).y < y) low = middle + 1;
      else high = middle;
    }
    piles[low] = { x, y, under: piles[low - 1] };
  }
  const chain: [number, number][] = [];
  for (let card = piles.at(-1); card; card = card.under) chain.push([card.x, card.y]);
  return chain.reverse();
}

function alignShared(a: Int32Array, b: Int32Array): Int32Array {
  const partners = new Int32Array(a.length).fill(-1);
  // If few edits suffice, the search finds the fewest; anchors are for when it cannot.
  const [reachedA, reachedB] = search(a, b, [0, a.length, 0, b.length], partners);
  if (reachedA === a.length && reachedB === b.length) return partners;
  partners.fill(-1);
  let [x, y] = [0, 0];
  for (const [aTo, bTo] of [...anchors(a, b), [a.length, b.length] as const]) {
    while (x < aTo && y < bTo) [x, y] = search(a, b, [x, aTo, y, bTo], partners);
    if (aTo < a.length) partners[aTo] = bTo;
    [x, y] = [aTo + 1, bTo + 1];
  }
  return partners;
}

function sharedIndexes(list: readonly number[], other: readonly number[]): number[] {
  const present = new Set(other);
  return [...list.keys()].filter((index) => present.has(list[index] as number));
}

/** For each element of `a`, the index of its equal partner in `b`, or -1. Partners are in rising order. */
export function align(a: readonly number[], b: readonly number[]): Int32Array {
  const [inA, inB] = [sharedIndexes(a, b), sharedIndexes(b, a)];
  const shared = alignShared(
    Int32Array.from(inA, (index) => a[index] as number),
    Int32Array.from(inB, (index) => b[index] as number),
  );
  const partners = new Int32Array(a.length).fill(-1);
  for (const [index, partner] of shared.entries())
    if (partner >= 0) partners[inA[index] as number] = inB[partner] as number;
  return partners;
}
