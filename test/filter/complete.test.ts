import { expect, test } from 'vitest';
import { completeFilter } from '../../src/filter/complete.ts';

test.each([
  ['laten', 0, ['latency', 'latencyUs']],
  ['error && write.off', 9, ['write.offset']],
  ['op==rena', 4, ['RENAME']],
  ['status in {GRACE, del', 18, ['DELAY', 'DELEG_ALREADY_WANTED', 'DELEG_REVOKED']],
  ['write.stable == f', 16, ['FILE_SYNC']],
  ['path con', 5, ['contains']],
  ['op == READ ', 11, ['&&', '||']],
  ['path == "unfinished ', 20, []],
])('%s', (text, from, candidates) => {
  expect(completeFilter(text)).toEqual({ from, candidates });
});
