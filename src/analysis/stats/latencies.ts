/** Latencies in microseconds, as plain data. Count, sum, min and max are exact; all are 0 if there are none. */
export interface Latencies {
  readonly count: number;
  readonly sum: number;
  readonly min: number;
  readonly max: number;
  /** Distinct values in rising order, and how often each occurred. In a large sample they are within 1%. */
  readonly values: readonly number[];
  readonly counts: readonly number[];
}

export const LATENCY_FIGURES = ['min', 'mean', 'p50', 'p90', 'p95', 'p99', 'max'] as const;
export type LatencyFigure = (typeof LATENCY_FIGURES)[number];
/** Each is null if no latency is known. */
export type LatencyFigures = Readonly<Record<LatencyFigure, number | null>>;

/** Rounds microseconds to the nanosecond, which removes the dust of floating-point sums. */
export function toNanosecond(micros: number): number {
  return Math.round(micros * 1000) / 1000;
}

/** The value at `rank`, counted from 0, of the sorted sample. */
function valueAtRank({ count, min, max, values, counts }: Latencies, rank: number): number {
  if (rank <= 0) return min;
  if (rank >= count - 1) return max;
  let index = 0;
  for (let seen = counts[0] as number; seen <= rank; seen += counts[index] as number) index++;
  return values[index] as number;
}

/** Interpolates between the two nearest ranks, as NumPy, R and spreadsheets do by default. */
export function percentile(latencies: Latencies, percent: number): number | null {
  if (latencies.count === 0) return null;
  const position = ((latencies.count - 1) * percent) / 100;
  const rank = Math.floor(position);
  const below = valueAtRank(latencies, rank);
  return toNanosecond(below + (position - rank) * (valueAtRank(latencies, rank + 1) - below));
}

export function latencyFigures(latencies: Latencies): LatencyFigures {
  const { count, sum, min, max } = latencies;
  return {
    min: count === 0 ? null : min,
    mean: count === 0 ? null : toNanosecond(sum / count),
    p50: percentile(latencies, 50),
    p90: percentile(latencies, 90),
    p95: percentile(latencies, 95),
    p99: percentile(latencies, 99),
    max: count === 0 ? null : max,
  };
}

/** Latencies of at least `fromUs` and under `toUs`. */
export interface HistogramBin {
  readonly fromUs: number;
  readonly toUs: number;
  readonly count: number;
}

/** 0 below 1 µs, 1 below 2 µs, 2 below 4 µs, and so on. */
function octaveOf(micros: number): number {
  return micros < 1 ? 0 : Math.floor(Math.log2(micros)) + 1;
}

/** A bin for each doubling from `min` to `max`. No bucket straddles a power of two, so the counts are exact. */
export function histogramBins(latencies: Latencies, { min, max }: LatencyRange = latencies): HistogramBin[] {
  if (latencies.count === 0) return [];
  const first = octaveOf(Math.min(min, latencies.min));
  const counts = new Array<number>(octaveOf(Math.max(max, latencies.max)) - first + 1).fill(0);
  for (const [index, value] of latencies.values.entries()) {
    (counts[octaveOf(value) - first] as number) += latencies.counts[index] as number;
  }
  return counts.map((count, index) => {
    const toUs = 2 ** (first + index);
    return { fromUs: toUs === 1 ? 0 : toUs / 2, toUs, count };
  });
}

export interface LatencyRange {
  readonly min: number;
  readonly max: number;
}

/** The range that holds all the samples, so that they can be drawn on one scale. */
export function commonRange(samples: readonly Latencies[]): LatencyRange {
  const known = samples.filter(({ count }) => count > 0);
  return {
    min: known.reduce((least, { min }) => Math.min(least, min), known[0]?.min ?? 0),
    max: known.reduce((most, { max }) => Math.max(most, max), 0),
  };
}
