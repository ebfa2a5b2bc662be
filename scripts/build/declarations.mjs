import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { filesIn, inScratchFolder, outdir, root } from './folders.mjs';

export const typesFolder = join(outdir, 'types');

function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Number.POSITIVE_INFINITY;
}

export function hasFreshDeclarations() {
  const files = filesIn(typesFolder);
  const sourceOf = (path) => join(root, 'src', relative(typesFolder, path).replace(/\.d\.ts$/, '.ts'));
  return files.length > 0 && files.every((path) => modified(sourceOf(path)) < modified(path));
}

/** The declarations that index.d.ts leads to; the rest are internal. */
export function declarations() {
  return inScratchFolder((scratch) => {
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', join(root, 'tsconfig.types.json'), '--outDir', scratch], {
      stdio: ['ignore', 2, 2],
    });
    const names = new Set(['index.d.ts']);
    const files = new Map();
    for (const name of names) {
      const text = readFileSync(join(scratch, name), 'utf8').replace(/(['"])(\.[^'"]*)\.ts\1/g, (_, quote, path) => {
        names.add(join(dirname(name), `${path}.d.ts`));
        return `${quote}${path}.js${quote}`;
      });
      files.set(join(typesFolder, name), text);
    }
    return files;
  });
}
