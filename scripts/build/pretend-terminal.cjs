// Loaded before the command, so that it opens its UI, draws a few screens for nobody, and quits.
const { PassThrough } = require('node:stream');

const KEYS = ['j', 'j', 'q'];

const keyboard = Object.assign(new PassThrough(), { setRawMode() {} });
Object.defineProperty(process, 'stdin', { value: keyboard });
Object.assign(process.env, { TERM: 'xterm', LC_ALL: 'C.UTF-8' });
require('node:tty').isatty = () => true;
Object.assign(process.stdout, {
  isTTY: true,
  columns: 200,
  rows: 50,
  write(text) {
    if (/\d of \d/.test(text) && KEYS.length > 0) setImmediate(() => keyboard.write(KEYS.shift() ?? ''));
    return true;
  },
});
