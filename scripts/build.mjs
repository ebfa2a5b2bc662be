// Bundles the command and the library into dist/. Plain JavaScript, so that it runs before anything else is built.
import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? `${root}dist`);
const typesFolder = join(outdir, 'types');

/** With DEV=true in the environment, Ink would connect to React's developer tools. */
const withoutDevtools = {
  name: 'without-devtools',
  setup: (bundler) =>
    bundler.onLoad({ filter: /ink[\\/]build[\\/](utils|devtools)\.js$/ }, () => ({
      contents: 'export const isDev = () => false;',
    })),
};

function bundle(entryPoints, splitting) {
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    write: false,
    metafile: true,
    bundle: true,
    splitting,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [withoutDevtools],
    // Some bundled packages are CommonJS and require Node's own modules.
    banner: {
      js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
    },
    logLevel: 'warning',
  });
}

function readText(...parts) {
  return readFileSync(resolve(root, ...parts), 'utf8').trim();
}

/** For a package that ships no licence file: the notices in its sources, and the terms that it names. */
function inferredLicence({ name, author, license }, sources) {
  if (license !== 'MIT') throw new Error(`${name} has no licence file, and its licence is ${license}`);
  const notices = sources.flatMap((path) => readText(path).match(/(?<=^ \* ).*(\(c\) |License: ).*/gm) ?? []);
  const terms = readText('LICENSE').replace(/^.*?(?=Permission is hereby)/s, '');
  return [[`By ${author?.name ?? author}`, ...new Set(notices)].join('\n'), terms];
}

/** The licences of the packages that went into the bundles. */
function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(path) ?? []));
  const notices = [...folders].map((folder) => {
    const manifest = JSON.parse(readText(folder, 'package.json'));
    const files = readdirSync(resolve(root, folder)).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    const sources = inputs.filter((path) => path.startsWith(folder));
    const texts = files.length > 0 ? files.map((file) => readText(folder, file)) : inferredLicence(manifest, sources);
    return [`${manifest.name} ${manifest.version} (${manifest.license})`, ...texts].join('\n\n');
  });
  return `${['nfscope includes these packages.', ...new Set(notices.sort())].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

function filesIn(folder) {
  if (!statSync(folder, { throwIfNoEntry: false })) return [];
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Number.POSITIVE_INFINITY;
}

function hasFreshDeclarations() {
  const files = filesIn(typesFolder);
  const sourceOf = (path) => join(root, 'src', relative(typesFolder, path).replace(/\.d\.ts$/, '.ts'));
  return files.length > 0 && files.every((path) => modified(sourceOf(path)) < modified(path));
}

/** The declarations that index.d.ts leads to; the rest are internal. */
function declarations() {
  const scratch = mkdtempSync(join(tmpdir(), 'nfscope-types-'));
  try {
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
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Files are replaced one by one and never missing, so a build does not disturb a command that is running. */
function replaceFiles(files, isKept) {
  for (const [path, contents] of files) {
    const partial = `${path}.${process.pid}.partial`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(partial, contents, { mode: path === join(outdir, 'nfscope.js') ? 0o755 : 0o644 });
    renameSync(partial, path);
  }
  for (const path of filesIn(outdir))
    if (!files.has(path) && !isKept(path) && !path.endsWith('.partial')) rmSync(path, { force: true });
}

// The library is one file of its own, so that nothing of the UI can come with it.
const bundles = await Promise.all([
  bundle({ nfscope: 'src/cli/main.ts' }, true),
  bundle({ index: 'src/index.ts' }, false),
]);
const keepsTypes = hasFreshDeclarations();
const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
replaceFiles(
  new Map([
    ...bundles.flatMap(({ outputFiles }) => outputFiles.map(({ path, contents }) => [path, contents])),
    [join(outdir, 'THIRD-PARTY-LICENSES.txt'), licenceNotices(inputs)],
    ...(keepsTypes ? [] : declarations()),
  ]),
  (path) => keepsTypes && path.startsWith(typesFolder),
);
