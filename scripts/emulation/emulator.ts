import xterm from '@xterm/headless';

/** A terminal without a window: it takes what a program writes and tells what a person would see. */
export class Emulator {
  readonly terminal: xterm.Terminal;

  constructor(columns: number, rows: number) {
    this.terminal = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  }

  /** Settles once the text is on the screen. */
  write(text: string | Uint8Array): Promise<void> {
    return new Promise((resolve) => this.terminal.write(text, resolve));
  }

  get lines(): string[] {
    const { active } = this.terminal.buffer;
    return Array.from({ length: this.terminal.rows }, (_, row) =>
      (active.getLine(active.baseY + row)?.translateToString() ?? '').trimEnd(),
    );
  }

  get text(): string {
    return this.lines.join('\n');
  }

  cell(x: number, y: number): xterm.IBufferCell {
    const { active } = this.terminal.buffer;
    return active.getLine(active.baseY + y)?.getCell(x) ?? active.getNullCell();
  }
}
