// Terminal input as keys. Ink's own parser merges fast keys into one and knows nothing of the mouse.

export interface Key {
  readonly kind: 'key';
  /** The character itself, or a name such as `up`, `shift-tab` or `ctrl-f`. */
  readonly name: string;
}

export interface Paste {
  readonly kind: 'paste';
  readonly text: string;
}

export interface Mouse {
  readonly kind: 'mouse';
  readonly action: 'click' | 'wheel-up' | 'wheel-down';
  /** Counted from 0. */
  readonly x: number;
  readonly y: number;
}

export type Input = Key | Paste | Mouse;

const ESC = '\x1b';
const PASTE_START = '[200~';
const PASTE_END = `${ESC}[201~`;
const MAX_PASTE = 64 * 1024;
const SEQUENCE = /^(?:\[([0-?]*)[ -/]*|O)([@-~])/;
const UNFINISHED = /^(?:\[[0-?]{0,32}|O)?$/;

const CONTROLS: Readonly<Record<string, string>> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\b': 'backspace',
  '\x7f': 'backspace',
  ' ': 'space',
  [ESC]: 'escape',
};
const LETTERS: Readonly<Record<string, string>> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  H: 'home',
  F: 'end',
  M: 'enter',
  P: 'f1',
  Z: 'shift-tab',
};
const NUMBERS: Readonly<Record<string, string>> = {
  1: 'home',
  3: 'delete',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
  11: 'f1',
};
const BUTTONS: Readonly<Record<number, Mouse['action']>> = { 0: 'click', 64: 'wheel-up', 65: 'wheel-down' };
const MODIFIER_BITS = 4 | 8 | 16;

function mouse(button: number, column: number, row: number): Input[] {
  const action = BUTTONS[button & ~MODIFIER_BITS];
  return action && column > 0 && row > 0 ? [{ kind: 'mouse', action, x: column - 1, y: row - 1 }] : [];
}

function sequence(parameters: string, final: string): Input[] {
  if (parameters.startsWith('<')) {
    const [button = -1, column = 0, row = 0] = parameters.slice(1).split(';').map(Number);
    return final === 'M' ? mouse(button, column, row) : [];
  }
  const name = final === '~' ? NUMBERS[parameters.split(';')[0] as string] : LETTERS[final];
  return name ? [{ kind: 'key', name }] : [];
}

function character(text: string): Key {
  const code = text.charCodeAt(0);
  return { kind: 'key', name: CONTROLS[text] ?? (code < 0x20 ? `ctrl-${String.fromCharCode(code + 0x60)}` : text) };
}

/** What follows an escape: its inputs and its length, or null if more must come. */
function escaped(after: string): [Input[], number] | null {
  if (after.startsWith(PASTE_START)) {
    const end = after.indexOf(PASTE_END);
    if (end < 0 && after.length < MAX_PASTE) return null;
    const text = after.slice(PASTE_START.length, end < 0 ? undefined : end);
    return [[{ kind: 'paste', text }], end < 0 ? after.length : end + PASTE_END.length];
  }
  // A terminal without SGR mouse reports sends three bytes, which must not be taken for keys.
  if (after.startsWith('[M')) {
    const [button, column, row] = [2, 3, 4].map((at) => after.charCodeAt(at) - 32) as [number, number, number];
    return after.length < 5 ? null : [column < 96 && row < 96 ? mouse(button, column, row) : [], 5];
  }
  const match = SEQUENCE.exec(after);
  if (match) return [sequence(match[1] ?? '', match[2] as string), match[0].length];
  return UNFINISHED.test(after) ? null : [[character(ESC)], 0];
}

/** `rest` is the beginning of a sequence, to be put before the next input. With `isLast` there will be none. */
export function parseInput(text: string, isLast = false): { inputs: Input[]; rest: string } {
  const inputs: Input[] = [];
  let at = 0;
  while (at < text.length) {
    const first = String.fromCodePoint(text.codePointAt(at) as number);
    const found = first === ESC ? escaped(text.slice(at + 1)) : ([[character(first)], 0] as const);
    if (found === null) {
      if (!isLast) return { inputs, rest: text.slice(at) };
      if (text.startsWith(PASTE_START, at + 1))
        inputs.push({ kind: 'paste', text: text.slice(at + 1 + PASTE_START.length) });
      else if (at === text.length - 1) inputs.push(character(ESC));
      break;
    }
    inputs.push(...found[0]);
    at += first.length + found[1];
  }
  return { inputs, rest: '' };
}
