import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { isNarrow } from '../../src/text/narrow.ts';

test('every character called narrow takes one column', () => {
  const narrow = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).filter(isNarrow);
  expect(narrow).toEqual(expect.arrayContaining([...'aéµ…─█▸']));
  expect(narrow.filter((character) => stringWidth(character) !== 1)).toEqual([]);
});

test.each(['日本語', 'e\u0301', '😀', 'a\x1b[31m'])('%j has to be measured', (text) => {
  expect(isNarrow(text)).toBe(false);
});
