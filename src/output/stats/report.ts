import type { StatsTable } from '../../analysis/stats/grouping.ts';
import type { OperationCount } from '../../analysis/stats/operation-counts.ts';
import type { SortKey } from '../../analysis/stats/rows.ts';
import type { SlowCall } from '../../analysis/stats/slowest.ts';
import type { Timeline } from '../../analysis/stats/timeline.ts';

/** What `stats` found. A part that was not asked for is absent. */
export interface StatsReport {
  readonly table: StatsTable;
  readonly sort: SortKey;
  /** Whether text shows the table, which it need not beside another part. */
  readonly showsTable: boolean;
  readonly histogram: boolean;
  readonly operations?: readonly OperationCount[];
  readonly timeline?: Timeline;
  readonly slowest?: readonly SlowCall[];
}
