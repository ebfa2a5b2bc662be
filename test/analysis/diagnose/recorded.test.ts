import { expect, test } from 'vitest';
import { diagnose } from '../../support/findings.ts';
import { fixture } from '../../support/fixtures.ts';

test.each([
  ['same-snaplen-256', 'capture-truncated'],
  ['same-any-duplicated', 'capture-duplicates'],
  ['v42-stale-denied', 'stale-handle'],
])('%s gives %s', async (name, id) => {
  expect((await diagnose(fixture(name))).map((finding) => finding.id)).toContain(id);
});
