import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_DIGITS, putHex, putNanos, putUint32, putUint64 } from '../../../src/output/json/digits.ts';

function written(put, room = MAX_DIGITS) {
  const bytes = Buffer.alloc(room + 1);
  return bytes.toString('latin1', 1, put(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 1));
}

const asUint64 = (value) =>
  written((view, at) => putUint64(view, at, Number(value >> 32n) | 0, Number(value % 2n ** 32n) | 0));

test('every number below 20,000 is written as String writes it', () => {
  const values = Array.from({ length: 20_000 }, (_, value) => value);
  expect(values.map((value) => written((view, at) => putUint32(view, at, value)))).toEqual(values.map(String));
});

test('so are 64-bit numbers around each power of two and of ten, and at random', () => {
  const powers = [2n, 10n].flatMap((base) => Array.from({ length: 65 }, (_, power) => base ** BigInt(power)));
  const edges = powers.flatMap((power) => [power - 1n, power, power + 1n]).filter((value) => value < 2n ** 64n);
  const random = fc.sample(fc.bigInt(0n, 2n ** 64n - 1n), { seed: 1, numRuns: 6400 });
  const values = [...edges, ...random.map((value, index) => value >> BigInt(index % 64))];
  expect(values.map(asUint64)).toEqual(values.map(String));
});

test.each([0, 7, 99_999_999, 100_000_000, 999_999_999])('%i nanoseconds take nine digits', (nanos) => {
  expect(written((view, at) => putNanos(view, at, nanos))).toBe(String(nanos).padStart(9, '0'));
});

test.each([0, 1, 4, 7, 255])('%i bytes are written in hex', (count) => {
  const source = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const text = written((view, at) => putHex(view, at, new DataView(source.buffer), 1, count), 2 * count);
  expect(text).toBe(Buffer.from(source).toString('hex', 1, 1 + count));
});
