import { latencyText, operationLabel, outcomeOf } from '../../src/output/describe.ts';
import { isUnanswered, type Summary } from '../../src/trace/summary.ts';
import { type Area, clamp } from '../layout.ts';
import type { Caption } from '../model/details.ts';
import type { Model } from '../model/model.ts';
import { frameOf, isAnchoredAt } from '../model/ordering.ts';
import type { Session } from '../model/session.ts';
import { type ListWindow, listWindow } from '../selected.ts';
import type { State } from '../state.ts';
import {
  ACCENT,
  BAD,
  BOLD,
  block,
  DIM,
  fitted,
  highlight,
  keepEnd,
  type Line,
  lineWidth,
  NOTABLE,
  PLAIN,
  padEnd,
  padStart,
  type Style,
  span,
  widthOf,
} from '../text/line.ts';
import { CLOCK_NAMES, isTimeOfDay, timeOfDay } from './clock.ts';
import { COLUMN_TITLE, notice, selectedLine, whyEmpty } from './parts.ts';

/** A width of 0 leaves the column out. */
interface Columns {
  readonly frame: number;
  readonly time: number;
  readonly decimals: number;
  readonly client: number;
  readonly server: number;
  readonly op: number;
  readonly compound: number;
  readonly status: number;
  readonly bar: number;
}

/** The terminal widths from which each column is shown. */
const SHOWN_FROM = { client: 64, frame: 100, bar: 130, server: 160, compound: 190 };
const LATENCY_WIDTH = 9;
const LEAST_SUBJECT = 16;
/** The latency bar is logarithmic, from 10 µs to 10 s. */
const BAR_DECADES = 6;
const SLOW: Style = { ...NOTABLE, bold: true };

function columnsFor(state: State, { widths, lastTime, lastFrame }: Session, width: number): Columns {
  const isRoomy = width >= SHOWN_FROM.frame;
  const decimals = isRoomy ? 6 : 3;
  const whole = isTimeOfDay(state.clock)
    ? 8
    : lastTime.toFixed(0).length + (state.reference || state.clock === 'delta' ? 1 : 0);
  const address = (longest: number): number =>
    width >= SHOWN_FROM.bar ? Math.max(longest, 10) + 1 : clamp(longest, 10, 15);
  return {
    frame: isRoomy ? Math.max(String(lastFrame).length + 1, 5) : 0,
    time: whole + decimals + 2,
    decimals,
    client: width >= SHOWN_FROM.client ? address(widths.client) : 0,
    server: width >= SHOWN_FROM.server ? address(widths.server) : 0,
    op: isRoomy ? Math.min(Math.max(widths.op, 9), 16) : 7,
    compound: width >= SHOWN_FROM.compound ? Math.floor(width / 4.5) : 0,
    status: isRoomy ? 12 : 6,
    bar: width >= SHOWN_FROM.bar ? BAR_DECADES : 0,
  };
}

function cell(text: string, width: number, style: Style, pad = padEnd): Line {
  return width === 0 ? [] : [span(`${pad(text, width)} `, style)];
}

function timeText(state: State, summary: Summary, previousTime: number | null, decimals: number): string {
  const { clock, reference } = state;
  if (isTimeOfDay(clock)) return timeOfDay(summary, clock, decimals);
  if (clock === 'delta') return (summary.time - (previousTime ?? summary.time)).toFixed(decimals);
  if (reference && isAnchoredAt(reference, summary)) return '*REF*';
  return (summary.time - (reference?.time ?? 0)).toFixed(decimals);
}

/** A line and not a block, so that the bars of neighbouring rows stay apart. */
function latencyBar(micros: number): string {
  const halves = clamp(Math.round(2 * Math.log10(micros / 10)), 0, 2 * BAR_DECADES);
  return '━'.repeat(halves >> 1) + '╸'.repeat(halves & 1);
}

function captionLine({ subject, rest, remarks }: Caption, width: number): Line {
  const notes = remarks.length > 0 ? ` [${remarks.join(', ')}]` : '';
  const fileName = subject.slice(Math.max(subject.lastIndexOf('/'), 0));
  const least = Math.min(Math.max(widthOf(fileName) + 1, LEAST_SUBJECT), width);
  const shown = keepEnd(subject, Math.max(width - widthOf(rest + notes), least));
  const line = [span(shown), span(rest, DIM), span(notes, NOTABLE)];
  return fitted(widthOf(shown) + 4 > width ? line.slice(0, 1) : line, width);
}

function titles(state: State, columns: Columns, width: number): Line {
  const style = COLUMN_TITLE;
  const left = [
    span('  ', style),
    ...cell('Frame', columns.frame, style, padStart),
    ...cell(keepEnd(CLOCK_NAMES[state.clock], columns.time), columns.time, style, padStart),
    span(columns.bar > 0 ? ' ' : '', style),
    ...cell('Client', columns.client, style),
    ...cell('Server', columns.server, style),
    ...cell(columns.op < 9 ? 'Op' : 'Operation', columns.op, style),
    span('Summary', style),
  ];
  const right = [
    ...cell('Operations', columns.compound, style),
    span(padEnd('Status', columns.status), style),
    ...cell(state.order === 'latency' ? '▾Latency' : 'Latency', LATENCY_WIDTH, style, padStart),
    ...cell('', columns.bar, style),
  ];
  return [...fitted(left, width - lineWidth(right), span(' ', style)), ...right];
}

function rowLine(
  state: State,
  session: Session,
  window: ListWindow,
  position: number,
  columns: Columns,
  width: number,
): Line {
  const { list } = window;
  const caption = list.captionAt(position);
  const previousTime = position > 0 ? list.summaryAt(position - 1).time : null;
  const summary = list.summaryAt(position);
  const isWaiting = list.isWaiting(position);
  const isSlow = session.isSlow(summary);
  const isLost = isUnanswered(summary) && !isWaiting;
  const mark = summary.failed
    ? span('✗', BAD)
    : isLost
      ? span('?', BAD)
      : span(isWaiting ? '…' : isSlow ? '!' : ' ', SLOW);
  const left = [
    span(position === window.position ? '▸' : ' ', BOLD),
    mark,
    ...cell(String(frameOf(summary)), columns.frame, DIM, padStart),
    ...cell(timeText(state, summary, previousTime, columns.decimals), columns.time, PLAIN, padStart),
    span(columns.bar > 0 ? ' ' : ''),
    ...cell(keepEnd(summary.client.address, columns.client), columns.client, PLAIN),
    ...cell(keepEnd(summary.server.address, columns.server), columns.server, PLAIN),
    ...cell(
      operationLabel(summary),
      columns.op,
      summary.failed ? BAD : summary.isCallback ? { ...ACCENT, bold: true } : BOLD,
    ),
  ];
  const outcome = isWaiting ? 'waiting' : outcomeOf(summary);
  const status = columns.frame === 0 ? outcome.replace(/ at .*/, '') : outcome;
  const compound = summary.program?.compound ? summary.shape.names.join(' ') : '';
  const right = [
    ...fitted([span(compound, DIM)], columns.compound - Math.max(status.length - columns.status, 0)),
    span(columns.compound > 0 ? ' ' : ''),
    span(padEnd(status, columns.status), summary.failed || isLost ? BAD : isWaiting ? NOTABLE : PLAIN),
    ...cell(latencyText(summary), LATENCY_WIDTH, isSlow ? SLOW : PLAIN, padStart),
    ...cell(latencyBar(summary.latencyUs ?? 0), columns.bar, isSlow ? NOTABLE : DIM),
  ];
  const room = width - lineWidth(left) - lineWidth(right) - 1;
  const line =
    room < 0
      ? [...fitted(left, width - lineWidth(right) - 1), span(' '), ...right]
      : [...left, ...captionLine(caption, room), span(' '), ...right];
  return highlight(position === window.position ? selectedLine(line, state.pane === 'list') : line, state.search);
}

export function listPane(state: State, model: Model, { width, height }: Area): Line[] {
  const window = listWindow(state, model);
  const columns = columnsFor(state, model.session, width);
  const count = Math.min(window.height, window.list.length - window.top);
  const rows =
    count === 0
      ? notice(whyEmpty(state, model), { width, height: height - 1 })
      : Array.from({ length: count }, (_, row) =>
          rowLine(state, model.session, window, window.top + row, columns, width),
        );
  return block([titles(state, columns, width), ...rows], height);
}
