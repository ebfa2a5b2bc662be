import { Block } from './block.ts';
import type { ByteSource } from './byte-source.ts';
import type { Frame } from './frame.ts';
import type { RecordLayout } from './frame-run.ts';

/** Reads one container format out of a window. */
export interface ContainerParser {
  /** Packets that the sniffer itself says it dropped, if the format records that. */
  readonly dropped: number;
  /** Set by the reader, to be told of a sound part of the file that is left out. */
  onUnreadable?: (message: string) => void;
  /** Fills `frame`, or returns false when the window holds too little. Throws CorruptCapture. */
  next(window: ReadWindow, frame: Frame): boolean;
  /** For the frame just given, whose record ends at the window's position; null if no run can follow it. */
  layoutOf?(window: ReadWindow, frame: Frame): RecordLayout | null;
  /** How many bytes from `at` it takes to confirm that a packet record starts there; 0 if none does. */
  confirmRecord(window: ReadWindow, at: number): number;
}

/** The bytes at the window's position are not what the format requires. */
export class CorruptCapture extends Error {}

/**
 * A larger window is filled only so far that it holds about this many frames, or else the usual bytes. Timers wait for
 * the end of a step, and a crowd of tiny frames would keep them waiting long.
 */
const FRAMES_A_STEP = 6000;
export const USUAL_WINDOW_BYTES: number = 512 * 1024;

/** The part of an input that is in memory: unread bytes lie from `at` to `end`. */
export class ReadWindow {
  block: Block;
  at = 0;
  end = 0;
  /** True once the input has no more bytes. */
  exhausted = false;
  private wanted = 0;
  private fillBytes: number = USUAL_WINDOW_BYTES;
  private readonly source: ByteSource;

  constructor(source: ByteSource, size: number) {
    this.source = source;
    this.block = this.newBlock(size);
  }

  /** Offset in the input of the next unread byte. */
  get position(): number {
    return this.block.position + this.at;
  }

  /** Whether `count` unread bytes are here. If not, the next refill makes room for them. */
  has(count: number): boolean {
    if (this.end - this.at >= count) return true;
    this.wanted = count;
    return false;
  }

  /** Reads more, `frames` having come of the last refill. Every span that points into the window is void afterwards. */
  async refill(frames = 0): Promise<void> {
    if (frames > 0) this.fillBytes = Math.max(Math.ceil((this.at / frames) * FRAMES_A_STEP), USUAL_WINDOW_BYTES);
    const old = this.block;
    const position = this.position;
    if (this.wanted > old.bytes.length) this.block = this.newBlock(this.wanted * 2);
    this.end = old.bytes.copy(this.block.bytes, 0, this.at, this.end);
    this.at = 0;
    this.block.position = position;
    const target = this.block.bytes.subarray(0, Math.max(this.end + this.fillBytes, this.wanted));
    do {
      const count = await this.source.read(target, this.end);
      this.end += count;
      this.exhausted = count === 0;
    } while (!this.exhausted && this.end < this.wanted);
    this.wanted = 0;
  }

  private newBlock(size: number): Block {
    const block = Block.ofSize(size);
    block.reused = true;
    block.path = this.source.path;
    return block;
  }
}
