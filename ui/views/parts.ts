// Pieces that several views are made of.
import { whyNoTransactions } from '../../src/output/capture-notes.ts';
import { formatCount, plural } from '../../src/text/units.ts';
import type { Area } from '../layout.ts';
import type { Model } from '../model/model.ts';
import { isBehind } from '../model/pass.ts';
import type { State } from '../state.ts';
import {
  ACCENT,
  block,
  DIM,
  INVERSE,
  type Line,
  restyle,
  type Style,
  span,
  spread,
  widthOf,
  wrap,
} from '../text/line.ts';

export const COLUMN_TITLE: Style = { bold: true, underline: true };
export const RULE = span('─', DIM);

/** A pane's heading. That of the pane with the keys is drawn in a heavy line, which needs no colour. */
export function heading(title: Line, note: string, width: number, hasFocus: boolean): Line {
  const rule = hasFocus ? span('━', ACCENT) : RULE;
  const right = note === '' ? [] : [span(` ${note} `, DIM), rule];
  return spread([rule, span(' '), ...title, span(' ')], right, width, rule);
}

/** `12-40 of 73`, or nothing if all is in view. */
export function rangeNote(top: number, height: number, length: number): string {
  if (length <= height) return '';
  return `${formatCount(top + 1)}-${formatCount(Math.min(top + height, length))} of ${formatCount(length)}`;
}

export function selectedLine(line: Line, hasFocus: boolean): Line {
  return hasFocus
    ? restyle(line, INVERSE)
    : line.map(({ text, style }) => ({ text, style: { color: style.color, bold: true } }));
}

/** Sentences in the middle of an area. */
export function notice(sentences: readonly string[], { width, height }: Pick<Area, 'width' | 'height'>): Line[] {
  const texts = sentences.flatMap((sentence) => wrap(sentence, Math.min(width - 4, 100)));
  const above = Math.max(Math.floor((height - texts.length) / 2), 0);
  const lines = texts.map((text) => [span(' '.repeat(Math.max((width - widthOf(text)) >> 1, 0)) + text)]);
  return block([...block([], above), ...lines], height);
}

export function whyEmpty(state: State, model: Model): string[] {
  const { session } = model;
  const { matches } = model.query(state.filter);
  if (matches.total === 0) {
    if (session.isLive) return [`Waiting for NFS traffic; ${plural(session.report().frames, 'frame')} so far.`];
    if (session.isLoading) return ['Reading the capture; no transactions so far.'];
    return [`No transactions: ${whyNoTransactions(session.report())}.`, 'Press 4 to see what the capture holds.'];
  }
  if (matches.rows.length > 0) return ['Working…'];
  if (isBehind(matches)) return [`No match in the first ${plural(matches.done, 'transaction')}.`, 'Esc cancels.'];
  return [
    `The filter matches none of the ${plural(matches.total, 'transaction')}${session.isLoading ? ' read so far' : ''}.`,
    `Press / to change it, c to clear it${state.back.length > 0 ? ' or Backspace to go back' : ''}.`,
  ];
}
