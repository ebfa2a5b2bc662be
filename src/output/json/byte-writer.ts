const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const ZERO = 0x30;
const MAX_DIGITS = 24;

/** Two hex digits for each byte, as a little-endian pair. */
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) =>
  Buffer.from(byte.toString(16).padStart(2, '0')).readUInt16LE(),
);

/** Text that is written again and again, kept as words so that it is copied four bytes at a time. */
export class Literal {
  readonly length: number;
  readonly words: number[];

  constructor(text: string) {
    const bytes = Buffer.from(text);
    const whole = Buffer.concat([bytes], (bytes.length + 3) & ~3);
    this.length = bytes.length;
    this.words = Array.from({ length: whole.length / 4 }, (_, index) => whole.readInt32LE(index * 4));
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

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  literal({ words, length }: Literal): void {
    this.reserve(length + 3);
    const { view } = this;
    const at = this.length;
    for (let index = 0; index < words.length; index++) view.setInt32(at + index * 4, words[index] as number, true);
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
    for (let index = start; index < end; index++, at += 2)
      view.setUint16(at, HEX_PAIRS[source[index] as number] as number, true);
    bytes[at++] = QUOTE;
    this.length = at;
  }

  number(value: number): void {
    if (value >= 0 && value <= 0x7fffffff && (value | 0) === value) {
      this.digits(value | 0, 1);
    } else if (value > 0 && Number.isSafeInteger(value)) {
      const upper = Math.floor(value / 1e9);
      this.digits(upper | 0, 1);
      this.digits((value - upper * 1e9) | 0, 9);
    } else {
      this.ascii(Number.isFinite(value) ? String(value) : 'null');
    }
  }

  /** A whole number below 2^31, padded with zeros to `width`. */
  digits(value: number, width: number): void {
    this.reserve(MAX_DIGITS);
    let count = 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) count++;
    const { bytes } = this;
    const start = this.length;
    this.length = start + Math.max(count, width);
    let rest = value;
    for (let at = this.length - 1; at >= start; at--) {
      const next = (rest / 10) | 0;
      bytes[at] = ZERO + rest - next * 10;
      rest = next;
    }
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

function isPlain(code: number): boolean {
  return code >= 0x20 && code < 0x7f && code !== QUOTE && code !== BACKSLASH;
}
