import { setTimeout as sleep } from 'node:timers/promises';
import { type ByteSource, type CaptureInput, nameOf, openStored, type StoredSource } from './byte-source.ts';
import { ErfParser } from './erf.ts';
import { Frame } from './frame.ts';
import { FrameRun, type RunTaker } from './frame-run.ts';
import { causeOf, EmptyFileError, InputError } from './input-error.ts';
import { IptraceParser } from './iptrace.ts';
import { PcapParser } from './pcap.ts';
import { PcapngParser } from './pcapng.ts';
import { type ContainerParser, CorruptCapture, ReadWindow } from './read-window.ts';
import {
  type Compression,
  type Container,
  compressionOf,
  containerOf,
  explainUnreadable,
  looksLikeErf,
  SIGNATURE_BYTES,
} from './signatures.ts';
import { SnoopParser } from './snoop.ts';
import type { Threads } from './threads/threads.ts';

export type Warn = (message: string) => void;

const PARSERS: Readonly<Record<Container, new () => ContainerParser>> = {
  pcap: PcapParser,
  pcapng: PcapngParser,
  snoop: SnoopParser,
  iptrace: IptraceParser,
  erf: ErfParser,
};
const SMALLEST_HEADER: Readonly<Record<Container, number>> = { pcap: 24, pcapng: 28, snoop: 16, iptrace: 11, erf: 16 };
const MAX_COMPRESSION_LAYERS = 3;
const MAX_CORRUPTION_WARNINGS = 5;
const RECORD_PROBE_BYTES = 16;
/** How long a pipe that holds no capture is given to show what it holds instead. */
const EXPLANATION_PATIENCE_MS = 500;

async function peek(window: ReadWindow, count: number): Promise<Buffer> {
  if (!window.has(count) && !window.exhausted) await window.refill();
  return headOf(window);
}

function headOf(window: ReadWindow): Buffer {
  return window.block.bytes.subarray(window.at, Math.min(window.end, window.at + SIGNATURE_BYTES));
}

/** One input, opened and recognised by its content. */
export class CaptureFile {
  readonly frame: Frame = new Frame();
  readonly name: string;
  readonly stored: StoredSource;
  container: Container = 'pcap';
  compression: Compression | null = null;
  /** True once every frame has been given. */
  ended = false;
  /** True if the file ends mid-packet or has a corrupt stretch. */
  damaged = false;
  private source: ByteSource;
  private window: ReadWindow;
  private parser: ContainerParser = new PcapParser();
  private readonly warn: Warn;
  private corruption: { readonly position: number; readonly cause: string } | null = null;
  private corruptions = 0;
  private isClosed = false;
  private readonly run = new FrameRun();

  private constructor(name: string, stored: StoredSource, bufferSize: number, warn: Warn) {
    this.name = name;
    this.stored = stored;
    this.source = this.stored;
    this.window = new ReadWindow(this.source, bufferSize);
    this.warn = warn;
  }

  static async open(input: CaptureInput, bufferSize: number, warn: Warn, threads?: Threads): Promise<CaptureFile> {
    const file = new CaptureFile(nameOf(input), await openStored(input), bufferSize, warn);
    try {
      await file.recognise(bufferSize, threads);
      return file;
    } catch (error) {
      file.close();
      throw error instanceof InputError ? error : new InputError(`${file.name}: ${causeOf(error)}`);
    }
  }

  get dropped(): number {
    return this.parser.dropped;
  }

  /** Whether the bytes so far end inside a packet. */
  get isMidPacket(): boolean {
    return this.window.at < this.window.end;
  }

  /** Fills `frame`. False means that the file has `ended` or needs a refill. */
  next(): boolean {
    while (this.corruption === null || this.skipCorruption()) {
      try {
        if (this.parser.next(this.window, this.frame)) return true;
        if (!this.window.exhausted) return false;
        if (this.window.at === this.window.end) break;
        this.noteCutPacket();
      } catch (error) {
        if (!(error instanceof CorruptCapture)) throw error;
        this.noteCorruption(error.message);
      }
    }
    this.ended = this.window.exhausted;
    return false;
  }

  /** Offers up to `most` frames like the one just given. `next` goes on after those that were taken. */
  offerRun(most: number, taker: RunTaker): number {
    const { window, frame, run } = this;
    const layout = this.parser.layoutOf?.(window, frame);
    if (!layout) return 0;
    run.begin(frame, layout, window.end, most);
    const taken = taker.takeRun(frame, run);
    window.at += taken * layout.stride;
    return taken;
  }

  /** `frames` is how many the last refill gave. */
  async refill(frames = 0): Promise<void> {
    try {
      await this.window.refill(frames);
    } catch (error) {
      this.window.exhausted = true;
      this.report(`cannot be read past byte ${this.window.block.position + this.window.end}: ${causeOf(error)}`);
    }
  }

  close(): void {
    this.isClosed = true;
    this.source.close();
  }

  private async recognise(bufferSize: number, threads?: Threads): Promise<void> {
    for (let layer = 0; layer <= MAX_COMPRESSION_LAYERS; layer++) {
      const head = await peek(this.window, 8);
      if (head.length === 0) throw new EmptyFileError(`${this.name}: the file is empty`);
      const container = containerOf(head) ?? (compressionOf(head) === null && (await this.isErf()) ? 'erf' : null);
      if (container) {
        const header = await peek(this.window, SMALLEST_HEADER[container]);
        if (header.length < SMALLEST_HEADER[container]) {
          throw new EmptyFileError(`${this.name}: the file ends inside its ${container} header`);
        }
        this.container = container;
        this.parser = new PARSERS[container]();
        this.parser.onUnreadable = (message) => this.report(message);
        return;
      }
      const compression = compressionOf(head);
      if (!compression) break;
      this.compression ??= compression;
      this.source = await this.unpacked(compression, layer === 0 ? threads : undefined);
      this.window = new ReadWindow(this.source, bufferSize);
    }
    const explanation = explainUnreadable(headOf(this.window), this.stored.path ?? 'FILE', this.compression);
    throw new InputError(`${this.name}: ${explanation}`);
  }

  private async unpacked(compression: Compression, threads?: Threads): Promise<ByteSource> {
    const [{ decompress }, { decompressBeside }] = await Promise.all([
      import('./decompress.ts'),
      import('./compression/unpack-task.ts'),
    ]);
    const report = (cause: string, unpacked: number): void => this.stopUnpacking(cause, unpacked);
    const beside = threads && (await decompressBeside(threads, compression, this.stored, report));
    return beside ?? decompress(compression, this.window.block.bytes.subarray(0, this.window.end), this.source, report);
  }

  /** ERF has no signature, so this takes a longer look, which also serves to explain a file that is no capture. */
  private async isErf(): Promise<boolean> {
    const patience = this.stored.size === null ? [sleep(EXPLANATION_PATIENCE_MS, false, { ref: false })] : [];
    return Promise.race([peek(this.window, SIGNATURE_BYTES).then(looksLikeErf), ...patience]);
  }

  private stopUnpacking(cause: string, unpacked: number): void {
    if (unpacked === 0) throw new EmptyFileError(`${this.name}: ${cause}`);
    this.report(`cannot be unpacked past byte ${unpacked}: ${cause}`);
  }

  /** A sound header means that the file was cut, and what looks like packets after it is only that packet's data. */
  private noteCutPacket(): void {
    const { window } = this;
    const isSound = window.has(RECORD_PROBE_BYTES) && this.parser.confirmRecord(window, window.at) > 0;
    this.noteCorruption('');
    if (isSound) window.at = window.end;
  }

  /** An empty cause stands for a record that runs past the end of the file. */
  private noteCorruption(cause: string): void {
    this.corruption = { position: this.window.position, cause };
    this.window.at++;
  }

  /** Looks for the next sound packet record; true when reading can go on. */
  private skipCorruption(): boolean {
    const { window } = this;
    for (; window.has(RECORD_PROBE_BYTES); window.at++) {
      const needed = this.parser.confirmRecord(window, window.at);
      if (needed === 0) continue;
      if (window.has(needed)) {
        this.endCorruption(`reading resumes at byte ${window.position}`);
        return true;
      }
      if (!window.exhausted) return false;
    }
    if (window.exhausted) {
      window.at = window.end;
      this.endCorruption(null);
    }
    return false;
  }

  private endCorruption(resumption: string | null): void {
    if (this.corruption === null) return;
    const { position, cause } = this.corruption;
    this.corruption = null;
    if (++this.corruptions > MAX_CORRUPTION_WARNINGS) {
      if (this.corruptions === MAX_CORRUPTION_WARNINGS + 1) this.report('has more corrupt stretches, not listed');
    } else if (!cause && !resumption) {
      this.report(`is cut short in the middle of the packet at byte ${position}; everything before it was read`);
    } else {
      const why = cause || 'a packet runs past the end of the file';
      this.report(`is corrupt at byte ${position} (${why}); ${resumption ?? 'everything before it was read'}`);
    }
  }

  private report(message: string): void {
    // Closing a pipe breaks off the read that waits on it.
    if (this.isClosed) return;
    this.damaged = true;
    this.warn(`${this.name} ${message}`);
  }
}
