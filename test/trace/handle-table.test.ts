import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HandleTable, handleText, hashOfHandle } from '../../src/trace/paths/handle-table.ts';

/** The handle between bytes that must not count as a part of it. */
function spanOf(handle, filler) {
  const bytes = Buffer.from([filler, ...handle, filler, filler, filler]);
  return [new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 1, handle.length];
}

const handles = fc.array(fc.oneof(fc.uint8Array({ maxLength: 128 }), fc.uint8Array({ maxLength: 6, max: 1 })), {
  maxLength: 200,
  size: 'max',
});

test.each([
  ['their own hashes', hashOfHandle],
  ['one hash for all', () => 7],
])('with %s, the table agrees with a Map and gives the bytes back', (_, hashOf) => {
  fc.assert(
    fc.property(handles, (all) => {
      const table = new HandleTable();
      const known = new Map();
      for (const [index, handle] of [...all, ...all].entries()) {
        const span = spanOf(handle, index);
        const text = Buffer.from(handle).toString('latin1');
        expect(table.find(hashOf(...span), ...span)).toBe(known.get(text) ?? null);
        if (known.has(text)) continue;
        known.set(text, {});
        table.add(known.get(text), hashOf(...span), ...span);
      }
      for (const [text, { chunk, chunkAt }] of known) expect(handleText(chunk, chunkAt)).toBe(text);
    }),
    { numRuns: 30 },
  );
});
