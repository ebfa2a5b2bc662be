import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CaptureInput } from '../../src/capture/byte-source.ts';
import { App, type Ending } from '../../ui/app.ts';
import { Session } from '../../ui/model/session.ts';
import { Terminal } from '../../ui/terminal/terminal.ts';
import { Emulator } from './emulator.ts';

export interface DriverOptions {
  readonly columns?: number;
  readonly rows?: number;
  readonly filter?: string;
  readonly hasColor?: boolean;
}

/** The real application on an emulated terminal, worked by keys. */
export class Driver extends Emulator {
  readonly session: Session;
  readonly ended: Promise<Ending>;
  /** All that the application has written. */
  written = '';
  isRaw = false;
  private readonly app: App;
  private readonly keyboard = Object.assign(new PassThrough(), {
    setRawMode: (isRaw: boolean): void => {
      this.isRaw = isRaw;
    },
  });
  private readonly screen;
  private isOver = false;

  private constructor(session: Session, { columns = 80, rows = 24, filter = '', hasColor = true }: DriverOptions) {
    super(columns, rows);
    const write = (text: string): void => {
      this.written += text;
      this.terminal.write(text);
    };
    this.session = session;
    this.screen = Object.assign(new EventEmitter(), { columns, rows, write });
    this.app = new App(session, new Terminal(this.keyboard, this.screen, hasColor), filter, () => {});
    this.ended = this.app.run();
    const noteEnd = (): void => {
      this.isOver = true;
    };
    this.ended.then(noteEnd, noteEnd);
  }

  /** Does not wait for the capture to load. */
  static async begin(inputs: readonly CaptureInput[], options: DriverOptions = {}): Promise<Driver> {
    return new Driver(await Session.open(inputs), options);
  }

  static async open(inputs: readonly CaptureInput[], options: DriverOptions = {}): Promise<Driver> {
    const driver = await Driver.begin(inputs, options);
    await driver.settle();
    return driver;
  }

  /** Sends each text as one burst of keys, and waits for its result to be on the screen. */
  async press(...bursts: readonly string[]): Promise<void> {
    for (const keys of bursts) {
      this.send(keys);
      await this.settle();
    }
  }

  send(keys: string): void {
    // An unknown sequence after a lone Escape ends the wait for more, as time would.
    this.keyboard.emit('data', keys.endsWith('\x1b') ? `${keys}\x1b[0~` : keys);
  }

  async resize(columns: number, rows: number): Promise<void> {
    this.terminal.resize(columns, rows);
    Object.assign(this.screen, { columns, rows }).emit('resize');
    await this.settle();
  }

  async close(): Promise<void> {
    this.app.stop('quit');
    await this.ended;
    await this.write('');
  }

  async settle(): Promise<void> {
    const { session, app } = this;
    while (!this.isOver && (app.isBusy || (session.isLoading && !session.isLive))) await sleep(1);
    if (this.isOver) await this.ended;
    await this.write('');
  }
}
