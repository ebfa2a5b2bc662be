import { isUtf8 } from 'node:buffer';
import type { BitmapType, FlagsType } from './schema.ts';

export type { Value } from './value.ts';

const BACKSLASH_BEFORE_HEX = /\\(?=x[0-9a-f]{2})/g;

function utf8SequenceLength(bytes: Buffer, at: number, end: number): number {
  const lead = bytes[at] as number;
  if (lead < 0x80) return 1;
  const length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  return at + length <= end && isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

function validText(bytes: Buffer, start: number, end: number): string {
  return bytes.toString('utf8', start, end).replace(BACKSLASH_BEFORE_HEX, '\\x5c');
}

/** Bytes as Latin-1. For a short name, a stateid or a verifier, calling into Node would take several times as long. */
export function latin1(bytes: Buffer, start: number, end: number): string {
  if (end - start > 12 || start + 12 > bytes.length) return bytes.toString('latin1', start, end);
  const at = (offset: number): number => bytes[start + offset] as number;
  const text = String.fromCharCode(
    at(0),
    at(1),
    at(2),
    at(3),
    at(4),
    at(5),
    at(6),
    at(7),
    at(8),
    at(9),
    at(10),
    at(11),
  );
  return end - start === 12 ? text : text.slice(0, end - start);
}

/**
 * Bytes as text. A byte that is not UTF-8 becomes `\xe9`, and a backslash that would read like that becomes
 * `\x5c`, so that `textToBytes` gives the same bytes back.
 */
export function bytesToText(bytes: Buffer, start: number, end: number): string {
  let plain = start;
  while (plain < end && (bytes[plain] as number) < 0x80 && bytes[plain] !== 0x5c) plain++;
  if (plain === end) return latin1(bytes, start, end);
  if (isUtf8(bytes.subarray(start, end))) return validText(bytes, start, end);
  let result = '';
  let run = start;
  for (let at = start; at < end; ) {
    const length = utf8SequenceLength(bytes, at, end);
    if (length === 0) {
      result += `${validText(bytes, run, at)}\\x${bytes.toString('hex', at, at + 1)}`;
      run = at + 1;
    }
    at += length || 1;
  }
  return result + validText(bytes, run, end);
}

export function textToBytes(value: string): Buffer {
  const parts = value.split(/\\x([0-9a-f]{2})/);
  return Buffer.concat(parts.map((part, index) => Buffer.from(part, index % 2 === 1 ? 'hex' : 'utf8')));
}

/** The names of the flags in `word`. Bits without a name come last, together, in hex. */
export function flagNames(type: FlagsType, word: number): string[] {
  const names: string[] = [];
  let rest = word;
  for (const { name, value, mask } of type.flags) {
    if ((word & mask) >>> 0 !== value) continue;
    names.push(name);
    rest &= ~mask;
  }
  if (rest !== 0) names.push(`0x${(rest >>> 0).toString(16)}`);
  return names;
}

/** The numbers of the bits set in `words` words from `at`. */
export function bitsOf(view: DataView, at: number, words: number): number[] {
  const bits: number[] = [];
  for (let index = 0; index < words; index++) {
    for (let word = view.getInt32(at + index * 4); word !== 0; word &= word - 1) {
      bits.push(index * 32 + 31 - Math.clz32(word & -word));
    }
  }
  return bits;
}

export function bitName(type: BitmapType, bit: number): string {
  return type.names.get(bit) ?? `bit${bit}`;
}

/** A 64-bit integer in decimal, without BigInt when a number holds it exactly. */
export function hyperText(view: DataView, at: number, signed: boolean): string {
  const high = view.getUint32(at);
  if (high < 0x200000) return String(high * 0x100000000 + view.getUint32(at + 4));
  return String(signed ? view.getBigInt64(at) : view.getBigUint64(at));
}
