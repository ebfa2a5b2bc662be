// What the bundler changes in other people's code.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { root } from './folders.mjs';

/** With DEV=true in the environment, Ink would connect to React's developer tools. */
export const withoutDevtools = {
  name: 'without-devtools',
  setup: (bundler) =>
    bundler.onLoad({ filter: /ink[\\/]build[\\/](utils|devtools)\.js$/ }, () => ({
      contents: 'export const isDev = () => false;',
    })),
};

/** Replaces statements in the files whose paths end so, and fails if an update has taken one away. */
function changing(name, changesByFile) {
  const change = (path, changes) =>
    changes.reduce(
      (source, [from, to]) => {
        if (!source.includes(from)) throw new Error(`${path} has changed: it no longer has ${from}`);
        return source.replace(from, to);
      },
      readFileSync(path, 'utf8'),
    );
  return {
    name,
    setup(bundler) {
      for (const [file, changes] of Object.entries(changesByFile)) {
        const filter = new RegExp(`${file.replaceAll('/', '[\\\\/]')}$`);
        bundler.onLoad({ filter }, ({ path }) => ({ contents: change(path, changes) }));
      }
    },
  };
}

const TEXTS_KEPT = 2000;

/** Ink keeps every text that it has measured or cut, so memory would grow for as long as the user scrolls. */
export const boundingInkCaches = changing('bounding-ink-caches', {
  'ink/build/measure-text.js': [['cache.set(', `if (cache.size >= ${TEXTS_KEPT}) cache.clear(); cache.set(`]],
  'ink/build/wrap-text.js': [
    ['const cache = {};', 'const cache = new Map();'],
    ['= cache[cacheKey];', '= cache.get(cacheKey);'],
    [
      'cache[cacheKey] = wrappedText;',
      `if (cache.size >= ${TEXTS_KEPT}) cache.clear(); cache.set(cacheKey, wrappedText);`,
    ],
  ],
});

/**
 * Two fifths of a frame went to Ink's tokenizer, which looks for graphemes in every line, and copies and compares the
 * styles of every cell. Its output is the same without.
 */
export const tokenizingQuickly = changing('tokenizing-quickly', {
  'ansi-tokenize/build/tokenize.js': [
    [
      'const segmenter = new Intl.Segmenter(undefined, { granularity: "grapheme" });',
      `import { isNarrow } from ${JSON.stringify(join(root, 'src/text/narrow.ts'))};
      let segmenter;
      const segmentsOf = (text) => isNarrow(text.replaceAll('\\x1b', ''))
        ? text.split('').map((segment, index) => ({ segment, index }))
        : (segmenter ??= new Intl.Segmenter()).segment(text);`,
    ],
    ['segmenter.segment(str)', 'segmentsOf(str)'],
  ],
  // The first segmenter loads ICU's tables, which most runs never need.
  'slice-ansi/tokenize-ansi.js': [
    [
      "const GRAPHEME_SEGMENTER = new Intl.Segmenter(undefined, {granularity: 'grapheme'});",
      'let segmenter; const GRAPHEME_SEGMENTER = { segment: (text) => (segmenter ??= new Intl.Segmenter()).segment(text) };',
    ],
  ],
  'ansi-tokenize/build/styledChars.js': [
    ['...token,', 'type: "char", value: token.value, fullWidth: token.fullWidth,'],
    ['styles: [...codes],', 'styles: codes,'],
    [
      'else {',
      'else if (chars[i - 1].styles !== char.styles && chars[i - 1].styles.length + char.styles.length > 0) {',
    ],
  ],
});

/** Commander loads node:child_process, and with it node:net, for external subcommands. We have none. */
export const spawningOnDemand = changing('spawning-on-demand', {
  'commander/lib/command.js': [
    [
      "const childProcess = require('node:child_process');",
      "const childProcess = { spawn: (...all) => require('node:child_process').spawn(...all) };",
    ],
  ],
});

/** A script cannot import, so Node's own modules come through `require`, and only when they are reached. */
export const requiringBuiltins = {
  name: 'requiring-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind === 'import-statement' ? { path, namespace: 'builtin' } : null,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};

/** string-width takes a fifth of the UI's start to set up its emoji tables, which only unusual file names need. */
export const measuringOnDemand = {
  name: 'measuring-on-demand',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ path, namespace }) =>
      namespace === 'on-demand' ? null : { path, namespace: 'on-demand' },
    );
    bundler.onLoad({ filter: /./, namespace: 'on-demand' }, () => ({
      resolveDir: join(root, 'src/text'),
      contents: `import { isNarrow } from './narrow.ts';
        let measure;
        export default (text) => {
          const plain = text.includes('\\x1b') ? text.replace(/\\x1b\\[\\d+m/g, '') : text;
          return isNarrow(plain) ? plain.length : (measure ??= require('string-width').default)(text);
        };`,
    }));
  },
};
