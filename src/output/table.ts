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

interface FilledColumn<Row> extends Column<Row> {
  readonly cells: readonly string[];
  width: number;
}

/** The first column may claim this share of the screen before the others are chosen. */
const NAME_SHARE = 0.4;

function widthOf<Row>(columns: readonly FilledColumn<Row>[], gap: number): number {
  return columns.reduce((sum, { width }) => sum + width + gap, -gap);
}

/** Chooses the columns, and narrows the first if it must. */
function chooseColumns<Row>(columns: readonly FilledColumn<Row>[], width: number): FilledColumn<Row>[] {
  const names = columns[0] as FilledColumn<Row>;
  const wanted = names.width;
  names.width = Math.min(wanted, Math.floor(width * NAME_SHARE));
  const chosen = columns.filter(({ rank }) => rank === undefined);
  for (const column of columns.toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0))) {
    if (!chosen.includes(column) && widthOf([...chosen, column], 1) <= width) chosen.push(column);
  }
  names.width = Math.max(Math.min(wanted, names.width + width - widthOf(chosen, 1)), 1);
  return columns.filter((column) => chosen.includes(column));
}

/**
 * A heading and a line for each row, within the screen's width. Nothing is cut: a first cell that is too long
 * gets a line of its own, as in `df`.
 */
export function tableLines<Row>(columns: readonly Column<Row>[], rows: readonly Row[], screen: Screen): string[] {
  const { measure, colors } = screen;
  const filled = columns.map((column): FilledColumn<Row> => {
    const cells = [column.title, ...rows.map(column.cell)];
    return { ...column, cells, width: cells.reduce((widest, cell) => Math.max(widest, measure(cell)), 0) };
  });
  const shown = chooseColumns(filled, screen.width);
  const gap = widthOf(shown, 2) <= screen.width ? '  ' : ' ';
  const lines: string[] = [];
  for (let index = 0; index <= rows.length; index++) {
    const row = rows[index - 1];
    const parts = shown.map(({ cells, width, left, paint }) => {
      const text = cells[index] as string;
      const room = width - measure(text);
      if (room < 0) {
        lines.push(...wrap(text, screen, '  '));
        return ' '.repeat(width);
      }
      const painted = row === undefined ? colors.bold(text) : (paint?.(text, row) ?? text);
      return left ? painted + ' '.repeat(room) : ' '.repeat(room) + painted;
    });
    lines.push(parts.join(gap).trimEnd());
  }
  return lines;
}
