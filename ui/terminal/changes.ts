import { type Line, lineWidth, type Span, widthOf } from '../text/line.ts';

/** Columns of a row to erase, and the runs of text to write there. */
export interface Change {
  readonly column: number;
  readonly width: number;
  readonly runs: readonly { readonly column: number; readonly line: Line }[];
}

/** Blanks that are quicker to step over than to write. */
const GAP = /( {6,})/;

function isSame(a: Span | undefined, b: Span | undefined): boolean {
  if (!a || !b || a.text !== b.text) return false;
  const [x, y] = [a.style, b.style];
  return (
    x.color === y.color &&
    x.bold === y.bold &&
    x.dim === y.dim &&
    x.inverse === y.inverse &&
    x.underline === y.underline
  );
}

/** What turns one line into another of the same width; null if they are the same. `before` is null if unknown. */
export function changeOf(before: Line | null, after: Line): Change | null {
  let first = 0;
  while (isSame(before?.[first], after[first])) first++;
  let kept = 0;
  const most = Math.min(before?.length ?? 0, after.length) - first;
  while (kept < most && isSame(before?.at(-1 - kept), after.at(-1 - kept))) kept++;
  const start = lineWidth(after.slice(0, first));
  const runs: { column: number; line: Span[] }[] = [];
  let column = start;
  let isInRun = false;
  for (const { text, style } of after.slice(first, after.length - kept)) {
    const parts = style.inverse || style.underline ? [text] : text.split(GAP);
    for (const [index, part] of parts.entries()) {
      if (index % 2 === 1) isInRun = false;
      else if (part !== '') {
        if (!isInRun) runs.push({ column, line: [] });
        runs.at(-1)?.line.push({ text: part, style });
        isInRun = true;
      }
      column += widthOf(part);
    }
  }
  return column === start ? null : { column: start, width: column - start, runs };
}
