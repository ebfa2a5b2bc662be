import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Timeline } from '../../../src/analysis/stats/timeline.ts';
import { summary } from '../../support/summaries.ts';

function timelineOf(rows, intervalUs = 1e6, maxIntervals = undefined) {
  const timeline = new Timeline(intervalUs, maxIntervals);
  for (const fields of rows) timeline.add(summary({ seconds: 1000, nanos: 0, ...fields }));
  return timeline;
}

test('a call counts where it was made, and is in flight until its reply', () => {
  const intervals = timelineOf([{ time: 0.5, latencyUs: 2.75e6 }]).intervals();
  expect(intervals.map(({ count }) => count)).toEqual([1, 0, 0, 0]);
  expect(intervals.map(({ inFlight }) => inFlight)).toEqual([0.5, 1, 1, 0.25]);
});

test('a call on the boundary belongs to the interval that begins there', () => {
  expect(timelineOf([{ time: 0.3 }], 1e5).intervals()).toMatchObject([{ start: 0.3, count: 1 }]);
});

test('a clock that jumps by years, either way, gives one idle interval for each jump', () => {
  const intervals = timelineOf([{ time: 0 }, { time: 3e8 }, { time: -3e8 }]).intervals();
  expect(intervals.map(({ seconds }) => seconds)).toEqual([1, 3e8 - 1, 1, 3e8 - 1, 1]);
});

test('past the limit the interval doubles, with the figures that the wider interval gives in any order', () => {
  const call = fc.record({ time: fc.integer({ min: -400, max: 400 }).map((at) => at / 8), latencyUs: fc.nat(9e6) });
  fc.assert(
    fc.property(fc.array(call, { maxLength: 40, size: 'max' }), (calls) => {
      const bounded = timelineOf(calls, 1e6, 8);
      const busy = (timeline) => timeline.intervals(1).map(({ time, ...figures }) => figures);
      expect(busy(bounded)).toEqual(busy(timelineOf(calls.toReversed(), bounded.intervalUs)));
      expect(bounded.intervals().filter(({ count }) => count > 0).length).toBeLessThanOrEqual(8);
    }),
  );
});
