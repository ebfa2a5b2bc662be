// What the bundler changes in other people's code.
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

/** A script cannot import, so Node's own modules come through `require`, and only when they are reached. */
export const requiringBuiltins = {
  name: 'requiring-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind !== 'require-call' ? { path, namespace: 'builtin' } : null,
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
        export default (text) => isNarrow(text) ? text.length : (measure ??= require('string-width').default)(text);`,
    }));
  },
};
