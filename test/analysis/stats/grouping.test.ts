import { expect, test } from 'vitest';
import { Grouping } from '../../../src/analysis/stats/grouping.ts';
import { summary } from '../../support/summaries.ts';

function grouped(rows, by, maxGroups) {
  const grouping = new Grouping(by, maxGroups);
  for (const fields of rows) grouping.add(summary(fields));
  return grouping;
}

test('an unknown latency is left out, and only a missing reply counts as unanswered', () => {
  const rows = [{ latencyUs: 300 }, { latencyUs: null, replyFrame: 0 }, { latencyUs: null, callFrame: 0 }];
  expect(grouped(rows).table().rows).toMatchObject([{ count: 3, unanswered: 1, latencyUs: { min: 300, mean: 300 } }]);
});

test('rates refer to the time from the first call to the last reply, in any order of arrival', () => {
  const { seconds, total } = grouped([{ time: 5, latencyUs: 1e6, bytesRead: 800 }, { time: 2 }]).table();
  expect([seconds, total.opsPerSecond, total.bytesPerSecond]).toEqual([4, 0.5, 200]);
});

test('several keys make a row for each combination', () => {
  const rows = [{ uid: 1000 }, { uid: null }, { uid: 200 }, { uid: 200, op: 'READ' }, { uid: 200 }];
  const table = grouped(rows, ['op', 'uid']).table({ sort: 'key' });
  expect(table.rows.map(({ key, count }) => `${key}=${count}`)).toEqual([
    'GETATTR 200=2',
    'GETATTR 1000=1',
    'GETATTR (none)=1',
    'READ 200=1',
  ]);
});

test('rows beyond the top are summed up, and shares still refer to everything', () => {
  const table = grouped([{ op: 'A' }, { op: 'A' }, { op: 'B', latencyUs: 700 }, { op: 'C' }]).table({
    sort: 'p99',
    top: 1,
  });
  expect(table.rows).toMatchObject([{ key: 'B', callShare: 0.25, timeShare: 0.7 }]);
  expect([table.others.count, table.total.count]).toEqual([3, 4]);
});

test('past the limit on groups, files that matter keep exact rows and a file seen again is marked', () => {
  const many = (from) => Array.from({ length: 500 }, (_, index) => ({ path: `/${from + index}` }));
  const late = [{ path: '/slow', latencyUs: 9000 }, ...Array(5).fill({ path: '/busy' })];
  const table = grouped([...many(0), ...late, ...many(500), { path: '/0' }], ['path'], 100).table();
  const row = (key) => table.rows.find((each) => each.key === key);
  expect(table.rows.length).toBeLessThanOrEqual(100);
  expect(row('/busy')).toMatchObject({ count: 5, partial: false });
  expect(row('/slow')).toMatchObject({ count: 1, partial: false });
  expect(row('/0').partial).toBe(true);
  expect(table).toMatchObject({ overflowed: true, total: { count: 1007 } });
});
