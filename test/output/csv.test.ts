import { expect, test } from 'vitest';
import { csvCell, csvLine } from '../../src/output/csv.ts';

test('cells with commas, quotes or line breaks are quoted', () => {
  expect(csvLine(['a,b', 'say "hi"', 'two\nlines', 'plain', null, 1.5])).toBe(
    '"a,b","say ""hi""","two\nlines",plain,,1.5\n',
  );
});

test.each([
  ['=1+1', "'=1+1"],
  ['+1', "'+1"],
  ['-rf', "'-rf"],
  ['@SUM(A1,A2)', `"'@SUM(A1,A2)"`],
  ['\t=1', "'\t=1"],
  ['\r=1', `"'\r=1"`],
])('the text %j is no formula', (text, cell) => {
  expect(csvCell(text)).toBe(cell);
});

test('a negative number stays a number', () => {
  expect(csvCell(-3)).toBe('-3');
});
