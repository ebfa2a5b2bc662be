import { Writable } from 'node:stream';
import { Chalk } from 'chalk';
import { Box, type Instance, render, Transform } from 'ink';
import type { ReactElement } from 'react';
import { fitted, type Line, lineWidth, type Span } from '../text/line.ts';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

const chalk = new Chalk({ level: 1 });
const BEGIN_FRAME = '\x1b[?2026h';
const END_FRAME = '\x1b[?2026l';
const ERASE_LINE = '\x1b[2K';

function painted({ text, style }: Span, hasColor: boolean): string {
  let paint = chalk;
  if (style.color && hasColor) paint = paint[style.color];
  if (style.bold) paint = paint.bold;
  else if (style.dim) paint = paint.dim;
  if (style.inverse) paint = paint.inverse;
  if (style.underline) paint = paint.underline;
  return paint(text);
}

interface RowProps {
  readonly row: number;
  readonly text: string;
}

/** A Transform and not a Text, because Ink keeps the measure of every Text that it has ever shown. */
function Row({ text }: RowProps): ReactElement {
  return <Transform transform={() => text}>.</Transform>;
}

function Rows({ rows, width }: { readonly rows: readonly RowProps[]; readonly width: number }): ReactElement {
  return (
    <Box flexDirection="column" width={width}>
      {rows.map((props) => (
        <Row key={props.row} {...props} />
      ))}
    </Box>
  );
}

/**
 * Shows screens through Ink. Ink's time goes with the rows that it is given, so it gets only those that changed, and
 * each is written to its place. That also keeps a slow link quiet and lets us use the terminal's last row.
 */
export class Display {
  private shown: string[] = [];
  private frame = '';
  private readonly ink: Instance;
  private readonly sink: Writable & { columns: number };
  private readonly write: (text: string) => void;
  private readonly hasColor: boolean;

  constructor(write: (text: string) => void, hasColor: boolean) {
    this.write = write;
    this.hasColor = hasColor;
    const keepFrame = (frame: string, _: string, done: () => void): void => {
      this.frame = frame;
      done();
    };
    this.sink = Object.assign(new Writable({ decodeStrings: false, write: keepFrame }), { columns: 1 });
    // In debug mode Ink hands over each frame at once and whole, also under CI=true, and moves no cursor.
    this.ink = render(null, {
      stdout: this.sink as NodeJS.WriteStream,
      debug: true,
      patchConsole: false,
      exitOnCtrlC: false,
      isScreenReaderEnabled: false,
    });
  }

  draw(lines: readonly Line[], { columns }: Size): void {
    const texts = lines.map((line) =>
      (lineWidth(line) > columns ? fitted(line, columns) : line).map((part) => painted(part, this.hasColor)).join(''),
    );
    const rows = texts.flatMap((text, row) => (text === this.shown[row] ? [] : [{ row, text }]));
    this.shown = texts;
    if (rows.length === 0) return;
    this.sink.columns = columns;
    this.ink.rerender(<Rows rows={rows} width={columns} />);
    const drawn = this.frame.split('\n');
    const placed = rows.map(({ row }, index) => `\x1b[${row + 1}H${ERASE_LINE}${drawn[index] ?? ''}`);
    this.write(BEGIN_FRAME + placed.join('') + END_FRAME);
  }

  /** The terminal may no longer show what was drawn. */
  forget(): void {
    this.shown = [];
  }

  close(): void {
    this.ink.unmount();
    this.ink.cleanup();
  }
}
