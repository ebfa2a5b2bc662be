import { type Screen, wrap } from './screen.ts';

export interface Column<Row> {
  readonly title: string;
  /** Its text must be safe for a terminal. */
  readonly cell: (row: Row) => string;
  /** Figures are aligned to the right; this is for words and drawings. */
  readonly left?: boolean;
  /** When room is short, columns of higher rank are left out first. One without a rank always stays. */
  readonly rank?: number;
  readonly paint?: (text: string, row: Row) => string;
}

interface SizedColumn<Row> extends Column<Row> {
  width: number;
  isEmpty: boolean;
}

/** The first column may claim this share of the screen before the others are chosen. */
const NAME_SHARE = 0.4;

function widthOf<Row>(columns: readonly SizedColumn<Row>[], gap: number): number {
  return columns.reduce((sum, { width }) => sum + width + gap, -gap);
}

/** Chooses the columns, and narrows the first if it must. */
function chooseColumns<Row>(columns: readonly SizedColumn<Row>[], width: number): SizedColumn<Row>[] {
  const names = columns[0] as SizedColumn<Row>;
  const wanted = names.width;
  names.width = Math.min(wanted, Math.floor(width * NAME_SHARE));
  const chosen = columns.filter(({ rank }) => rank === undefined);
  for (const column of columns.toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0))) {
    if (!chosen.includes(column) && widthOf([...chosen, column], 1) <= width) chosen.push(column);
  }
  names.width = Math.max(Math.min(wanted, names.width + width - widthOf(chosen, 1)), 1);
  return columns.filter((column) => chosen.includes(column));
}

/** Columns as wide as their titles. */
export function sizeColumns<Row>(columns: readonly Column<Row>[], { measure }: Screen): SizedColumn<Row>[] {
  return columns.map((column) => ({ ...column, width: measure(column.title), isEmpty: true }));
}

export function widenFor<Row>(row: Row, columns: readonly SizedColumn<Row>[], { measure }: Screen): void {
  for (const column of columns) {
    const text = column.cell(row);
    column.width = Math.max(column.width, measure(text));
    column.isEmpty &&= text === '';
  }
}

/** As `tableLines`, for more rows than memory should hold. The columns must have been widened for each of them. */
export function* eachTableLine<Row>(
  sized: readonly SizedColumn<Row>[],
  rows: Iterable<Row>,
  screen: Screen,
): Generator<string> {
  const { measure, colors } = screen;
  const shown = chooseColumns(sized, screen.width);
  const gap = widthOf(shown, 2) <= screen.width ? '  ' : ' ';
  const linesOf = (row?: Row): string[] => {
    const lines: string[] = [];
    const parts = shown.map(({ title, cell, width, left, paint }) => {
      const text = row === undefined ? title : cell(row);
      const room = width - measure(text);
      if (room < 0) {
        lines.push(...wrap(text, screen, '  '));
        return ' '.repeat(width);
      }
      const painted = row === undefined ? colors.bold(text) : (paint?.(text, row) ?? text);
      return left ? painted + ' '.repeat(room) : ' '.repeat(room) + painted;
    });
    return [...lines, parts.join(gap).trimEnd()];
  };
  yield* linesOf();
  for (const row of rows) yield* linesOf(row);
}

/**
 * A heading and a line for each row, within the screen's width. Nothing is cut: a first cell that is too long
 * gets a line of its own, as in `df`.
 */
export function tableLines<Row>(columns: readonly Column<Row>[], rows: readonly Row[], screen: Screen): string[] {
  const sized = sizeColumns(columns, screen);
  for (const row of rows) widenFor(row, sized, screen);
  return [...eachTableLine(sized, rows, screen)];
}
