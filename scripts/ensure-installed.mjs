// Installs the dependencies if they are missing or out of date, so that a fresh clone just runs.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function packageIn(folder) {
  const path = `${root}${folder}package.json`;
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : null;
}

// npm writes this file last, so an install that was interrupted lacks it.
const isInstalled =
  existsSync(`${root}node_modules/.package-lock.json`) &&
  Object.entries(packageIn('').devDependencies).every(
    ([name, version]) => packageIn(`node_modules/${name}/`)?.version === version,
  );

if (!isInstalled) {
  // The flags undo what an outer `npm install --global` or `npm pack --dry-run` passes down to its scripts.
  const overrides = ['--global=false', '--dry-run=false', '--prefix', '.', '--include=dev'];
  const { status } = spawnSync('npm', ['ci', ...overrides, '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  process.exitCode = status ?? 1;
}
