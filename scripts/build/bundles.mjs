import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { inScratchFolder, outdir, root } from './folders.mjs';
import { link } from './link.mjs';
import {
  boundingInkCaches,
  measuringOnDemand,
  requiringBuiltins,
  spawningOnDemand,
  tokenizingQuickly,
  withoutDevtools,
} from './plugins.mjs';

export const EXECUTABLE = join(outdir, 'nfscope.cjs');

/** For src/capture/threads/. Each bundle's `require` resolves from dist/. */
const FIND_WORKER = "const findWorkerScript = () => require.resolve('./worker.cjs');";

const AS_MODULE = {
  // The zstd package would use it to read its WebAssembly from a data: URL.
  define: { fetch: 'undefined' },
  // Some bundled packages are CommonJS and require Node's own modules.
  banner: {
    js: `import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url); ${FIND_WORKER}`,
  },
};

const AS_CHUNKS = {
  splitting: true,
  plugins: [
    withoutDevtools,
    boundingInkCaches,
    tokenizingQuickly,
    requiringBuiltins,
    measuringOnDemand,
    spawningOnDemand,
  ],
  minifySyntax: true,
  // Ink's layout engine would load Node's whole HTTP client to read its WebAssembly from a data: URL.
  define: { 'process.env.NODE_ENV': '"production"', 'import.meta.url': '""', fetch: 'undefined' },
};

function bundle(entryPoints, options) {
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    write: false,
    metafile: true,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    logLevel: 'warning',
    ...options,
  });
}

/** ASCII is read without decoding, and takes half the memory. esbuild escapes all but regular expressions. */
function asAscii(script) {
  return script.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The commands whose runs are saved for each script. Null opens the UI. */
const REHEARSED = { batch: ['stats', 'report', 'export'], whole: [null] };

/** What V8 compiles while the script runs this command, or draws the UI's first screens. */
function codeCacheOf(script, command) {
  return inScratchFolder((scratch) => {
    const [scriptPath, cachePath] = [join(scratch, 'script'), join(scratch, 'cache')];
    writeFileSync(scriptPath, script);
    const args = [join(root, 'scripts/build/code-cache.cjs'), scriptPath, cachePath];
    const job = command ? [...args, command] : ['--require', join(root, 'scripts/build/pretend-terminal.cjs'), ...args];
    execFileSync(process.execPath, [...job, join(root, 'fixtures/v41-everyday/capture.pcap')], { timeout: 600_000 });
    return readFileSync(cachePath);
  });
}

/** The launcher's own answer for this Node, which compiles the caches. */
async function runtimeIdentity() {
  const { outputFiles } = await bundle(['src/cli/runtime-identity.ts']);
  const source = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return source.runtimeIdentity();
}

/** The bundled files by path, and the sources that went into them. */
export async function bundles() {
  const [library, worker, batch, whole] = await Promise.all([
    // The library is one file of its own, so that nothing of the UI can come with it.
    bundle({ index: 'src/index.ts' }, AS_MODULE),
    bundle(['src/worker.ts'], AS_CHUNKS),
    bundle(['src/cli/main.ts'], { ...AS_CHUNKS, external: ['../../ui/*'] }),
    // Ink shares modules with string-width, which is required on demand, so they cannot be in chunks.
    bundle(['src/cli/main.ts'], { ...AS_CHUNKS, splitting: false }),
  ]);
  const files = new Map([[library.outputFiles[0].path, library.outputFiles[0].contents]]);
  files.set(join(outdir, 'worker.cjs'), asAscii(`'use strict';\n${link(worker.outputFiles, 'worker.js')}`));
  const built = { runtime: await runtimeIdentity() };
  for (const [role, { outputFiles }] of Object.entries({ batch, whole })) {
    // A function of `require`, for src/cli/launch.ts to run.
    const script = asAscii(`(function (require) { 'use strict'; ${FIND_WORKER}\n${link(outputFiles, 'main.js')}})`);
    built[role] = `${role}-${createHash('sha256').update(script).digest('hex').slice(0, 12)}`;
    files.set(join(outdir, `${built[role]}.js`), script);
    for (const command of REHEARSED[role])
      files.set(join(outdir, `${built[role]}.${command ?? 'ui'}.cache`), codeCacheOf(script, command));
  }
  const launcher = await bundle(['src/cli/launch.ts'], { format: 'cjs', define: { BUILT: JSON.stringify(built) } });
  files.set(EXECUTABLE, launcher.outputFiles[0].contents);
  return { files, inputs: [whole, library].flatMap(({ metafile }) => Object.keys(metafile.inputs)) };
}
