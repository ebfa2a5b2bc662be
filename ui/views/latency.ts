import type { GroupKey } from '../../src/analysis/stats/group-keys.ts';
import type { StatsTable } from '../../src/analysis/stats/grouping.ts';
import { histogramBins, type LatencyFigure } from '../../src/analysis/stats/latencies.ts';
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
import { COLUMN_TITLE, heading, notice, rangeNote, selectedLine, whyEmpty } from './parts.ts';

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
  readonly sort: SortKey;
  /** The most that a figure takes; counts go by their total. */
  readonly width: number;
  /** When not all fit, the highest go first. */
  readonly rank: number;
  readonly text: (row: StatsRow) => string;
  readonly isBad?: boolean;
}

const FIGURE_WIDTH = 7;
/** The lines that a histogram of every likely latency needs. */
const HISTOGRAM_ROWS = 22;

function figure(name: LatencyFigure, rank: number): Column {
  const text = ({ latencyUs }: StatsRow): string => (latencyUs[name] === null ? '-' : formatMicros(latencyUs[name]));
  return { title: name, sort: name, width: FIGURE_WIDTH, rank, text };
}

function counter(title: string, name: 'errors' | 'unanswered', rank: number): Column {
  return {
    title,
    sort: name,
    width: 0,
    rank,
    isBad: true,
    text: (row) => (row[name] === 0 ? '' : formatCount(row[name])),
  };
}

const COLUMNS: readonly Column[] = [
  { title: 'Calls', sort: 'count', width: 0, rank: 0, text: (row) => formatCount(row.count) },
  counter('Errors', 'errors', 3),
  counter('No reply', 'unanswered', 8),
  { title: 'Time', sort: 'time', width: 5, rank: 4, text: (row) => formatShare(row.timeShare) },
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
    width: 8,
    rank: 11,
    text: ({ bytesRead, bytesWritten }) => (bytesRead + bytesWritten > 0 ? formatBytes(bytesRead + bytesWritten) : ''),
  },
];
const SPARKLINE_WIDTHS = { least: 16, most: 48 };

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
  const most = Math.max(Math.ceil(body.height / 2), body.height - HISTOGRAM_ROWS);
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

/** The columns that fit, each with the width it takes. */
function fittingColumns(total: StatsRow, room: number): Column[] {
  const sized = COLUMNS.map((column) => ({
    ...column,
    width: 1 + Math.max(column.width, column.title.length + 1, column.text(total).length),
  }));
  let spare = room;
  const kept = sized
    .toSorted((a, b) => a.rank - b.rank)
    .filter(({ width }) => {
      if (width > spare) return false;
      spare -= width;
      return true;
    });
  return sized.filter((column) => kept.includes(column));
}

function labelOf({ key, partial }: StatsRow): string {
  return safeText(key) + (partial ? '*' : '');
}

function tableLines(state: State, { table, rows, position, top, height }: LatencyWindow, width: number): Line[] {
  const { by, sort } = state.latency;
  const shown = rows.slice(top, top + height);
  const longest = Math.max(10, ...rows.map(({ key }) => key.length), ...shown.map((row) => widthOf(labelOf(row))));
  const columns = fittingColumns(
    table.total,
    width - 2 - Math.min(longest, Math.floor(width * (by === 'op' ? 0.25 : 0.4))),
  );
  const room = width - 2 - columns.reduce((sum, column) => sum + column.width, 0);
  const labelWidth = Math.min(longest, room);
  const sparkWidth = Math.min(room - labelWidth - 2, SPARKLINE_WIDTHS.most);
  const hasSparklines = sparkWidth >= SPARKLINE_WIDTHS.least;
  const range = table.total.latencies;
  const titles = [
    ` ${padEnd(GROUP_NAMES[by] ?? by, labelWidth)}`,
    ...columns.map((column) => padStart((column.sort === sort ? '▾' : '') + column.title, column.width)),
    hasSparklines
      ? `  ${padEnd(formatMicros(range.min), sparkWidth - FIGURE_WIDTH)}${padStart(formatMicros(range.max), FIGURE_WIDTH)}`
      : '',
  ];
  const lines = shown.map((row, index): Line => {
    const isSelected = top + index === position;
    const style = row === table.total ? BOLD : PLAIN;
    const label = span(by === 'op' ? labelOf(row) : keepEnd(labelOf(row), labelWidth), style);
    const line = [
      span(isSelected ? '▸' : ' ', BOLD),
      ...fitted([label], labelWidth),
      ...columns.map((column) => span(padStart(column.text(row), column.width), column.isBad ? BAD : style)),
      span(' '),
    ];
    const spark = hasSparklines ? [span(` ${sparkline(row.latencies, sparkWidth, range)}`, ACCENT)] : [];
    return [...(isSelected ? selectedLine(line, true) : line), ...spark];
  });
  return [fitted([span(titles.join(''), COLUMN_TITLE)], width, span(' ', COLUMN_TITLE)), ...lines];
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
