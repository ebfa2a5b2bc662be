// Bundles the command and the library into dist/. Plain JavaScript, so that it runs before anything else is built.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundles, EXECUTABLE } from './bundles.mjs';
import { declarations, hasFreshDeclarations, typesFolder } from './declarations.mjs';
import { filesIn, outdir } from './folders.mjs';
import { licenceNotices } from './licences.mjs';

/** Files are replaced one by one and never missing, so a build does not disturb a command that is running. */
function replaceFiles(files, isKept) {
  for (const [path, contents] of files) {
    const partial = `${path}.${process.pid}.partial`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(partial, contents, { mode: path === EXECUTABLE ? 0o755 : 0o644 });
    renameSync(partial, path);
  }
  for (const path of filesIn(outdir))
    if (!files.has(path) && !isKept(path) && !path.endsWith('.partial')) rmSync(path, { force: true });
}

const { files, inputs } = await bundles();
const keepsTypes = hasFreshDeclarations();
replaceFiles(
  new Map([
    ...files,
    [join(outdir, 'THIRD-PARTY-LICENSES.txt'), licenceNotices(inputs)],
    ...(keepsTypes ? [] : declarations()),
  ]),
  (path) => keepsTypes && path.startsWith(typesFolder),
);
