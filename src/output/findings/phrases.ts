// Pieces of the findings' sentences.
import { Names } from '../../analysis/diagnose/names.ts';
import { formatCount, formatMicros } from '../../text/units.ts';

const NAMES_SHOWN = 3;

export function duration(seconds: number): string {
  return formatMicros(Math.max(Math.round(seconds * 1e6), 0));
}

export function percent(part: number, whole: number): string {
  const share = (100 * part) / whole;
  return share < 0.1 ? 'under 0.1%' : `${share.toFixed(share < 9.95 ? 1 : 0)}%`;
}

export function times(count: number): string {
  return count === 1 ? 'once' : count === 2 ? 'twice' : `${formatCount(count)} times`;
}

/** `a`, `a and b`, `a, b and c` */
export function series(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `"/a", "/b", "/c" and 4 more` */
export function listed(names: Names | readonly string[]): string {
  const { all, overflowed } = names instanceof Names ? names : new Names(names);
  if (all.length <= NAMES_SHOWN + 1) return series(all);
  return series([...all.slice(0, NAMES_SHOWN), `${overflowed ? 'over ' : ''}${all.length - NAMES_SHOWN} more`]);
}

/** Adds a remark in parentheses, or to those that the sentence ends with. */
export function withAside(sentence: string, aside: string): string {
  if (aside === '') return sentence;
  return sentence.endsWith(')') ? `${sentence.slice(0, -1)}; ${aside})` : `${sentence} (${aside})`;
}
