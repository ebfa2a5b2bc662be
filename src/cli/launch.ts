#!/usr/bin/env node
// The executable. Loading modules takes longer than reading a small capture, so the command runs from one script that
// V8 compiled when it was built.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { runtimeIdentity } from './runtime-identity.ts';

/** Scripts in this folder, filled in by the build. Each name holds a hash, since V8 checks only a script's length. */
declare const BUILT: { readonly batch: string; readonly whole: string; readonly runtime: string };

/** The batch commands, each with the one whose saved code suits it best. Code that is not run only slows the start. */
const SAVED_CODE: ReadonlyMap<unknown, string> = new Map(
  Object.entries({
    stats: ['stats', 'info', 'anonymize', 'correlate'],
    report: ['report', 'diagnose', 'diff'],
    export: ['export', 'list', 'state', 'files', '-r', '-nr'],
  }).flatMap(([saved, commands]) => commands.map((command) => [command, saved])),
);

const saved = SAVED_CODE.get(process.argv[2]);
const path = join(__dirname, saved ? BUILT.batch : BUILT.whole);
const filename = `${path}.js`;
// V8 accepts code that another build of its version compiled, and then crashes in it.
const cachedData = runtimeIdentity() === BUILT.runtime ? readFileSync(`${path}.${saved ?? 'ui'}.cache`) : undefined;
new Script(readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext()(require);
