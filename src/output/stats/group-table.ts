import type { StatsTable } from '../../analysis/stats/grouping.ts';
import { LATENCY_FIGURES } from '../../analysis/stats/latencies.ts';
import type { SortKey, StatsRow } from '../../analysis/stats/rows.ts';
import { safeText } from '../../text/safe-text.ts';
import { formatBytes, formatCount, formatMicros, plural } from '../../text/units.ts';
import { formatShare, histogramLines, sparkline } from '../chart.ts';
import { type Screen, wrap } from '../screen.ts';
import { type Column, tableLines } from '../table.ts';
import { bytesCell, figureCell, millisCell } from './cells.ts';

/** The columns that may be left out, most wanted first. For files and hosts, load matters more than a fine profile. */
const FOR_OPERATIONS = 'p50 p99 max mean noreply retx p95 p90 min hist %time ops/s bytes bytes/s %calls';
const FOR_OTHER_KEYS = 'p50 p99 max noreply retx %time hist bytes mean ops/s bytes/s p95 p90 min %calls';
/** From this width on, there is room for columns that hold only zeros. */
const AMPLE_WIDTH = 132;
const SORT_TITLES: Partial<Record<SortKey, string>> = { time: '%time', unanswered: 'noreply', retransmissions: 'retx' };

function rowName({ key, partial }: StatsRow): string {
  return safeText(key) + (partial ? ' *' : '');
}

function columnsOf({ by, total }: StatsTable, { width, colors }: Screen): Column<StatsRow>[] {
  const counter = (title: string, key: 'errors' | 'unanswered' | 'retransmissions'): Column<StatsRow> => ({
    title,
    cell: (row) => formatCount(row[key]),
    paint: (text, row) => (row[key] > 0 ? colors.red(text) : text),
  });
  return [
    { title: by.join(' '), cell: rowName, left: true },
    { title: 'count', cell: (row) => formatCount(row.count) },
    { title: '%calls', cell: (row) => formatShare(row.callShare) },
    { title: '%time', cell: (row) => formatShare(row.timeShare) },
    counter('errors', 'errors'),
    counter('noreply', 'unanswered'),
    counter('retx', 'retransmissions'),
    { title: 'ops/s', cell: (row) => figureCell(row.opsPerSecond) },
    { title: 'bytes', cell: (row) => bytesCell(row.bytesRead + row.bytesWritten) },
    { title: 'bytes/s', cell: (row) => bytesCell(row.bytesPerSecond) },
    ...LATENCY_FIGURES.map((title): Column<StatsRow> => ({ title, cell: (row) => millisCell(row.latencyUs[title]) })),
    {
      title: 'hist',
      cell: (row) => sparkline(row.latencies, width < 100 ? 7 : width < 160 ? 12 : 20, total.latencies),
      left: true,
      paint: (text) => colors.cyan(text),
    },
  ];
}

function ranked(
  columns: readonly Column<StatsRow>[],
  { by, total }: StatsTable,
  sort: SortKey,
  width: number,
): Column<StatsRow>[] {
  const order = (by.join() === 'op' ? FOR_OPERATIONS : FOR_OTHER_KEYS).split(' ');
  const allZero = [
    total.unanswered === 0 && 'noreply',
    total.retransmissions === 0 && 'retx',
    ...(total.bytesRead + total.bytesWritten === 0 ? ['bytes', 'bytes/s'] : []),
  ];
  return columns.flatMap((column) => {
    const rank = order.indexOf(column.title);
    if (rank < 0 || column.title === (SORT_TITLES[sort] ?? sort)) return column;
    if (!allZero.includes(column.title)) return { ...column, rank };
    return width < AMPLE_WIDTH ? [] : { ...column, rank: order.length + rank };
  });
}

function totalsSentence({ total, seconds }: StatsTable): string {
  const { count, opsPerSecond, bytesRead, bytesWritten, unanswered, retransmissions } = total;
  const facts = [
    plural(count, 'transaction') + (seconds > 0 ? ` in ${formatMicros(seconds * 1e6)}` : ''),
    opsPerSecond !== null && `${figureCell(opsPerSecond)} ops/s`,
    bytesRead > 0 && `${formatBytes(bytesRead)} read`,
    bytesWritten > 0 && `${formatBytes(bytesWritten)} written`,
    unanswered > 0 && `${formatCount(unanswered)} unanswered`,
    retransmissions > 0 && plural(retransmissions, 'retransmission'),
  ];
  return `${facts.filter(Boolean).join(', ')}.`;
}

export function groupTableLines(table: StatsTable, sort: SortKey, screen: Screen): string[] {
  const { rows, others, total } = table;
  const { count, min, max } = total.latencies;
  const columns = ranked(columnsOf(table, screen), table, sort, screen.width);
  const lines = tableLines(columns, [...rows, ...(others ? [others] : []), total], screen);
  const scale = `; hist runs from ${formatMicros(min)} to ${formatMicros(max)} on a log scale`;
  const notes = [
    totalsSentence(table),
    count > 0 && `Latency is in ms${lines[0]?.includes('hist') ? scale : ''}.`,
    rows.some((row) => row.partial) && '* Earlier calls of this row may be counted in (others).',
  ];
  return [...lines, '', ...notes.flatMap((note) => (note ? wrap(note, screen) : []))];
}

/** A histogram for each row. */
export function histogramSections({ rows }: StatsTable, screen: Screen): string[][] {
  return rows.map((row) => {
    const { p50, p99, max } = row.latencyUs;
    const figures = Object.entries({ p50, p99, max }).map(([name, value]) => `${name} ${formatMicros(value ?? 0)}`);
    const facts = [plural(row.count, 'call'), ...(max === null ? ['no latency is known'] : figures)];
    return [
      ...wrap(`${rowName(row)}: ${facts.join(', ')}`, screen, '  ').map((line) => screen.colors.bold(line)),
      ...histogramLines(row.latencies, Math.min(screen.width, 120)),
    ];
  });
}
