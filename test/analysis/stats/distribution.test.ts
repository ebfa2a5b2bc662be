import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Distribution } from '../../../src/analysis/stats/distribution.ts';
import { histogramBins, latencyFigures, percentile } from '../../../src/analysis/stats/latencies.ts';

function filled(values, exactSamples) {
  const distribution = new Distribution(exactSamples);
  for (const value of values) distribution.add(value);
  return distribution;
}

const nanoseconds = fc.oneof(
  fc.nat(5000),
  fc.nat(5e6),
  fc.maxSafeNat().map((value) => value % 1e15),
);
const samples = fc.array(
  nanoseconds.map((value) => value / 1000),
  { minLength: 1, maxLength: 300, size: 'max' },
);

test('percentiles of a small sample interpolate between ranks', () => {
  const figures = latencyFigures(filled([40, 10, 30, 20]).snapshot());
  expect(figures).toEqual({ min: 10, mean: 25, p50: 25, p90: 37, p95: 38.5, p99: 39.7, max: 40 });
});

test('an empty sample has no figures', () => {
  expect(new Set(Object.values(latencyFigures(filled([]).snapshot())))).toEqual(new Set([null]));
});

test('bucketed percentiles are within 1%, while min, max and the histogram stay exact', () => {
  fc.assert(
    fc.property(samples, fc.nat(100), (values, percent) => {
      const [exact, bucketed] = [filled(values).snapshot(), filled(values, 2).snapshot()];
      const wanted = percentile(exact, percent);
      expect(Math.abs(percentile(bucketed, percent) - wanted)).toBeLessThanOrEqual(wanted * 0.01 + 0.0011);
      expect([bucketed.min, bucketed.max]).toEqual([Math.min(...values), Math.max(...values)]);
      for (const { fromUs, toUs, count } of histogramBins(bucketed)) {
        expect(count).toBe(values.filter((value) => value >= fromUs && value < toUs).length);
      }
    }),
  );
});

test('merging gives what adding everything to one would', () => {
  fc.assert(
    fc.property(samples, samples, (left, right) => {
      const merged = filled(left, 100);
      merged.merge(filled(right, 100));
      expect({ ...merged.snapshot(), sum: 0 }).toEqual({ ...filled([...left, ...right], 100).snapshot(), sum: 0 });
    }),
  );
});
