import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** The built command; `npm test` builds it first. */
export const COMMAND = fileURLToPath(new URL('../../dist/nfscope.cjs', import.meta.url));

export function nfscope(args, { input, env, cwd } = {}) {
  const { FORCE_COLOR, NO_COLOR, COLUMNS, ...inherited } = process.env;
  const options = { input, cwd, env: { ...inherited, ...env }, encoding: 'utf8', maxBuffer: 1 << 30, timeout: 100_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], options);
  return { status, stdout, stderr };
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'nfscope-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
