import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PackedRows } from '../../../src/trace/index/packed-rows.ts';

const unpacked = (rows) => {
  const packed = new PackedRows(rows);
  return rows.map((_, index) => packed.at(index));
};

test('any rows come back as they went in', () => {
  const cell = fc.oneof(
    fc.constantFrom(null, true, false, 0, -0, 255, 256, 2 ** 48 - 1, 2 ** 48, '', 'again', '\xff\0', '\ud800'),
    fc.maxSafeInteger(),
    fc.nat(),
    fc.double(),
    fc.string({ unit: 'binary' }),
    fc.string({ minLength: 250, maxLength: 260 }),
  );
  fc.assert(
    fc.property(fc.array(fc.array(cell)), (rows) => void expect(unpacked(rows)).toEqual(rows)),
    { seed: 1 },
  );
});

test('many rows outgrow the first buffer', () => {
  const rows = Array.from({ length: 2000 }, (_, index) => [index, String(index).padEnd(255, '.')]);
  expect(unpacked(rows)).toEqual(rows);
});

test('an object is kept as itself', () => {
  const object = {};
  expect(unpacked([[1, object]])[0][1]).toBe(object);
});
