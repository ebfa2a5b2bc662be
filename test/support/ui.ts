import { onTestFinished } from 'vitest';
import { Driver } from '../../scripts/emulation/driver.ts';
import { FIXTURES, fixture } from './fixtures.ts';

export const KEY = {
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  home: '\x1b[H',
  end: '\x1b[F',
  pageUp: '\x1b[5~',
  pageDown: '\x1b[6~',
  shiftTab: '\x1b[Z',
  escape: '\x1b',
  backspace: '\x7f',
  search: '\x06',
  eraseLine: '\x15',
};
export const WIDE = { columns: 200, rows: 50 };

/** The application on a fixture, a path or a stream. It is closed when the test ends. */
export async function openUi(input, options = {}) {
  const ui = await Driver.open([FIXTURES.includes(input) ? fixture(input) : input], options);
  onTestFinished(() => ui.close());
  return ui;
}

/** How many rows the list has. */
export function listed(ui) {
  return Number(/ of (\d+)/.exec(ui.lines[1])[1]);
}

/** The selected row of a list or a table. */
export function selectedRow(ui) {
  return ui.lines.slice(2).find((line) => line.startsWith('▸'));
}

/** The runs of text whose cells pass `test`, from row `from` on. */
export function styled(ui, test, from = 0) {
  return ui.lines.flatMap((_, y) => {
    const cells = Array.from({ length: y < from ? 0 : ui.terminal.cols }, (_, x) => ui.cell(x, y));
    const text = cells.map((cell) => (!test(cell) ? '\n' : cell.getWidth() === 0 ? '' : cell.getChars() || ' '));
    return text
      .join('')
      .split('\n')
      .map((run) => run.trim())
      .filter(Boolean);
  });
}

export function reversed(ui) {
  return styled(ui, (cell) => cell.isInverse(), 2);
}

/** The report of a mouse button on the first place where `text` is shown. */
export function mouseOn(ui, text, button = 0) {
  const y = ui.lines.findIndex((line) => line.includes(text));
  if (y < 0) throw new Error(`${text} is not on the screen:\n${ui.text}`);
  const place = `${button};${ui.lines[y].indexOf(text) + 1};${y + 1}`;
  return `\x1b[<${place}M\x1b[<${place}m`;
}

export function clipboard(ui) {
  const last = ui.written.split('\x1b]52;c;').slice(1).at(-1);
  return last && Buffer.from(last.slice(0, last.indexOf('\x07')), 'base64').toString();
}
