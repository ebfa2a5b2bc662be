import { MAX_DIGITS, putHex, putUint32, putUint64 } from './digits.ts';
import { LITERAL_SLACK, type Literal, putLiteral } from './literal.ts';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Builds UTF-8 output in a buffer that is reused, since strings would cost more than the decoding does. */
export class ByteWriter {
  length = 0;
  /** The buffer's length, which V8 reads faster from here. */
  private capacity = 64 * 1024;
  private bytes: Buffer = Buffer.allocUnsafeSlow(this.capacity);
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

  literal(literal: Literal): void {
    this.length = putLiteral(this.room(literal.length + LITERAL_SLACK), this.length, literal);
  }

  copy(bytes: Buffer): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** A copy of what has been written from `start` on. */
  copyFrom(start: number): Buffer {
    const copy = Buffer.allocUnsafe(this.length - start);
    this.bytes.copy(copy, 0, start, this.length);
    return copy;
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

  hexString(source: DataView, from: number, count: number): void {
    const view = this.room(count * 2 + 2);
    view.setUint8(this.length, QUOTE);
    this.length = putHex(view, this.length + 1, source, from, count);
    view.setUint8(this.length++, QUOTE);
  }

  number(value: number): void {
    if (value >>> 0 === value) this.length = putUint32(this.room(MAX_DIGITS), this.length, value | 0);
    else this.otherNumber(value);
  }

  private otherNumber(value: number): void {
    if (value > 0 && Number.isSafeInteger(value))
      this.length = putUint64(this.room(MAX_DIGITS), this.length, (value / 2 ** 32) | 0, value | 0);
    else this.ascii(Number.isFinite(value) ? String(value) : 'null');
  }

  private reserve(count: number): void {
    if (this.length + count > this.capacity) this.grow(count);
  }

  private grow(count: number): void {
    this.capacity = Math.max(this.capacity * 2, this.length + count);
    const grown = Buffer.allocUnsafeSlow(this.capacity);
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
    this.view = new DataView(grown.buffer);
  }
}

function isPlain(code: number): boolean {
  return code >= 0x20 && code < 0x7f && code !== QUOTE && code !== BACKSLASH;
}
