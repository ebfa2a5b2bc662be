import type { State } from '../state.ts';
import { ACCENT, BAD, BOLD, fitted, type Line, NOTABLE, padEnd, span } from '../text/line.ts';
import { SECTIONS, type Section, sectionsFor } from '../update/bindings.ts';

const LABEL_WIDTH = 15;
const COLUMN_WIDTH = 62;

const MARKS: readonly Line[] = [
  [span(' Marks in the list', BOLD)],
  [span(padEnd('  ✗', LABEL_WIDTH + 2), BAD), span('the reply is an error')],
  [span(padEnd('  ?', LABEL_WIDTH + 2), BAD), span('the capture has no reply')],
  [span(padEnd('  …', LABEL_WIDTH + 2), NOTABLE), span('a live call waits for its reply')],
  [span(padEnd('  !', LABEL_WIDTH + 2), NOTABLE), span("100 ms, or ten times its operation's usual")],
];

function sectionLines({ title, bindings }: Section): Line[] {
  const keys = bindings.map(({ label, help }) => [span(`  ${padEnd(label, LABEL_WIDTH)}`, ACCENT), span(help)]);
  return [[span(` ${title}`, BOLD)], ...keys, []];
}

/** The keys of the view on show come first. */
export function helpLines({ tab, size }: State): Line[] {
  const [own, everywhere, ...others] = [...new Set([...sectionsFor(tab), ...SECTIONS])].map(sectionLines) as [
    Line[],
    Line[],
    ...Line[][],
  ];
  if (size.columns < 2 * COLUMN_WIDTH) return [...own, ...everywhere, ...others.flat(), ...MARKS];
  const left = [...own, ...others.flat()];
  const right = [...everywhere, ...MARKS];
  return Array.from({ length: Math.max(left.length, right.length) }, (_, row) => [
    ...fitted(left[row] ?? [], COLUMN_WIDTH),
    ...(right[row] ?? []),
  ]);
}
