import type { Readable } from 'node:stream';
import type { Line } from '../text/line.ts';
import { Display, type Size } from './display.tsx';
import { type Input, parseInput } from './keys.ts';

export interface Keyboard extends Readable {
  setRawMode(isRaw: boolean): unknown;
}

export interface Screen {
  readonly columns?: number;
  readonly rows?: number;
  write(text: string): unknown;
  on(event: 'resize', listener: () => void): unknown;
  off(event: 'resize', listener: () => void): unknown;
}

export interface TerminalListener {
  inputs(inputs: readonly Input[]): void;
  resized(): void;
  /** The keyboard is gone. */
  ended(): void;
}

// The alternate screen, no cursor, no line wrap, mouse reports in SGR form, and marked pastes.
const ENTER = '\x1b[?1049h\x1b[2J\x1b[?25l\x1b[?7l\x1b[?1000h\x1b[?1006h\x1b[?2004h';
const LEAVE = '\x1b[0m\x1b[?2004l\x1b[?1006l\x1b[?1000l\x1b[?7h\x1b[?25h\x1b[?1049l';
/** How long the rest of a sequence may take to come: after a lone escape, and in the middle of one. */
const ESCAPE_MS = 30;
const SEQUENCE_MS = 500;

/** The screen and the keyboard, taken over and given back. */
export class Terminal {
  private readonly keyboard: Keyboard;
  private readonly screen: Screen;
  private readonly display: Display;
  private listener: TerminalListener | null = null;
  private isEntered = false;
  private unfinished = '';
  private timer: NodeJS.Timeout | undefined;

  constructor(keyboard: Keyboard, screen: Screen, hasColor: boolean) {
    this.keyboard = keyboard;
    this.screen = screen;
    this.display = new Display((text) => screen.write(text), hasColor);
  }

  /** A serial line reports no size. */
  get size(): Size {
    return { columns: this.screen.columns || 80, rows: this.screen.rows || 24 };
  }

  listen(listener: TerminalListener): void {
    this.listener = listener;
    this.keyboard.setEncoding('utf8').on('data', this.onData).on('end', listener.ended).on('error', listener.ended);
    this.screen.on('resize', this.repaint);
  }

  enter(): void {
    this.keyboard.setRawMode(true);
    this.isEntered = true;
    this.screen.write(ENTER);
  }

  leave(): void {
    if (!this.isEntered) return;
    this.isEntered = false;
    this.screen.write(LEAVE);
    if (!this.keyboard.destroyed) this.keyboard.setRawMode(false);
  }

  draw(lines: readonly Line[]): void {
    if (this.isEntered) this.display.draw(lines, this.size);
  }

  /** OSC 52 asks the terminal itself, so the text reaches the user's clipboard through ssh. */
  copy(text: string): void {
    this.screen.write(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`);
  }

  readonly repaint = (): void => {
    this.display.forget();
    this.listener?.resized();
  };

  close(): void {
    this.leave();
    clearTimeout(this.timer);
    this.listener = null;
    this.screen.off('resize', this.repaint);
    this.keyboard.off('data', this.onData).pause();
    this.display.close();
  }

  private readonly onData = (text: string, isLast = false): void => {
    clearTimeout(this.timer);
    const { inputs, rest } = parseInput(this.unfinished + text, isLast);
    this.unfinished = rest;
    if (rest !== '') this.timer = setTimeout(this.onData, rest.length === 1 ? ESCAPE_MS : SEQUENCE_MS, '', true);
    if (inputs.length > 0) this.listener?.inputs(inputs);
  };
}
