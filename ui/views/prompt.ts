// The line being edited, and for a filter the lines below it: what is wrong, or what could come next.
import { findField } from '../../src/filter/fields.ts';
import type { Session } from '../model/session.ts';
import type { Prompt } from '../state.ts';
import {
  ACCENT,
  BAD,
  BOLD,
  DIM,
  fitted,
  graphemes,
  INVERSE,
  keepEnd,
  type Line,
  PLAIN,
  type Style,
  span,
  widthOf,
  wrap,
} from '../text/line.ts';
import { filterMistake, suggestions } from '../update/completion.ts';
import { RULE } from './parts.ts';

const LABELS: Readonly<Record<Prompt['kind'], string>> = {
  filter: ' Filter ',
  search: ' Search ',
  frame: ' Go to frame ',
  save: ' Save as ',
};
const EXAMPLE = 'For example: op == WRITE && latency > 10ms, error, path contains "tmp"';
/** Columns kept in view after the cursor. */
const LOOK_AHEAD = 8;

export function editorLine(prompt: Prompt, width: number): Line {
  const { kind, text, cursor } = prompt;
  const mistake = kind === 'filter' ? filterMistake(text) : null;
  const normal: Style = kind === 'filter' && !mistake ? { color: 'green' } : PLAIN;
  const [from, to] = mistake ? [mistake.position, mistake.position + mistake.length] : [0, 0];
  const styled = (start: number, end: number): Line =>
    [
      [start, Math.min(from, end)],
      [Math.max(from, start), Math.min(to, end)],
      [Math.max(to, start), end],
    ].map(([a, b], part) => span(text.slice(a, b), part === 1 ? { color: 'red', underline: true } : normal));
  const under = graphemes(text.slice(cursor))[0] ?? '';
  const before = text.slice(0, cursor);
  const shown = keepEnd(before, width - LABELS[kind].length - LOOK_AHEAD);
  const start = shown === before ? 0 : cursor - shown.length + 1;
  const refusal = kind !== 'filter' && prompt.refusal ? [span(`  ${prompt.refusal}`, BAD)] : [];
  return fitted(
    [
      span(LABELS[kind], { ...ACCENT, bold: true }),
      span(start > 0 ? '…' : '', DIM),
      ...styled(start, cursor),
      span(under || ' ', INVERSE),
      ...styled(cursor + under.length, text.length),
      ...refusal,
    ],
    width,
  );
}

function candidatesLine(candidates: readonly string[], chosen: number, width: number): Line {
  let first = Math.max(chosen, 0);
  for (let used = widthOf(candidates[first] ?? '') + 12; first > 0; first--) {
    used += widthOf(candidates[first - 1] as string) + 2;
    if (used > width) break;
  }
  const shown = candidates.slice(first, first + width / 3);
  return [
    span('    Tab ', DIM),
    ...shown.flatMap((text, index) => [span(text, first + index === chosen ? INVERSE : PLAIN), span('  ')]),
  ];
}

export function filterAdvice(prompt: Prompt, session: Session, width: number): Line[] {
  const { text, cursor, cycle, refusal } = prompt;
  const { from, candidates } = suggestions(prompt, session);
  const mistake = filterMistake(text);
  // A word that is still being typed is no mistake yet.
  const isUnfinished = candidates.length > 0 && mistake !== null && mistake.position >= from;
  const reason = refusal ?? (isUnfinished ? null : mistake?.reason);
  const clause = text
    .slice(0, cursor)
    .split(/&&|\|\||\b(?:and|or|not)\b/i)
    .at(-1) as string;
  const field = findField(/[\w.-]+/.exec(clause)?.[0] ?? '');
  const about = field
    ? [span(`        ${field.name}`, BOLD), span(`  ${field.description}`, DIM)]
    : [span(`        ${text === '' ? EXAMPLE : ''}`, DIM)];
  const notes = reason
    ? wrap(reason, width - 9, width - 9, 3).map((line) => [span(`        ${line}`, refusal ? BAD : { color: 'red' })])
    : [about];
  return [
    candidates.length > 0 ? candidatesLine(candidates, cycle?.index ?? -1, width) : [],
    ...notes,
    fitted([], width, RULE),
  ];
}
