// node code-cache.cjs SCRIPT CACHE ARGUMENT...: runs the command's script, and saves all that V8 compiled on the way.
const { readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const [scriptPath, cachePath] = process.argv.splice(2, 2);
const script = new Script(readFileSync(scriptPath, 'utf8'));
process.on('exit', () => writeFileSync(cachePath, script.createCachedData()));
script.runInThisContext()(require);
