import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFilter } from '../../src/filter/filter.ts';
import { tokenize } from '../../src/filter/lexer.ts';
import { bothFilters, filterForNode, quoteText } from '../../src/filter/quote.ts';
import { decodeTransaction } from '../../src/trace/decode.ts';
import { findNodes } from '../../src/xdr/tree.ts';
import { bytesToText } from '../../src/xdr/values.ts';
import { fixture } from '../support/fixtures.ts';
import { readAll } from '../support/read.ts';

test('any name reads back from its quoted form', () => {
  const pieces = fc.oneof(
    fc.constantFrom('\\', 'x', '5c', 'e9', '"', 'n', 'é').map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 2 }),
  );
  const property = fc.property(fc.array(pieces), (parts) => {
    const bytes = Buffer.concat(parts);
    const name = bytesToText(bytes, 0, bytes.length);
    expect(tokenize(quoteText(name))[0].text).toBe(name);
    expect(quoteText(name)).not.toMatch(/\p{Cc}/u);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each(['every-op', 'v3-locks-loopback'])(
  "the filter for any field of %s selects that field's transaction",
  async (name) => {
    const { transactions } = await readAll(fixture(name));
    const tried = new Set();
    for (const transaction of transactions) {
      const decoded = decodeTransaction(transaction);
      for (const node of decoded.ops.flatMap(({ args, result }) =>
        [args, result].flatMap((root) => findNodes(root, () => true)),
      )) {
        const text = filterForNode(transaction, decoded, node);
        if (tried.has(text.split(' ')[0])) continue;
        tried.add(text.split(' ')[0]);
        expect(compileFilter(text).matches(transaction), text).toBe(true);
      }
    }
    expect(tried.size).toBeGreaterThan(100);
  },
);

test('joining filters keeps an "or" together', () => {
  expect(bothFilters('error or unanswered', 'uid == 0')).toBe('(error or unanswered) && uid == 0');
  expect(bothFilters(' ', 'error || unanswered')).toBe('error || unanswered');
});
