const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const ZERO = 0x30;
const MAX_DIGITS = 24;

/** Two hex digits for each byte, as a little-endian pair. */
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) =>
  Buffer.from(byte.toString(16).padStart(2, '0')).readUInt16LE(),
);

const DIGIT_PAIRS = Uint16Array.from({ length: 100 }, (_, pair) =>
  Buffer.from(String(pair).padStart(2, '0')).readUInt16LE(),
);

/**
 * Text that is written again and again, kept as doubles so that it is copied eight bytes at a time. UTF-8 has no
 * byte 0xff, so only a DEL could make a NaN, whose bits need not survive. No literal has one.
 */
export class Literal {
  readonly length: number;
  readonly words: number[];

  constructor(text: string) {
    const bytes = Buffer.from(text);
    const whole = Buffer.concat([bytes], (bytes.length + 7) & ~7);
    this.length = bytes.length;
    this.words = Array.from({ length: whole.length / 8 }, (_, index) => whole.readDoubleLE(index * 8));
  }
}

/** Builds UTF-8 output in a buffer that is reused, since strings would cost more than the decoding does. */
export class ByteWriter {
  length = 0;
  private bytes: Buffer = Buffer.allocUnsafeSlow(64 * 1024);
  private view: DataView = new DataView(this.bytes.buffer);

  /** The bytes so far, valid until the next write. The writer is then empty. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  /** For one who writes up to `count` bytes from `length` on, and then moves that. */
  room(count: number): DataView {
    this.reserve(count);
    return this.view;
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  literal({ words, length }: Literal): void {
    this.reserve(length + 7);
    const { view } = this;
    const at = this.length;
    for (let index = 0; index < words.length; index++) view.setFloat64(at + index * 8, words[index] as number, true);
    this.length = at + length;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes } = this;
    const at = this.length;
    for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
    this.length = at + text.length;
  }

  text(text: string): void {
    this.reserve(text.length < 1 << 20 ? text.length * 3 : Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
  }

  jsonString(text: string): void {
    this.reserve(text.length + 2);
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (!isPlain(code)) {
        this.text(JSON.stringify(text));
        return;
      }
      bytes[at++] = code;
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  /** Writes bytes as a JSON string if they need no decoding or escaping. Otherwise writes nothing and returns false. */
  plainString(source: Buffer, start: number, end: number): boolean {
    this.reserve(end - start + 2);
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = start; index < end; index++) {
      const code = source[index] as number;
      if (!isPlain(code)) return false;
      bytes[at++] = code;
    }
    bytes[at++] = QUOTE;
    this.length = at;
    return true;
  }

  hexString(source: Buffer, start: number, end: number): void {
    this.reserve((end - start) * 2 + 2);
    const { bytes, view } = this;
    let at = this.length;
    bytes[at++] = QUOTE;
    let index = start;
    for (; index + 4 <= end; index += 4, at += 8) {
      view.setInt32(at, hexPair(source, index) | (hexPair(source, index + 1) << 16), true);
      view.setInt32(at + 4, hexPair(source, index + 2) | (hexPair(source, index + 3) << 16), true);
    }
    for (; index < end; index++, at += 2) view.setUint16(at, hexPair(source, index), true);
    bytes[at++] = QUOTE;
    this.length = at;
  }

  number(value: number): void {
    if (value >= 0 && value <= 0x7fffffff && (value | 0) === value) this.digits(value | 0, 1);
    else this.largeNumber(value);
  }

  private largeNumber(value: number): void {
    if (value > 0 && Number.isSafeInteger(value)) {
      const upper = Math.floor(value / 1e9);
      this.digits(upper | 0, 1);
      this.digits((value - upper * 1e9) | 0, 9);
    } else {
      this.ascii(Number.isFinite(value) ? String(value) : 'null');
    }
  }

  /** `0x` and eight digits, in quotes. */
  hexWord(value: number): void {
    this.ascii('"0x');
    this.reserve(9);
    for (let shift = 24; shift >= 0; shift -= 8, this.length += 2)
      this.view.setUint16(this.length, HEX_PAIRS[(value >>> shift) & 0xff] as number, true);
    this.bytes[this.length++] = QUOTE;
  }

  /** A whole number below 2^31, padded with zeros to `width`. */
  digits(value: number, width: number): void {
    this.reserve(MAX_DIGITS);
    const count = digitsIn(value);
    const { view } = this;
    const start = this.length;
    this.length = start + Math.max(count, width);
    let rest = value;
    let at = this.length - 2;
    for (; at >= start; at -= 2) {
      const next = (rest / 100) | 0;
      view.setUint16(at, DIGIT_PAIRS[rest - next * 100] as number, true);
      rest = next;
    }
    if (at + 1 === start) view.setUint8(start, ZERO + rest);
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(count);
  }

  private grow(count: number): void {
    const grown = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.length + count));
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
    this.view = new DataView(grown.buffer);
  }
}

function hexPair(source: Buffer, index: number): number {
  return HEX_PAIRS[source[index] as number] as number;
}

function digitsIn(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  if (value < 1e8) return value < 1e6 ? (value < 1e5 ? 5 : 6) : value < 1e7 ? 7 : 8;
  return value < 1e9 ? 9 : 10;
}

function isPlain(code: number): boolean {
  return code >= 0x20 && code < 0x7f && code !== QUOTE && code !== BACKSLASH;
}
