import { bodyArea, isHexShown } from '../layout.ts';
import type { Model } from '../model/model.ts';
import { complain, type State, say } from '../state.ts';
import type { Size } from '../terminal/display.tsx';
import type { Input } from '../terminal/keys.ts';
import { helpLines } from '../views/help.ts';
import { actionFor, MOTIONS } from './bindings.ts';
import { filterMistake } from './completion.ts';
import { type Motion, moved } from './motion.ts';
import { onMouse, wheelMotion } from './mouse.ts';
import { insert, keyInPrompt, openPrompt } from './prompt.ts';

/** Keys that move scroll the help, and any other closes it. */
function inHelp(state: State, top: number, motion: Motion | undefined): State {
  const { height } = bodyArea(state);
  return { ...state, helpTop: motion ? moved(top, motion, height, helpLines(state).length - height + 1) : null };
}

function onKey(state: State, model: Model, name: string, afterG: boolean): State {
  if (name === 'ctrl-c') return { ...state, effect: { kind: 'interrupt' } };
  if (state.overwriting !== null) {
    const answered = { ...state, overwriting: null };
    if (name.toLowerCase() !== 'y') return say(answered, 'Nothing was saved.');
    return { ...answered, effect: { kind: 'save', path: state.overwriting, overwrite: true } };
  }
  if (state.prompt) return keyInPrompt(state, model, state.prompt, name);
  if (name === 'g' && !afterG) return { ...state, afterG: true };
  const key = name === 'g' ? 'gg' : name;
  if (state.helpTop !== null) return inHelp(state, state.helpTop, MOTIONS[key]);
  return actionFor(state.tab, key)?.(state, model) ?? state;
}

function onInput(state: State, model: Model, input: Input, afterG: boolean): State {
  if (input.kind === 'key') return onKey(state, model, input.name, afterG);
  if (state.overwriting !== null) return state;
  if (input.kind === 'paste') {
    // Outside a prompt, pasted text must not run as keys; it is most likely a filter.
    const { prompt } = state.prompt ? state : openPrompt(state, 'filter');
    return { ...state, helpTop: null, prompt: prompt && insert(prompt, input.text) };
  }
  if (state.helpTop !== null)
    return inHelp(state, state.helpTop, input.action === 'click' ? undefined : wheelMotion(input));
  return state.prompt ? state : onMouse(state, model, input);
}

export function update(state: State, model: Model, input: Input): State {
  const next = onInput({ ...state, message: null, afterG: false }, model, input, state.afterG);
  // A capture can hold a value for which no filter can be written, such as an operation without a name.
  const mistake = next.filter === state.filter ? null : filterMistake(next.filter);
  return mistake ? complain(state, `Cannot filter on that: ${mistake.reason}`) : next;
}

export function resize(state: State, size: Size): State {
  const next = { ...state, size };
  return next.pane === 'hex' && !isHexShown(next) ? { ...next, showsHex: true } : next;
}
