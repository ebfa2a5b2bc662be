import { InputError } from '../capture/input-error.ts';
import { safeText } from '../text/safe-text.ts';

/** Where something stands in the filter's text. */
export interface Place {
  readonly position: number;
  readonly length: number;
}

const SHOWN_AROUND = 60;

function withCaret(text: string, { position, length }: Place, reason: string): string {
  const from = Math.max(position - SHOWN_AROUND, 0);
  const show = (start: number, end: number): string => safeText(text.slice(start, end).replace(/\s/g, ' '));
  const before = (from > 0 ? '...' : '') + show(from, position);
  const marked = show(position, position + Math.min(length, SHOWN_AROUND));
  const after = show(position + Math.min(length, SHOWN_AROUND), position + 2 * SHOWN_AROUND);
  return `${reason}\n  ${before}${marked}${after}\n  ${' '.repeat(columns(before))}${'^'.repeat(Math.max(columns(marked), 1))}`;
}

/** Near enough to a terminal's count to put the caret right, without loading Unicode's tables. */
function columns(text: string): number {
  const wide = text.match(
    /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu,
  );
  return [...text.replace(/\p{Mark}/gu, '')].length + (wide?.length ?? 0);
}

/** A mistake in a filter. The message shows the text with a caret under the place. */
export class FilterError extends InputError implements Place {
  override readonly name: string = 'FilterError';
  readonly position: number;
  readonly length: number;
  /** The message's first line. */
  readonly reason: string;

  constructor(text: string, place: Place, reason: string) {
    super(withCaret(text, place, reason));
    this.position = place.position;
    this.length = place.length;
    this.reason = reason;
  }
}
