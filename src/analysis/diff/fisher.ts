/** ln(n!): summed while that is cheap, then by Stirling's series, whose error is by then under 1e-10. */
function logFactorial(n: number): number {
  if (n >= 32) return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + 1 / (12 * n) - 1 / (360 * n ** 3);
  let sum = 0;
  for (let factor = 2; factor <= n; factor++) sum += Math.log(factor);
  return sum;
}

function logChoose(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/** Fisher's exact test, one-sided: the chance that the first sample has this many of all hits, or more, by luck. */
export function fisherExact(hits: number, size: number, otherHits: number, otherSize: number): number {
  const allHits = hits + otherHits;
  const all = size + otherSize;
  const ways = logChoose(all, allHits);
  const expected = (allHits * size) / all;
  let chance = 0;
  for (let taken = hits; taken <= Math.min(allHits, size); taken++) {
    const term = Math.exp(logChoose(size, taken) + logChoose(otherSize, allHits - taken) - ways);
    chance += term;
    if (taken > expected && term <= chance * 1e-12) break;
  }
  return Math.min(chance, 1);
}
