// `npm start` opens a bundled capture; `npm start -- ARGUMENTS` runs the command as if it were installed.
import { fileURLToPath } from 'node:url';

if (process.argv.length === 2)
  process.argv.push(fileURLToPath(new URL('../fixtures/v41-everyday/capture.pcap', import.meta.url)));
// npm runs scripts in the project's root, but the user's paths are relative to where they are.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/nfscope.cjs');
