import { type Frame, MAX_FRAME_BYTES } from './frame.ts';
import type { RecordLayout } from './frame-run.ts';
import { type ContainerParser, CorruptCapture, type ReadWindow } from './read-window.ts';

const FILE_HEADER = 24;
const MICROSECOND_MAGIC = 0xa1b2c3d4;
const NANOSECOND_MAGIC = 0xa1b23c4d;
const MODIFIED_MAGIC = 0xa1b2cd34;
const USUAL_SNAP_LENGTH = 262144;
/** BIG TCP's 512 KiB, with headers. */
const LARGEST_PACKET = 525312;
/** Some sniffers leave their own link header out of the original length. */
const USUAL_SURPLUS = 64;
const DAY = 86400;
const USUAL_HEADER = 16;
/** The second and the two lengths. */
const FIXED_WORDS: readonly number[] = [-16, -8, -4];

function isMagic(word: number): boolean {
  return word === MICROSECOND_MAGIC || word === NANOSECOND_MAGIC || word === MODIFIED_MAGIC;
}

function isFileHeader(view: DataView, at: number): boolean {
  return isMagic(view.getUint32(at)) || isMagic(view.getUint32(at, true));
}

/** Classic pcap in both byte orders, with its nanosecond and "modified" (Kuznetzov) variants. */
export class PcapParser implements ContainerParser {
  readonly dropped: number = 0;
  private little = true;
  private nanosPerTick = 1000;
  private recordHeader = 0;
  private linkType = 0;
  private lastSeconds = -1;

  next(window: ReadWindow, frame: Frame): boolean {
    if (!window.has(16)) return false;
    const { view } = window.block;
    // Captures joined with `cat` repeat the file header.
    while (view.getUint32(window.at, this.little) !== this.lastSeconds && isFileHeader(view, window.at)) {
      if (!this.readFileHeader(window) || !window.has(16)) return false;
    }
    const { at } = window;
    const seconds = view.getUint32(at, this.little);
    const captured = view.getUint32(at + 8, this.little);
    const wireLength = view.getUint32(at + 12, this.little);
    if (captured > USUAL_SNAP_LENGTH || wireLength > USUAL_SNAP_LENGTH || captured === 0) {
      this.checkLengths(captured, wireLength, seconds);
    }
    if (Math.abs(seconds - this.lastSeconds) > DAY && this.lastSeconds >= 0 && !this.hasSoundFields(view, at)) {
      throw new CorruptCapture('a packet header has an impossible time and length');
    }
    if (!window.has(this.recordHeader + captured)) return false;
    const nanos = view.getUint32(at + 4, this.little) * this.nanosPerTick;
    frame.seconds = nanos < 1e9 ? seconds : seconds + Math.floor(nanos / 1e9);
    frame.nanos = (nanos < 1e9 ? nanos : nanos % 1e9) | 0;
    frame.block = window.block;
    frame.start = at + this.recordHeader;
    frame.end = frame.start + captured;
    frame.wireLength = Math.max(wireLength, captured);
    frame.linkType = this.linkType;
    window.at = frame.end;
    this.lastSeconds = seconds;
    return true;
  }

  layoutOf(_window: ReadWindow, { start, end }: Frame): RecordLayout | null {
    const { recordHeader, nanosPerTick, little } = this;
    if (recordHeader !== USUAL_HEADER) return null;
    const endsAt = end - start;
    return { stride: recordHeader + endsAt, endsAt, fixedWords: FIXED_WORDS, ticksAt: -12, nanosPerTick, little };
  }

  confirmRecord(window: ReadWindow, at: number): number {
    const first = this.plausibleLength(window, at);
    if (first === 0) return 0;
    const needed = first + 16;
    if (at + needed > window.end) return window.exhausted ? first : needed;
    return this.plausibleLength(window, at + first) > 0 ? first : 0;
  }

  private plausibleLength(window: ReadWindow, at: number): number {
    const { view } = window.block;
    const captured = view.getUint32(at + 8, this.little);
    if (!this.hasSoundFields(view, at)) return 0;
    const near = this.lastSeconds < 0 || Math.abs(view.getUint32(at, this.little) - this.lastSeconds) < DAY;
    return near ? this.recordHeader + captured : 0;
  }

  private hasSoundFields(view: DataView, at: number): boolean {
    const captured = view.getUint32(at + 8, this.little);
    const wireLength = view.getUint32(at + 12, this.little);
    if (captured < 14 || captured > wireLength || wireLength > LARGEST_PACKET) return false;
    return view.getUint32(at + 4, this.little) * this.nanosPerTick < 1e9;
  }

  private checkLengths(captured: number, wireLength: number, seconds: number): void {
    if (captured > MAX_FRAME_BYTES) {
      throw new CorruptCapture(`a packet claims ${captured} bytes, over the limit of ${MAX_FRAME_BYTES}`);
    }
    if ((captured > USUAL_SNAP_LENGTH && captured > wireLength + USUAL_SURPLUS) || wireLength > MAX_FRAME_BYTES) {
      throw new CorruptCapture(`a packet claims ${captured} captured bytes of ${wireLength}`);
    }
    if (wireLength === 0 && seconds === 0) throw new CorruptCapture('zeros stand where a packet header should');
  }

  private readFileHeader(window: ReadWindow): boolean {
    if (!window.has(FILE_HEADER)) return false;
    const { view } = window.block;
    this.little = isMagic(view.getUint32(window.at, true));
    const magic = view.getUint32(window.at, this.little);
    this.nanosPerTick = magic === NANOSECOND_MAGIC ? 1 : 1000;
    this.recordHeader = magic === MODIFIED_MAGIC ? 24 : USUAL_HEADER;
    // The upper half of the field describes the frame check sequence.
    this.linkType = view.getUint32(window.at + 20, this.little) & 0xffff;
    window.at += FILE_HEADER;
    return true;
  }
}
