// A terminal's screen as a picture.
import type { IBufferCell } from '@xterm/headless';
import type { Emulator } from '../emulation/emulator.ts';

const CELL = { width: 8.4, height: 18, baseline: 13.5 };
const MARGIN = 14;
const BACKGROUND = '#14171f';
const FOREGROUND = '#d8dee9';
const PALETTE: readonly string[] = [
  '#14171f',
  '#ff6b6b',
  '#7fd88f',
  '#e5c07b',
  '#61afef',
  '#d38aea',
  '#56c8d8',
  FOREGROUND,
];
const FONTS = "ui-monospace,'SF Mono',Menlo,Consolas,'DejaVu Sans Mono',monospace";

/** Lines and blocks as [x, y, width, height] in parts of a cell, because fonts leave gaps between them. */
const SHAPES: Readonly<Record<string, readonly [number, number, number, number]>> = {
  '─': [0, 0.47, 1, 0.06],
  '━': [0, 0.44, 1, 0.12],
  '╸': [0, 0.44, 0.5, 0.12],
  '│': [0.44, 0, 0.12, 1],
  ...Object.fromEntries([...'▁▂▃▄▅▆▇'].map((glyph, index) => [glyph, [0, (7 - index) / 8, 1, (index + 1) / 8]])),
  ...Object.fromEntries([...'▏▎▍▌▋▊▉█'].map((glyph, index) => [glyph, [0, 0, (index + 1) / 8, 1]])),
};

interface Run {
  readonly x: number;
  readonly cell: IBufferCell;
  readonly look: string;
  text: string;
  columns: number;
}

function runsOf(screen: Emulator, y: number): Run[] {
  const runs: Run[] = [];
  for (let x = 0; x < screen.terminal.cols; x++) {
    const cell = screen.cell(x, y);
    const text = cell.getWidth() === 0 ? '' : cell.getChars() || ' ';
    const look = [
      cell.getFgColor(),
      cell.isBold(),
      cell.isDim(),
      cell.isInverse(),
      cell.isUnderline(),
      text in SHAPES && text,
    ].join();
    const last = runs.at(-1);
    if (last?.look === look) {
      last.text += text;
      last.columns++;
    } else {
      runs.push({ x, cell, look, text, columns: 1 });
    }
  }
  return runs;
}

function number(value: number): string {
  return String(Number(value.toFixed(2)));
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function draw({ x, cell, text, columns }: Run, y: number): string[] {
  const color = cell.isFgDefault() ? FOREGROUND : (PALETTE[cell.getFgColor()] ?? FOREGROUND);
  const ink = `fill="${cell.isInverse() ? BACKGROUND : color}"${cell.isDim() ? ' opacity=".55"' : ''}`;
  const rectangle = (left: number, top: number, width: number, height: number, fill: string): string =>
    `<rect x="${number((x + left) * CELL.width)}" y="${number((y + top) * CELL.height)}" width="${number(width * CELL.width)}" height="${number(height * CELL.height)}" ${fill}/>`;
  const parts = [
    ...(cell.isInverse() ? [rectangle(0, 0, columns, 1, `fill="${color}"`)] : []),
    ...(cell.isUnderline() ? [rectangle(0, 0.92, columns, 0.06, ink)] : []),
  ];
  const shape = SHAPES[text.charAt(0)];
  if (shape) return [...parts, rectangle(shape[0], shape[1], columns - 1 + shape[2], shape[3], ink)];
  // Each word has its own place and length, so that the columns hold whatever the reader's font.
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    const place = `x="${number((x + index) * CELL.width)}" y="${number(y * CELL.height + CELL.baseline)}"`;
    const weight = cell.isBold() ? ' font-weight="bold"' : '';
    parts.push(
      `<text ${place} textLength="${number(word.length * CELL.width)}" ${ink}${weight}>${escaped(word)}</text>`,
    );
  }
  return parts;
}

export function screenSvg(screen: Emulator, title: string): string {
  const { cols, rows } = screen.terminal;
  const size = `width="${number(cols * CELL.width + 2 * MARGIN)}" height="${rows * CELL.height + 2 * MARGIN}"`;
  const lines = Array.from({ length: rows }, (_, y) =>
    runsOf(screen, y)
      .flatMap((run) => draw(run, y))
      .join(''),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${size.replace(/[a-z="]/g, '')}" role="img">`,
    `<title>${escaped(title)}</title>`,
    `<rect ${size} rx="8" fill="${BACKGROUND}"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})" font-family="${FONTS}" font-size="14">`,
    ...lines,
    '</g></svg>\n',
  ].join('\n');
}
