import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fitted, keepEnd, lineWidth, span, widthOf, wrap } from '../../ui/text/line.ts';
import { lineText } from '../support/ui.ts';

const text = fc.string({ unit: fc.constantFrom('a', 'word', ' ', '/', '日', '😀', 'e\u0301', '│'), maxLength: 40 });

it('fits any line to exactly the width', () => {
  fc.assert(
    fc.property(fc.array(text), fc.nat(60), (texts, width) => {
      expect(
        lineWidth(
          fitted(
            texts.map((each) => span(each)),
            width,
          ),
        ),
      ).toBe(width);
    }),
  );
});

it('wraps within the width and loses nothing but spaces', () => {
  fc.assert(
    fc.property(text, fc.integer({ min: 2, max: 30 }), fc.nat(30), (whole, width, first) => {
      const lines = wrap(whole, width, Math.min(first, width));
      expect(lines.filter((line, index) => widthOf(line) > (index === 0 ? Math.min(first, width) : width))).toEqual([]);
      expect(lines.join('').replaceAll(' ', '')).toBe(whole.replaceAll(' ', ''));
    }),
  );
});

it('keeps the end of a path without splitting a wide character', () => {
  expect(keepEnd('/projects/日本語.txt', 8)).toBe('…語.txt');
  expect(keepEnd('/a', 8)).toBe('/a');
});

it('lets no control character into a span', () => {
  expect(lineText([span('a\x1b[2J\u009b\n')])).toBe('a\\x1b[2J\\u009b\\n');
});
