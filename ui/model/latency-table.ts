import type { GroupKey } from '../../src/analysis/stats/group-keys.ts';
import { Grouping, type StatsTable } from '../../src/analysis/stats/grouping.ts';
import type { SortKey } from '../../src/analysis/stats/rows.ts';
import type { Summary } from '../../src/trace/summary.ts';
import { type Matches, MatchReader } from './matches.ts';

/** Groups listed; the rest are added up in one row. */
const MAX_TABLE_ROWS = 1000;
/** A table that is still growing is worked out again after this many times what that took. */
const REST_FACTOR = 10;

export class LatencyTable extends MatchReader {
  private readonly grouping: Grouping;
  private latest: { table: StatsTable; sort: SortKey; done: number; restsUntil: number } | null = null;

  constructor(matches: Matches, by: GroupKey) {
    super(matches);
    this.grouping = new Grouping([by]);
  }

  /** With `mayLag` the figures may be a moment old. */
  table(sort: SortKey, mayLag: boolean): StatsTable {
    const { latest, done } = this;
    const began = performance.now();
    if (latest?.sort === sort && (latest.done === done || (mayLag && began < latest.restsUntil))) return latest.table;
    const table = this.grouping.table({ sort, top: MAX_TABLE_ROWS });
    this.latest = { table, sort, done, restsUntil: began + REST_FACTOR * (performance.now() - began) };
    return table;
  }

  protected add(summary: Summary): void {
    this.grouping.add(summary);
  }
}
