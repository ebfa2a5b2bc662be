import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../../src/output/json/byte-writer.ts';
import { writeTransactionJson } from '../../../src/output/json/transaction-json.ts';
import { transactionRecord } from '../../../src/output/record.ts';
import { FIXTURES, fixture, fixtureBytes } from '../../support/fixtures.ts';
import { readAll } from '../../support/read.ts';

function expectSameJson(transactions) {
  const out = new ByteWriter();
  for (const transaction of transactions) {
    writeTransactionJson(out, transaction);
    expect(out.take().toString()).toBe(JSON.stringify(transactionRecord(transaction)));
  }
}

test.each(FIXTURES)('the quick writer gives the same JSON as the decoded record for %s', async (name) => {
  const { transactions } = await readAll(fixture(name));
  expect(transactions.length).toBeGreaterThan(10);
  expectSameJson(transactions);
});

test('the two agree on captures with changed bytes', async () => {
  const original = fixtureBytes('every-op');
  const change = fc.tuple(
    fc.integer({ min: 24, max: original.length - 1 }),
    fc.constantFrom(0, 1, 2, 0x22, 0x5c, 0x80, 0xff),
  );
  const property = fc.asyncProperty(fc.array(change, { minLength: 300, maxLength: 300 }), async (changes) => {
    const bytes = Buffer.from(original);
    for (const [at, value] of changes) bytes[at] = value;
    expectSameJson((await readAll(bytes)).transactions);
  });
  await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

test('numbers and strings are written as JSON.stringify writes them', () => {
  const out = new ByteWriter();
  const value = fc.oneof(fc.double(), fc.maxSafeInteger(), fc.integer(), fc.string({ unit: 'binary' }), fc.string());
  const property = fc.property(value, (each) => {
    if (typeof each === 'number') out.number(each);
    else out.jsonString(each);
    expect(out.take().toString()).toBe(JSON.stringify(each));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
