import { GROUP_KEYS, type GroupKey } from '../analysis/stats/group-keys.ts';
import { Grouping } from '../analysis/stats/grouping.ts';
import { OperationCounts } from '../analysis/stats/operation-counts.ts';
import { InputError } from '../capture/input-error.ts';
import { statsJson } from '../output/stats/data.ts';
import { readToEnd } from './read.ts';
import { inputsOf } from './source.ts';
import type { Source, Statistics, StatisticsOptions } from './types.ts';

function groupKeys(by: string | readonly string[]): GroupKey[] {
  const words = new Set([by].flat());
  const keys = [...words].flatMap((word) => GROUP_KEYS.filter((key) => key === word));
  if (keys.length > 0 && keys.length === words.size) return keys;
  throw new InputError(`cannot group by "${[...words].join(', ')}"; the keys are ${GROUP_KEYS.join(', ')}`);
}

/** Counts, errors and latencies, by operation or by other keys. */
export async function statistics(source: Source, options: StatisticsOptions = {}): Promise<Statistics> {
  const grouping = new Grouping(groupKeys(options.by ?? 'op'));
  const operations = new OperationCounts();
  await readToEnd(inputsOf(source), options, {
    paths: grouping.needsPaths,
    onTransaction: (transaction, selected) => {
      if (!selected) return;
      grouping.add(transaction);
      operations.add(transaction);
    },
  });
  const table = grouping.table();
  // By way of the command's JSON, so that the two cannot differ.
  const json = statsJson({ table, sort: 'count', showsTable: true, histogram: false, operations: operations.rows() });
  return JSON.parse([...json].join('')) as Statistics;
}
