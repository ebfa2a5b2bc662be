import type { OperationCount } from '../../analysis/stats/operation-counts.ts';
import type { SlowCall } from '../../analysis/stats/slowest.ts';
import type { Interval, Timeline } from '../../analysis/stats/timeline.ts';
import { safeText } from '../../text/safe-text.ts';
import { formatCount, formatMicros, isoTime } from '../../text/units.ts';
import { bar, formatShare } from '../chart.ts';
import { type Screen, wrap } from '../screen.ts';
import { type Column, tableLines } from '../table.ts';
import { bytesCell, figureCell, millisCell } from './cells.ts';
import { groupTableLines, histogramSections } from './group-table.ts';
import type { StatsReport } from './report.ts';

const IDLE_LINES = 3;

function operationLines(operations: readonly OperationCount[], screen: Screen): string[] {
  const columns: Column<OperationCount>[] = [
    { title: 'op, in any position', cell: ({ op }) => op, left: true },
    { title: 'count', cell: ({ count }) => formatCount(count) },
    { title: 'executed', cell: ({ executed }) => formatCount(executed), rank: 1 },
    { title: 'errors', cell: ({ errors }) => formatCount(errors) },
    { title: '%errors', cell: ({ errors, executed }) => (executed ? formatShare(errors / executed) : '-'), rank: 2 },
  ];
  return tableLines(columns, operations, screen);
}

function timelineLines(timeline: Timeline, screen: Screen): string[] {
  const intervals = timeline.intervals(IDLE_LINES);
  const step = timeline.intervalUs / 1e6;
  const decimals = step.toFixed(9).replace(/0+$/, '').split('.')[1]?.length;
  const barWidth = Math.min(Math.max(Math.floor((screen.width - 56) / 2), 4), 40);
  const chart = (read: (interval: Interval) => number, rank: number): Column<Interval> => {
    const largest = intervals.reduce((most, interval) => Math.max(most, read(interval)), 0);
    const paint = (text: string): string => screen.colors.cyan(text);
    return { title: '', cell: (interval) => bar(read(interval), largest, barWidth), left: true, rank, paint };
  };
  const counter = (title: string, key: 'errors' | 'unanswered'): Column<Interval> => ({
    title,
    cell: (interval) => formatCount(interval[key]),
    rank: intervals.some((interval) => interval[key] > 0) ? 3 : 9,
  });
  const startCell = ({ start, seconds }: Interval): string =>
    start.toFixed(decimals) + (seconds > step ? `..${(start + seconds).toFixed(decimals)}` : '');
  const columns: Column<Interval>[] = [
    { title: 'time', cell: startCell, left: true },
    { title: 'UTC', cell: ({ time }) => isoTime(time).slice(11, step < 1 ? 23 : 19), rank: 6 },
    { title: 'calls', cell: ({ count }) => formatCount(count) },
    chart(({ count }) => count, 4),
    counter('errors', 'errors'),
    counter('noreply', 'unanswered'),
    { title: 'bytes/s', cell: ({ bytesPerSecond }) => bytesCell(bytesPerSecond), rank: 1 },
    { title: 'in flight', cell: ({ inFlight }) => figureCell(inFlight), rank: 2 },
    { title: 'p50', cell: ({ latencyUs }) => millisCell(latencyUs.p50), rank: 7 },
    { title: 'p99', cell: ({ latencyUs }) => millisCell(latencyUs.p99) },
    chart(({ latencyUs }) => latencyUs.p99 ?? 0, 5),
  ];
  const note = `Intervals of ${formatMicros(timeline.intervalUs)}, in seconds from the first frame. Latency is in ms.`;
  return [...tableLines(columns, intervals, screen), '', ...wrap(note, screen)];
}

function slowestLines(calls: readonly SlowCall[], screen: Screen): string[] {
  const columns: Column<SlowCall>[] = [
    { title: 'slowest calls', cell: ({ op, path }) => safeText(path === null ? op : `${op} ${path}`), left: true },
    { title: 'frame', cell: ({ frame }) => String(frame) },
    { title: 'time', cell: ({ start }) => start.toFixed(3), rank: 4 },
    { title: 'client', cell: ({ client }) => client.replace(/:\d+$/, ''), left: true, rank: 5 },
    { title: 'status', cell: ({ status }) => status?.replace(/^NFS\d?(ERR)?_/, '') ?? '-', left: true, rank: 6 },
    { title: 'retx', cell: ({ retransmissions }) => formatCount(retransmissions), rank: 7 },
    { title: 'latency', cell: ({ latencyUs }) => millisCell(latencyUs) },
    { title: 'send', cell: ({ sendUs }) => millisCell(sendUs), rank: 3 },
    { title: 'wait', cell: ({ waitUs }) => millisCell(waitUs), rank: 1 },
    { title: 'receive', cell: ({ receiveUs }) => millisCell(receiveUs), rank: 2 },
  ];
  const note = 'In ms. Latency is wait plus receive; sending the call comes before it.';
  return [...tableLines(columns, calls, screen), '', ...wrap(note, screen)];
}

export function* statsText(report: StatsReport, screen: Screen): Generator<string> {
  const { table, sort, showsTable, histogram, operations, timeline, slowest } = report;
  const sections = [
    showsTable && groupTableLines(table, sort, screen),
    operations && operationLines(operations, screen),
    ...(histogram ? histogramSections(table, screen) : []),
    timeline && timelineLines(timeline, screen),
    slowest && slowestLines(slowest, screen),
  ];
  for (const [index, lines] of sections.filter((section) => !!section).entries()) {
    if (index > 0) yield '\n';
    for (const line of lines) yield `${line}\n`;
  }
}
