// Numbers as ASCII. Each function writes at `at`, may spoil a few bytes after its text, and returns where that ends.
// Words are taken signed, since V8 would box an unsigned one above 2^31.

/** Room for the longest number, with the bytes that may be spoilt. */
export const MAX_DIGITS = 24;

const ZEROS = 0x30303030;

/** Two hex digits for each byte, as a little-endian pair. */
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) =>
  Buffer.from(byte.toString(16).padStart(2, '0')).readUInt16LE(),
);

/** The digits of a number below 10,000, the first in the lowest byte. The multiplications divide by 100 and by 10. */
function fourDigits(value: number): number {
  const hundreds = Math.imul(value, 5243) >> 19;
  const pairs = hundreds | ((value - Math.imul(hundreds, 100)) << 16);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return tens | ((pairs - Math.imul(tens, 10)) << 8);
}

/** Below 10,000. */
function putShort(view: DataView, at: number, value: number): number {
  const digits = fourDigits(value);
  const firstBit = digits | (1 << 24);
  const zeros = (31 - Math.clz32(firstBit & -firstBit)) >> 3;
  view.setInt32(at, (digits | ZEROS) >> (zeros << 3), true);
  return at + 4 - zeros;
}

/** Below 100,000,000, with leading zeros. */
function putEight(view: DataView, at: number, word: number): number {
  const value = word >>> 0;
  const upper = (value / 1e4) >>> 0;
  view.setInt32(at, fourDigits(upper) | ZEROS, true);
  view.setInt32(at + 4, fourDigits((value - upper * 1e4) | 0) | ZEROS, true);
  return at + 8;
}

function putLong(view: DataView, at: number, word: number): number {
  const value = word >>> 0;
  const top = (value / 1e8) >>> 0;
  if (top > 0) return putEight(view, putShort(view, at, top), (value - top * 1e8) | 0);
  const upper = (value / 1e4) >>> 0;
  const middle = putShort(view, at, upper);
  view.setInt32(middle, fourDigits((value - upper * 1e4) | 0) | ZEROS, true);
  return middle + 4;
}

export function putUint32(view: DataView, at: number, word: number): number {
  if (word >>> 0 >= 10) return word >>> 0 < 1e4 ? putShort(view, at, word) : putLong(view, at, word);
  view.setUint8(at, ZEROS + word);
  return at + 1;
}

export function putUint64(view: DataView, at: number, high: number, low: number): number {
  return high === 0 ? putUint32(view, at, low) : putHuge(view, at, high >>> 0, low >>> 0);
}

function putHuge(view: DataView, at: number, high: number, low: number): number {
  // 2^32 is 42e8 + 9496e4 + 7296, and in these parts every product is exact.
  const units = high * 7296 + low;
  const myriads = high * 9496 + Math.floor(units / 1e4);
  const upper = high * 42 + Math.floor(myriads / 1e4);
  const top = Math.floor(upper / 1e8);
  const middle = (upper - top * 1e8) | 0;
  const after = top === 0 ? putUint32(view, at, middle) : putEight(view, putShort(view, at, top | 0), middle);
  const lower = (myriads - Math.floor(myriads / 1e4) * 1e4) * 1e4 + (units - Math.floor(units / 1e4) * 1e4);
  return putEight(view, after, lower | 0);
}

/** Nine digits, with leading zeros. */
export function putNanos(view: DataView, at: number, nanos: number): number {
  const first = ((nanos | 0) / 1e8) | 0;
  view.setUint8(at, ZEROS + first);
  return putEight(view, at + 1, nanos - first * 1e8);
}

function hexPair(byte: number): number {
  return HEX_PAIRS[byte & 0xff] as number;
}

export function putHexWord(view: DataView, at: number, word: number): number {
  view.setInt32(at, hexPair(word >> 24) | (hexPair(word >> 16) << 16), true);
  view.setInt32(at + 4, hexPair(word >> 8) | (hexPair(word) << 16), true);
  return at + 8;
}

export function putHex(view: DataView, at: number, source: DataView, from: number, count: number): number {
  let done = 0;
  for (; done + 4 <= count; done += 4) putHexWord(view, at + 2 * done, source.getInt32(from + done));
  for (; done < count; done++) view.setUint16(at + 2 * done, hexPair(source.getUint8(from + done)), true);
  return at + 2 * count;
}
