import type { KeyValue } from './group-keys.ts';
import { LATENCY_FIGURES, type Latencies, type LatencyFigures, latencyFigures } from './latencies.ts';
import type { Tally } from './tally.ts';

export interface RowName {
  /** The value of each key; empty for the total and for the row of all others. */
  readonly values: readonly KeyValue[];
  /** The values for people, not yet safe for a terminal. */
  readonly labels: readonly string[];
  /** Some of its earlier transactions may have been counted in the row of all others. */
  readonly partial: boolean;
}

export interface StatsRow extends RowName {
  /** The labels, joined by spaces. */
  readonly key: string;
  readonly count: number;
  readonly errors: number;
  readonly unanswered: number;
  readonly retransmissions: number;
  /** Fractions of all transactions, and of the sum of all latencies. */
  readonly callShare: number;
  readonly timeShare: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** Null if the transactions span no time. */
  readonly opsPerSecond: number | null;
  readonly bytesPerSecond: number | null;
  readonly latencyUs: LatencyFigures;
  readonly latencies: Latencies;
}

export function statsRow({ values, labels, partial }: RowName, tally: Tally, total: Tally, seconds: number): StatsRow {
  const { count, errors, unanswered, retransmissions, bytesRead, bytesWritten } = tally;
  const latencies = tally.latency.snapshot();
  return {
    key: labels.join(' '),
    values,
    labels,
    partial,
    count,
    errors,
    unanswered,
    retransmissions,
    callShare: total.count > 0 ? count / total.count : 0,
    timeShare: total.latency.sum > 0 ? tally.latency.sum / total.latency.sum : 0,
    bytesRead,
    bytesWritten,
    opsPerSecond: seconds > 0 ? count / seconds : null,
    bytesPerSecond: seconds > 0 ? (bytesRead + bytesWritten) / seconds : null,
    latencyUs: latencyFigures(latencies),
    latencies,
  };
}

const COUNTERS = ['count', 'errors', 'unanswered', 'retransmissions'] as const;
export const SORT_KEYS = ['key', ...COUNTERS, 'time', 'bytes', ...LATENCY_FIGURES] as const;
export type SortKey = (typeof SORT_KEYS)[number];

/** The figure by which a tally is sorted; -1 for a latency that is unknown. */
export function sortFigure(tally: Tally, key: Exclude<SortKey, 'key'>): number {
  const { latency } = tally;
  switch (key) {
    case 'count':
    case 'errors':
    case 'unanswered':
    case 'retransmissions':
      return tally[key];
    case 'time':
      return latency.sum;
    case 'bytes':
      return tally.bytesRead + tally.bytesWritten;
    case 'min':
    case 'max':
      return latency.count > 0 ? latency[key] : -1;
    default:
      return latencyFigures(latency.snapshot())[key] ?? -1;
  }
}

/** Numbers by size and text by code unit, so that the order is the same in every locale; null comes last. */
export function compareNames(a: RowName, b: RowName): number {
  for (let index = 0; index < a.values.length; index++) {
    const left = a.values[index] ?? null;
    const right = b.values[index] ?? null;
    if (left !== right) return right === null || (left !== null && left < right) ? -1 : 1;
  }
  return 0;
}
