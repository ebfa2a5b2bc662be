#!/usr/bin/env node
// The executable. Loading modules takes longer than reading a small capture, so a command that has no use for the
// terminal UI runs from one script that V8 compiled when it was built. Ink cannot be part of such a script.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/** File names in this folder, filled in by the build. The script's holds a hash, since V8 checks only its length. */
declare const BUILT: { readonly script: string; readonly codeCache: string; readonly modules: string };

const SCRIPTED: readonly unknown[] = ['list', 'stats', 'export', 'diff', 'diagnose', 'info'];

if (SCRIPTED.includes(process.argv[2])) {
  const filename = join(__dirname, BUILT.script);
  // Another version of Node refuses the cache, and compiles the script as usual.
  const cachedData = readFileSync(join(__dirname, BUILT.codeCache));
  new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()(require);
} else {
  import(pathToFileURL(join(__dirname, BUILT.modules)).href);
}
