// Installs the dependencies if they are missing, so that a fresh clone just runs.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function modified(path) {
  return statSync(root + path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

const isInstalled =
  modified('node_modules/esbuild/package.json') > 0 && modified('node_modules/.package-lock.json') > 0;
if (!isInstalled) {
  const args = ['ci', '--global=false', '--ignore-scripts', '--include=dev', '--prefix', '.'];
  const { status } = spawnSync('npm', args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  process.exitCode = status ?? 1;
}
