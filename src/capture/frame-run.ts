import type { Frame } from './frame.ts';

/** Where the record of a frame has its fields, counted from the frame's first byte. */
export interface RecordLayout {
  /** From one frame to the next, and to the end of the record. */
  readonly stride: number;
  readonly endsAt: number;
  /** The words that give its lengths, its interface and the upper part of its time. */
  readonly fixedWords: readonly number[];
  /** The lowest word of its time. */
  readonly ticksAt: number;
  readonly nanosPerTick: number;
  readonly little: boolean;
}

/**
 * The frames that follow one in its block, for as long as they have its length and second and are in order of time.
 * Bulk data comes so, and a reader that can tell such frames by a few words need not be handed each.
 */
export class FrameRun {
  /** Of the frame that `next` found. */
  start = 0;
  nanos = 0;
  private ticks = 0;
  private left = 0;
  private layout!: RecordLayout;

  /** At most `most` frames, whose records lie before the block's position `end`. */
  begin(frame: Frame, layout: RecordLayout, end: number, most: number): void {
    this.layout = layout;
    this.start = frame.start;
    this.nanos = frame.nanos;
    this.ticks = frame.block.view.getInt32(frame.start + layout.ticksAt, layout.little);
    this.left = Math.min(most, ((end - frame.start - layout.endsAt) / layout.stride) | 0);
  }

  /** False at the run's end. */
  next(view: DataView): boolean {
    if (this.left-- <= 0) return false;
    const { stride, fixedWords, ticksAt, nanosPerTick, little } = this.layout;
    const before = this.start;
    const start = before + stride;
    for (let index = 0; index < fixedWords.length; index++) {
      const at = fixedWords[index] as number;
      if (view.getInt32(start + at, true) !== view.getInt32(before + at, true)) return false;
    }
    const ticks = view.getInt32(start + ticksAt, little);
    const nanos = this.nanos + ((ticks >>> 0) - (this.ticks >>> 0)) * nanosPerTick;
    if (nanos < this.nanos || nanos >= 1e9) return false;
    this.start = start;
    this.ticks = ticks;
    this.nanos = nanos | 0;
    return true;
  }
}

export interface RunTaker {
  /** How many frames like the one just delivered it could take at once. */
  readonly runWanted: number;
  /** Returns how many it took, and gives `frame` the time of the last. */
  takeRun(frame: Frame, run: FrameRun): number;
}
