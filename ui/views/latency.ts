import type { GroupKey } from '../../src/analysis/stats/group-keys.ts';
import type { StatsTable } from '../../src/analysis/stats/grouping.ts';
import { commonRange, histogramBins, type LatencyFigure } from '../../src/analysis/stats/latencies.ts';
import type { SortKey, StatsRow } from '../../src/analysis/stats/rows.ts';
import { bar, formatShare, sparkline } from '../../src/output/chart.ts';
import { safeText } from '../../src/text/safe-text.ts';
import { formatBytes, formatCount, formatMicros, plural } from '../../src/text/units.ts';
import { type Area, bodyArea, clamp, scrolledTo, splitArea } from '../layout.ts';
import type { Model } from '../model/model.ts';
import { isBehind } from '../model/pass.ts';
import type { State } from '../state.ts';
import {
  ACCENT,
  BAD,
  BOLD,
  block,
  DIM,
  fitted,
  keepEnd,
  type Line,
  PLAIN,
  padEnd,
  padStart,
  span,
  widthOf,
} from '../text/line.ts';
import { heading, notice, rangeNote, selectedLine, whyEmpty } from './parts.ts';

/** In the order in which the key goes through them. */
export const GROUP_NAMES: Readonly<Partial<Record<GroupKey, string>>> = {
  op: 'Operation',
  client: 'Client',
  path: 'File',
  uid: 'User',
  server: 'Server',
  status: 'Status',
  compound: 'Compound',
};

export const SORT_NAMES: Readonly<Partial<Record<SortKey, string>>> = {
  time: 'total time',
  count: 'calls',
  p99: 'p99',
  max: 'max',
  errors: 'errors',
  key: 'name',
};

interface Column {
  readonly title: string;
  readonly sort: SortKey | null;
  /** When not all fit, the highest go first. */
  readonly rank: number;
  readonly text: (row: StatsRow) => string;
  readonly isBad?: boolean;
}

function figure(name: LatencyFigure, rank: number): Column {
  const text = ({ latencyUs }: StatsRow): string => (latencyUs[name] === null ? '-' : formatMicros(latencyUs[name]));
  return { title: name, sort: name, rank, text };
}

function counter(title: string, name: 'errors' | 'unanswered', rank: number): Column {
  return { title, sort: name, rank, isBad: true, text: (row) => (row[name] === 0 ? '' : formatCount(row[name])) };
}

const COLUMNS: readonly Column[] = [
  { title: 'Calls', sort: 'count', rank: 0, text: (row) => formatCount(row.count) },
  counter('Errors', 'errors', 3),
  counter('No reply', 'unanswered', 8),
  { title: 'Time', sort: 'time', rank: 4, text: (row) => formatShare(row.timeShare) },
  figure('min', 9),
  figure('mean', 7),
  figure('p50', 1),
  figure('p90', 6),
  figure('p95', 10),
  figure('p99', 2),
  figure('max', 5),
  {
    title: 'Data',
    sort: 'bytes',
    rank: 11,
    text: ({ bytesRead, bytesWritten }) => (bytesRead + bytesWritten > 0 ? formatBytes(bytesRead + bytesWritten) : ''),
  },
];
const FIGURE_WIDTH = 7;
const SPARKLINE_WIDTHS = { least: 12, most: 48 };

export interface LatencyWindow {
  readonly table: StatsTable;
  /** The groups, then the others if there are any, then the total. */
  readonly rows: readonly StatsRow[];
  readonly position: number;
  readonly top: number;
  readonly height: number;
  readonly areas: readonly [table: Area, histogram: Area];
}

/** Tells a group from one whose name is that of the total. */
export function rowKey({ values, key }: StatsRow): string {
  return `${values.length}${key}`;
}

export function latencyWindow(state: State, model: Model): LatencyWindow {
  const query = model.query(state.filter);
  const pass = query.latency(state.latency.by);
  const table = pass.table(state.latency.sort, model.session.isLoading || isBehind(query.matches) || isBehind(pass));
  const rows = [...table.rows, ...(table.others ? [table.others] : []), table.total];
  const body = bodyArea(state);
  const most = Math.max(Math.ceil(body.height / 2), body.height - 22);
  const areas = splitArea(body, state.isZoomed ? body.height : Math.min(rows.length + 1, most));
  const height = Math.max(areas[0].height - 1, 1);
  const position = Math.max(
    rows.findIndex((row) => rowKey(row) === state.latency.key),
    0,
  );
  return {
    table,
    rows,
    position,
    height,
    areas,
    top: scrolledTo(state.latency.top, position, position + 1, height, rows.length),
  };
}

function tableLines(state: State, { table, rows, position, top, height }: LatencyWindow, width: number): Line[] {
  const { by, sort } = state.latency;
  const labelOf = (row: StatsRow): string => safeText(row.key) + (row.partial ? '*' : '');
  const shown = rows.slice(top, top + height);
  const longest = Math.max(10, ...rows.map(({ key }) => key.length), ...shown.map((row) => widthOf(labelOf(row))));
  const titleOf = (column: Column): string => (column.sort === sort ? '▾' : '') + column.title;
  const widthFor = (column: Column): number =>
    Math.max(
      column.title.length + 1,
      column.text(table.total).length,
      column.sort?.match(/^(p\d|m)/) ? FIGURE_WIDTH : 0,
      column.sort === 'bytes' ? 8 : 0,
      5,
    ) + 1;
  let spare = width - 2 - Math.min(longest, Math.floor(width * (by === 'op' ? 0.25 : 0.4)));
  const kept = COLUMNS.toSorted((a, b) => a.rank - b.rank).filter((column) => {
    if (widthFor(column) > spare) return false;
    spare -= widthFor(column);
    return true;
  });
  const columns = COLUMNS.filter((column) => kept.includes(column));
  const figuresWidth = columns.reduce((sum, column) => sum + widthFor(column), 0);
  const labelWidth = Math.min(longest, width - 2 - figuresWidth);
  const room = Math.min(width - labelWidth - figuresWidth - 4, SPARKLINE_WIDTHS.most);
  const sparkWidth = room >= SPARKLINE_WIDTHS.least ? room : 0;
  const range = commonRange([table.total.latencies]);
  const scale = `  ${formatMicros(range.min)}${padStart(formatMicros(range.max), sparkWidth - formatMicros(range.min).length)}`;
  const style = { bold: true, underline: true };
  const titles = ` ${padEnd(GROUP_NAMES[by] ?? by, labelWidth)}${columns.map((column) => padStart(titleOf(column), widthFor(column))).join('')}`;
  const lines = shown.map((row, index): Line => {
    const isSelected = top + index === position;
    const line = [
      span(isSelected ? '▸' : ' ', BOLD),
      span(
        padEnd(by === 'op' ? labelOf(row).slice(0, labelWidth) : keepEnd(labelOf(row), labelWidth), labelWidth),
        row === table.total ? BOLD : PLAIN,
      ),
      ...columns.map((column) =>
        span(padStart(column.text(row), widthFor(column)), column.isBad ? BAD : row === table.total ? BOLD : PLAIN),
      ),
      span(' '),
    ];
    const spark = sparkWidth > 0 ? [span(` ${sparkline(row.latencies, sparkWidth, range)}`, ACCENT)] : [];
    return [...(isSelected ? selectedLine(line, true) : line), ...spark];
  });
  return [fitted([span(titles + (sparkWidth > 0 ? scale : ''), style)], width, span(' ', style)), ...lines];
}

/** A bar for each doubling of latency, or for each few doublings if the lines are too few. */
function histogramBars({ latencies }: StatsRow, total: StatsRow, width: number, height: number): Line[] {
  // On the scale of all the calls where that fits, so that the bars of one row and the next can be compared.
  const common = histogramBins(latencies, total.latencies);
  const doublings = common.length <= height ? common : histogramBins(latencies);
  const joined = Math.ceil(doublings.length / Math.max(height, 1));
  const bins = doublings.flatMap(({ fromUs }, index) => {
    const run = index % joined === 0 ? doublings.slice(index, index + joined) : [];
    const count = run.reduce((sum, bin) => sum + bin.count, 0);
    return run.slice(-1).map(({ toUs }) => ({ fromUs, toUs, count }));
  });
  const tallest = Math.max(...bins.map(({ count }) => count));
  return bins.map(({ fromUs, toUs, count }) => {
    const limits = [fromUs, toUs].map((micros) => padStart(formatMicros(micros), FIGURE_WIDTH)).join(' - ');
    const total = padStart(formatCount(count), formatCount(latencies.count).length);
    const label = ` ${limits}  ${total} ${padStart(formatShare(count / latencies.count), 5)} `;
    return [
      span(label, count === 0 ? DIM : PLAIN),
      span(bar(count, tallest, clamp(width - label.length - 1, 1, 120)), ACCENT),
    ];
  });
}

function histogram({ table, rows, position, top, height }: LatencyWindow, area: Area): Line[] {
  const row = rows[position] as StatsRow;
  const facts = [
    plural(row.count, 'call'),
    row.latencyUs.mean !== null && `mean ${formatMicros(row.latencyUs.mean)}`,
    row.unanswered > 0 && `${formatCount(row.unanswered)} without a reply`,
    row.partial && 'some more are among the others',
  ];
  const title = [
    span(keepEnd(safeText(row.key), area.width >> 1), BOLD),
    span(` ${facts.filter(Boolean).join(', ')}`, DIM),
  ];
  const bars = histogramBars(row, table.total, area.width, area.height - 1);
  const body =
    bars.length > 0
      ? bars
      : notice(['No latency is known: a call or a reply is missing from each.'], { ...area, height: area.height - 1 });
  return block([heading(title, rangeNote(top, height, rows.length), area.width, false), ...body], area.height);
}

export function latencyView(state: State, model: Model, body: Area): Line[] {
  const window = latencyWindow(state, model);
  if (window.table.total.count === 0) return notice(whyEmpty(state, model), body);
  const [upper, lower] = window.areas;
  return [...block(tableLines(state, window, body.width), upper.height), ...histogram(window, lower)];
}
