import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { inScratchFolder, outdir, root } from './folders.mjs';

export const EXECUTABLE = join(outdir, 'nfscope.cjs');

/** With DEV=true in the environment, Ink would connect to React's developer tools. */
const withoutDevtools = {
  name: 'without-devtools',
  setup: (bundler) =>
    bundler.onLoad({ filter: /ink[\\/]build[\\/](utils|devtools)\.js$/ }, () => ({
      contents: 'export const isDev = () => false;',
    })),
};

const AS_MODULES = {
  format: 'esm',
  // Some bundled packages are CommonJS and require Node's own modules.
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
  },
};

/** A function of `require`, for src/cli/launch.ts to run. */
const AS_SCRIPT = {
  format: 'cjs',
  banner: { js: '(function (require) {' },
  footer: { js: '})' },
  external: ['../../ui/*'],
  supported: { 'dynamic-import': false },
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
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [withoutDevtools],
    logLevel: 'warning',
    ...options,
  });
}

function codeCacheOf(script) {
  return inScratchFolder((scratch) => {
    const [scriptPath, cachePath] = [join(scratch, 'script'), join(scratch, 'cache')];
    writeFileSync(scriptPath, script);
    const args = [join(root, 'scripts/build/code-cache.cjs'), scriptPath, cachePath];
    execFileSync(process.execPath, [...args, 'stats', join(root, 'fixtures/v41-everyday/capture.pcap')]);
    return readFileSync(cachePath);
  });
}

/** The bundled files by path, and the sources that went into them. */
export async function bundles() {
  const [modules, library, scripted] = await Promise.all([
    bundle(
      { 'modules/main': 'src/cli/main.ts' },
      { ...AS_MODULES, splitting: true, chunkNames: 'modules/[name]-[hash]' },
    ),
    // The library is one file of its own, so that nothing of the UI can come with it.
    bundle({ index: 'src/index.ts' }, AS_MODULES),
    bundle(['src/cli/main.ts'], AS_SCRIPT),
  ]);
  const script = scripted.outputFiles[0].text;
  const name = `commands-${createHash('sha256').update(script).digest('hex').slice(0, 12)}`;
  const built = { script: `${name}.js`, codeCache: `${name}.cache`, modules: 'modules/main.js' };
  const launcher = await bundle(['src/cli/launch.ts'], { format: 'cjs', define: { BUILT: JSON.stringify(built) } });
  const files = new Map([
    ...[modules, library].flatMap(({ outputFiles }) => outputFiles.map(({ path, contents }) => [path, contents])),
    [join(outdir, built.script), script],
    [join(outdir, built.codeCache), codeCacheOf(script)],
    [EXECUTABLE, launcher.outputFiles[0].contents],
  ]);
  return { files, inputs: [modules, library].flatMap(({ metafile }) => Object.keys(metafile.inputs)) };
}
