// Joins esbuild's chunks into one script, each chunk a function that runs when it is first imported.
//
// Asked for one file, esbuild would defer modules too, but by making all their names variables that are assigned
// later. V8 then has to load and check every class, function and constant at each use. Here none is ever assigned.
import { basename } from 'node:path';

const IMPORT = /^import (?:\{([^}]*)\} from )?"\.\/([^"]+)";\n/gm;
const EXPORT = /^export (?:\{([^}]*)\}|default (.*));\n/m;
const DYNAMIC_IMPORT = /\bimport\("(?:\.\/)?([^"]+)"\)/g;

/** `chunks` has, by name, what each imports from which other, and its function. Other names are Node's own modules. */
const LOADER = `const loaded = new Map();
async function run([imports, body]) {
  const values = [];
  for (const [from, ...names] of imports) {
    const exported = await load(from);
    for (const name of names) values.push(exported[name]);
  }
  return body(...values);
}
async function load(name) {
  if (!Object.hasOwn(chunks, name)) return require(name);
  if (!loaded.has(name)) loaded.set(name, run(chunks[name]));
  return loaded.get(name);
}`;

/** `a, b as c` gives `[a, a]` and `[b, c]`. */
function renamings(list = '') {
  const names = list.split(',').map((each) => each.trim().split(' as '));
  return names.filter(([from]) => from !== '').map(([from, to = from]) => [from, to]);
}

function asFunction({ path, text }) {
  const imports = [];
  const parameters = [];
  const body = text
    .replace(IMPORT, (_, list, from) => {
      const names = renamings(list);
      imports.push([from, ...names.map(([exported]) => exported)]);
      parameters.push(...names.map(([, local]) => local));
      return '';
    })
    .replace(EXPORT, (_, list, value) => {
      const names = value === undefined ? renamings(list) : [[value, 'default']];
      // So esbuild names the function that gives a deferred module's exports their values.
      const deferred = names.find(([local]) => local.startsWith('init_'));
      if (deferred) throw new Error(`${path} exports a module that is required on demand: ${deferred[0]}`);
      return `return { ${names.map(([local, exported]) => `${exported}: ${local}`).join(', ')} };\n`;
    })
    .replace(DYNAMIC_IMPORT, 'loadChunk("$1")');
  return `"${basename(path)}": [${JSON.stringify(imports)}, async function (${parameters.join(', ')}) {\n${body}}]`;
}

/**
 * Statements that run the chunk named `entry`, given `require`. An export is its value at the end of its module, so no
 * module may export a variable that it assigns later.
 */
export function link(outputFiles, entry) {
  const chunks = `{\n${outputFiles.map(asFunction).join(',\n')}\n}`;
  return `let loadChunk;\n(function (chunks) {\n${LOADER}\nloadChunk = load;\n})(${chunks});\nloadChunk("${entry}");\n`;
}
