// Styled text measured in terminal columns. Every view is a function that returns lines.
import stringWidth from 'string-width';
import { isNarrow } from '../../src/text/narrow.ts';
import { safeText } from '../../src/text/safe-text.ts';

/** Only basic colours that can be read on both light and dark backgrounds. */
export type Color = 'red' | 'green' | 'magenta' | 'cyan';

export interface Style {
  readonly color?: Color;
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly inverse?: boolean;
  readonly underline?: boolean;
}

export interface Span {
  readonly text: string;
  readonly style: Style;
}

export type Line = readonly Span[];

export const PLAIN: Style = {};
export const BOLD: Style = { bold: true };
export const DIM: Style = { dim: true };
export const ACCENT: Style = { color: 'cyan' };
export const BAD: Style = { color: 'red', bold: true };
export const NOTABLE: Style = { color: 'magenta' };
export const INVERSE: Style = { inverse: true };

/** No line shows more of a text than this, and measuring a megabyte of it would take seconds. */
const MAX_MEASURED = 4096;
const ELLIPSIS = '…';
let segmenter: Intl.Segmenter | null = null;

/** The only way to make a span, so that no control character can reach the terminal. */
export function span(text: string, style: Style = PLAIN): Span {
  return { text: safeText(text), style };
}

export function widthOf(text: string): number {
  return text.length > MAX_MEASURED || isNarrow(text) ? text.length : stringWidth(text);
}

export function lineWidth(line: Line): number {
  return line.reduce((sum, { text }) => sum + widthOf(text), 0);
}

export function graphemes(text: string): string[] {
  if (isNarrow(text)) return text.split('');
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

function fitting(parts: readonly string[], width: number): string[] {
  let used = 0;
  const end = parts.findIndex((part) => {
    used += widthOf(part);
    return used > width;
  });
  return end < 0 ? [...parts] : parts.slice(0, end);
}

/** Finding graphemes is slow in a long text, and few of them have more code units than this. */
const UNITS_A_COLUMN = 8;

/** As much of the text's beginning as fits. */
function head(text: string, width: number): string {
  const start = text.slice(0, Math.max(width, 0) * UNITS_A_COLUMN);
  return isNarrow(start) ? start.slice(0, width) : fitting(graphemes(start), width).join('');
}

/** Shortens a text at its beginning, since the end of a path or an address says the most. */
export function keepEnd(text: string, width: number): string {
  if (width <= 0) return '';
  const end = text.slice(-(width + 1) * UNITS_A_COLUMN);
  if (end === text && widthOf(text) <= width) return text;
  return (
    ELLIPSIS +
    fitting(graphemes(end).reverse(), width - 1)
      .reverse()
      .join('')
  );
}

export function padEnd(text: string, width: number): string {
  return text + ' '.repeat(Math.max(width - widthOf(text), 0));
}

export function padStart(text: string, width: number): string {
  return ' '.repeat(Math.max(width - widthOf(text), 0)) + text;
}

/** Exactly `width` columns: cut with an ellipsis, or filled. */
export function fitted(line: Line, width: number, filler: Span = span(' ')): Line {
  if (width <= 0) return [];
  const spare = width - lineWidth(line);
  if (spare >= 0) return spare === 0 ? line : [...line, { ...filler, text: filler.text.repeat(spare) }];
  const kept: Span[] = [];
  let left = width - 1;
  for (const part of line) {
    const partWidth = widthOf(part.text);
    if (partWidth > left) return [...kept, { ...part, text: padEnd(head(part.text, left) + ELLIPSIS, left + 1) }];
    kept.push(part);
    left -= partWidth;
  }
  return kept;
}

/** `left` and `right` at the two ends of a line; `left` gives way. */
export function spread(left: Line, right: Line, width: number, filler?: Span): Line {
  const room = width - lineWidth(right);
  return room <= 0 ? fitted(right, width) : [...fitted(left, room, filler), ...right];
}

export function restyle(line: Line, style: Style): Line {
  return line.map(({ text }) => ({ text, style }));
}

/** Breaks at spaces where it can. The first line may have less room; the last is left too long if `most` is reached. */
export function wrap(text: string, width: number, firstWidth = width, most = Number.POSITIVE_INFINITY): string[] {
  const lines: string[] = [];
  let rest = text;
  for (let room = firstWidth; lines.length < most - 1; room = width) {
    const start = head(rest, room);
    if (start.length === rest.length || (start === '' && room === width)) break;
    const space = rest.lastIndexOf(' ', start.length);
    const word = rest.slice(space + 1, space + width + 2).split(' ', 1)[0] as string;
    const breaksAtSpace = (space > 0 || room < width) && widthOf(word) <= width;
    lines.push(breaksAtSpace ? rest.slice(0, Math.max(space, 0)) : start);
    rest = rest.slice(breaksAtSpace ? space + 1 : start.length);
  }
  return [...lines, rest];
}

/** Marks every occurrence of `word`, whatever its case. */
export function highlight(line: Line, word: string): Line {
  if (word === '') return line;
  const pattern = new RegExp(`(${word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')})`, 'i');
  return line.flatMap(({ text, style }) =>
    text.split(pattern).map((part, index) => ({
      text: part,
      style: index % 2 ? { ...style, dim: false, bold: true, underline: true } : style,
    })),
  );
}

/** Exactly `height` lines. */
export function block(lines: readonly Line[], height: number): Line[] {
  return Array.from({ length: Math.max(height, 0) }, (_, row) => lines[row] ?? []);
}
