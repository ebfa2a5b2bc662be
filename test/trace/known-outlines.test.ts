import { expect, test } from 'vitest';
import { isPlain } from '../../src/trace/known-outlines.ts';
import { scanOutline } from '../../src/trace/scan-outline.ts';
import { summarize } from '../../src/trace/summarize.ts';
import { Transaction } from '../../src/trace/transaction.ts';
import { FIXTURES, fixture } from '../support/fixtures.ts';
import { readAll } from '../support/read.ts';
import { messageOf } from '../support/transactions.ts';

const LONGEST_TRIED = 600;
const CHANGES = [(word) => word ^ 1, (word) => word + 4, (word) => word ^ 0x80000000];

const asText = (outline) => JSON.stringify({ ...outline, shape: outline.shape.key });

function outlineFor({ program, procedureNumber }, { call, reply }, brief) {
  const transaction = Object.assign(new Transaction(), { program, procedureNumber, call, reply });
  summarize(transaction, brief);
  return transaction.outline;
}

/** One sound transaction for each list of operations and status. */
async function samplesOf(name) {
  const { transactions } = await readAll(fixture(name));
  const usable = transactions.filter(
    ({ call, reply, damaged, wrapping, executed }) =>
      !damaged &&
      executed > 0 &&
      wrapping === 'none' &&
      [call, reply].every((message) => message && isPlain(message) && message.size <= LONGEST_TRIED),
  );
  return new Map(
    usable.map((each) => [`${each.programName} ${each.versionNumber} ${each.shape.key} ${each.status}`, each]),
  );
}

test.each([false, true])('a known outline is what a scan gives, whichever word differs (brief: %s)', async (brief) => {
  const samples = new Map((await Promise.all(FIXTURES.map(samplesOf))).flatMap((found) => [...found]));
  const counts = { shared: 0, scanned: 0 };
  const wrong = [];
  for (const [name, sample] of samples) {
    const messages = { call: messageOf(sample.call.bytes), reply: messageOf(sample.reply.bytes) };
    const learn = () => Array.from({ length: 5 }, () => outlineFor(sample, messages, brief)).at(-1);
    for (const [side, { block, start, end }] of Object.entries(messages)) {
      for (let at = start; at < end; at += 4) {
        const known = learn();
        const word = block.view.getInt32(at);
        for (const change of CHANGES) {
          block.view.setInt32(at, change(word));
          const outline = outlineFor(sample, messages, brief);
          counts[outline === known ? 'shared' : 'scanned']++;
          const { program, procedureNumber } = sample;
          const scanned = scanOutline({ program, procedureNumber, wrapping: 'none', ...messages }, brief);
          if (asText(outline) !== asText(scanned)) wrong.push(`${name}: ${side} at ${at - start}`);
        }
        block.view.setInt32(at, word);
      }
    }
  }
  expect(wrong).toEqual([]);
  expect(counts.shared).toBeGreaterThan(10_000);
  expect(counts.scanned).toBeGreaterThan(5_000);
});
