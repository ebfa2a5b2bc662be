import { Writable } from 'node:stream';
import { Chalk } from 'chalk';
import { Box, type Instance, render, Transform } from 'ink';
import type { ReactElement } from 'react';
import { fitted, type Line, type Span } from '../text/line.ts';
import { changeOf } from './changes.ts';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

const chalk = new Chalk({ level: 1 });
const BEGIN_FRAME = '\x1b[?2026h';
const END_FRAME = '\x1b[?2026l';

function painted({ text, style }: Span, hasColor: boolean): string {
  let paint = chalk;
  if (style.color && hasColor) paint = paint[style.color];
  if (style.bold) paint = paint.bold;
  else if (style.dim) paint = paint.dim;
  if (style.inverse) paint = paint.inverse;
  if (style.underline) paint = paint.underline;
  return paint(text);
}

/** A Transform and not a Text, because Ink keeps the measure of every Text that it has ever shown. */
function Run({ text }: { readonly text: string }): ReactElement {
  return <Transform transform={() => text}>.</Transform>;
}

function Runs({ texts }: { readonly texts: readonly string[] }): ReactElement {
  const runs = texts.map((text, place) => ({ text, place }));
  return (
    <Box flexDirection="column">
      {runs.map(({ text, place }) => (
        <Run key={place} text={text} />
      ))}
    </Box>
  );
}

/**
 * Shows screens through Ink. Ink's time goes with the cells that it is given, so it gets only the text that changed,
 * and each run is written to its place. That also keeps a slow link quiet and lets us use the terminal's last row.
 */
export class Display {
  private shown: readonly Line[] = [];
  private frame = '';
  private readonly ink: Instance;
  private readonly write: (text: string) => void;
  private readonly hasColor: boolean;

  constructor(write: (text: string) => void, hasColor: boolean) {
    this.write = write;
    this.hasColor = hasColor;
    const keepFrame = (frame: string, _: string, done: () => void): void => {
      this.frame = frame;
      done();
    };
    // Ink fills each line with blanks up to this width, and lets a longer one run on.
    const sink = Object.assign(new Writable({ decodeStrings: false, write: keepFrame }), { columns: 1 });
    // In debug mode Ink hands over each frame at once and whole, also under CI=true, and moves no cursor.
    this.ink = render(null, {
      stdout: sink as NodeJS.WriteStream,
      debug: true,
      patchConsole: false,
      exitOnCtrlC: false,
      isScreenReaderEnabled: false,
    });
  }

  draw(lines: readonly Line[], { columns }: Size): void {
    const next = lines.map((line) => fitted(line, columns));
    const changes = next.map((line, row) => changeOf(this.shown[row] ?? null, line));
    this.shown = next;
    if (changes.every((change) => change === null)) return;
    const runs = changes.flatMap((change) => change?.runs ?? []);
    this.ink.rerender(
      <Runs texts={runs.map(({ line }) => line.map((part) => painted(part, this.hasColor)).join(''))} />,
    );
    const drawn = this.frame.split('\n').values();
    const rows = changes.map((change, row) => {
      if (change === null) return '';
      const placed = change.runs.map(({ column }) => `\x1b[${column + 1}G${drawn.next().value ?? ''}`);
      return `\x1b[${row + 1};${change.column + 1}H\x1b[${change.width}X${placed.join('')}`;
    });
    this.write(BEGIN_FRAME + rows.join('') + END_FRAME);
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
