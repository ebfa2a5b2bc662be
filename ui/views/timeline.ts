import { formatBytes, formatCount, formatMicros, plural } from '../../src/text/units.ts';
import { type Area, bodyArea, clamp } from '../layout.ts';
import type { Model } from '../model/model.ts';
import { BANDS, columnAt, type Scale, startOf, type Timeline } from '../model/timeline.ts';
import type { State } from '../state.ts';
import { ACCENT, BOLD, block, DIM, fitted, type Line, NOTABLE, padStart, type Style, span } from '../text/line.ts';
import { isTimeOfDay, timeOfDay } from './clock.ts';
import { heading, notice, whyEmpty } from './parts.ts';

/** The columns of the charts begin after their labels. */
export const GUTTER = 11;
const HEIGHTS = ' ▁▂▃▄▅▆▇█';
const SHADES = ' ░▒▓█';
const WAIT = '╌';
/** A heading for each of the four charts, the axis with its labels, and the line about the cursor. */
const FIXED_ROWS = 7;

export interface TimelineWindow {
  readonly scale: Scale;
  readonly counts: Timeline;
  readonly cursor: number;
  /** The chosen columns, both included. */
  readonly from: number;
  readonly to: number;
}

export function timelineColumns(state: State): number {
  return Math.max(bodyArea(state).width - GUTTER - 1, 2);
}

export function timelineWindow(state: State, model: Model): TimelineWindow | null {
  const timeline = model.query(state.filter).timeline(timelineColumns(state));
  if (timeline === null) return null;
  const cursor = columnAt(timeline.scale, state.timeline.cursor ?? Number.NEGATIVE_INFINITY);
  const mark = state.timeline.mark === null ? cursor : columnAt(timeline.scale, state.timeline.mark);
  return { ...timeline, cursor, from: Math.min(cursor, mark), to: Math.max(cursor, mark) };
}

function chartLine(label: string, cells: string, style: Style, { from, to }: TimelineWindow): Line {
  // Reversed bars would read as their own opposite, so the chosen columns are marked behind them.
  const chosen = [...cells.slice(from, to + 1)].map((cell, index) =>
    cell !== ' ' ? span(cell, { ...style, bold: true }) : span(index === 0 || index === to - from ? '┊' : '·', DIM),
  );
  return [
    span(`${padStart(label, GUTTER - 1)}${label ? '┤' : '│'}`, DIM),
    span(cells.slice(0, from), style),
    ...chosen,
    span(cells.slice(to + 1), style),
  ];
}

function barChart(
  values: readonly number[],
  height: number,
  label: (value: number) => string,
  style: Style,
  window: TimelineWindow,
): Line[] {
  const tallest = Math.max(...values);
  return Array.from({ length: height }, (_, row) => {
    const cells = values.map(
      (value) => HEIGHTS[clamp(Math.ceil((value / (tallest || 1)) * height * 8) - (height - 1 - row) * 8, 0, 8)],
    );
    return chartLine(row === 0 ? label(tallest) : '', cells.join(''), style, window);
  });
}

/** The bands of latency that have calls, from the first to the one after the last. */
function bandRange({ counts, scale }: TimelineWindow): [number, number] {
  let [low, high] = [BANDS, 0];
  for (let at = 0; at < scale.count * BANDS; at++) {
    if (counts.heat[at] === 0) continue;
    low = Math.min(low, at % BANDS);
    high = Math.max(high, (at % BANDS) + 1);
  }
  return low < high ? [low, high] : [0, 1];
}

function heatMap(window: TimelineWindow, [low, high]: [number, number], joined: number): Line[] {
  const { counts, scale } = window;
  const rows = Array.from({ length: Math.ceil((high - low) / joined) }, (_, row) => {
    const band = low + row * joined;
    const cells = Array.from({ length: scale.count }, (_, column) =>
      counts.heat
        .subarray(column * BANDS + band, column * BANDS + Math.min(band + joined, BANDS))
        .reduce((sum, count) => sum + count, 0),
    );
    return { band, cells };
  });
  const hottest = Math.max(...rows.map(({ cells }) => Math.max(...cells)));
  return rows.reverse().map(({ band, cells }) => {
    const shades = cells.map((count, column) => {
      if (count > 0) return SHADES[Math.ceil(4 * Math.sqrt(count / hottest))];
      return ((counts.waits[column] as number) >>> band) % 2 ** joined === 0 ? ' ' : WAIT;
    });
    return chartLine(formatMicros(band === 0 ? 0 : 2 ** (band - 1)), shades.join(''), NOTABLE, window);
  });
}

function timeLabel(state: State, model: Model, scale: Scale, column: number, stepNs: number): string {
  let decimals = 9;
  while (decimals > 0 && stepNs % 10 ** (10 - decimals) === 0) decimals--;
  const seconds = startOf(scale, column);
  if (!isTimeOfDay(state.clock)) return `${seconds.toFixed(decimals)} s`;
  const { origin } = model.session.index;
  const nanos = origin.nanos + Math.round(seconds * 1e9);
  const whole = Math.floor(nanos / 1e9);
  return timeOfDay({ seconds: origin.seconds + whole, nanos: nanos - whole * 1e9 }, state.clock, Math.max(decimals, 3));
}

function axis(state: State, model: Model, { scale, from, to }: TimelineWindow): Line[] {
  const widest = timeLabel(state, model, scale, scale.count, scale.stepNs * 10).length;
  const every = widest < 9 ? 10 : 20;
  const isTick = (column: number): boolean => (scale.first + column) % every === 0;
  const ticks = Array.from({ length: scale.count }, (_, column) => (isTick(column) ? '┬' : '─')).join('');
  let labels = '';
  for (let column = 0; column < scale.count; column++) {
    const label = isTick(column) ? timeLabel(state, model, scale, column, scale.stepNs * every) : '';
    if (label && GUTTER + column + label.length <= state.size.columns) labels = labels.padEnd(GUTTER + column) + label;
  }
  return [
    [
      span(padStart('└', GUTTER) + ticks.slice(0, from), DIM),
      span('▲'.repeat(to - from + 1), BOLD),
      span(ticks.slice(to + 1), DIM),
    ],
    [span(labels, DIM)],
  ];
}

function chosenLine(state: State, model: Model, { scale, counts, from, to }: TimelineWindow): Line {
  const sum = (values: Float64Array): number =>
    values.subarray(from, to + 1).reduce((total, value) => total + value, 0);
  const slowest = Math.max(...counts.slowestUs.subarray(from, to + 1));
  const facts = [
    plural(sum(counts.calls), 'call'),
    sum(counts.errors) > 0 && plural(sum(counts.errors), 'error'),
    sum(counts.unanswered) > 0 && `${formatCount(sum(counts.unanswered))} unanswered`,
    sum(counts.bytes) > 0 && formatBytes(sum(counts.bytes)),
    slowest >= 0 && `slowest ${formatMicros(slowest)}`,
  ];
  const [start, end] = [from, to + 1].map((column) => timeLabel(state, model, scale, column, scale.stepNs));
  return [span(` ${start} to ${end}`, BOLD), span(`  ${facts.filter(Boolean).join(', ')}`)];
}

function rate(perSecond: number): string {
  return `${perSecond >= 100 ? formatCount(Math.round(perSecond)) : Number(perSecond.toPrecision(2))}/s`;
}

export function timelineView(state: State, model: Model, body: Area): Line[] {
  const window = timelineWindow(state, model);
  if (window === null) return notice(whyEmpty(state, model), body);
  const { scale, counts } = window;
  const seconds = scale.stepNs / 1e9;
  const shown = (values: Float64Array): number[] => [...values.subarray(0, scale.count)];
  const room = body.height - FIXED_ROWS;
  const bands = bandRange(window);
  const heat = heatMap(window, bands, Math.ceil((bands[1] - bands[0]) / Math.max(Math.ceil(room * 0.45), 1)));
  const small = Math.max(Math.floor((room - heat.length) / 3.5), 1);
  const title = (name: string, note = ''): Line => heading([span(name, BOLD)], note, body.width, false);
  const failures = shown(counts.errors).map((errors, column) => errors + (counts.unanswered[column] as number));
  const charts = [
    title('Calls', `a column is ${formatMicros(scale.stepNs / 1000)}`),
    ...barChart(
      shown(counts.calls),
      Math.max(room - heat.length - 2 * small, 1),
      (calls) => rate(calls / seconds),
      ACCENT,
      window,
    ),
    title('Errors and unanswered calls'),
    ...barChart(failures, small, formatCount, { color: 'red' }, window),
    title('File data'),
    ...barChart(shown(counts.bytes), small, (bytes) => `${formatBytes(bytes / seconds)}/s`, { color: 'green' }, window),
    title('Latency', `${SHADES.trim()} few to many calls, ${WAIT} still waiting`),
    ...heat,
  ];
  return [
    ...block(charts, body.height - 3),
    ...axis(state, model, window),
    fitted(chosenLine(state, model, window), body.width),
  ];
}
