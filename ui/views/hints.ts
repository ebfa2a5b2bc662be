import type { Model } from '../model/model.ts';
import { isBehind } from '../model/pass.ts';
import type { State } from '../state.ts';
import { ACCENT, type Line, lineWidth, span, spread } from '../text/line.ts';

/** A key, a space, and what it does; the most useful first. */
type Hints = readonly (string | false)[];

const PROMPT_HINTS = {
  filter: ['Enter apply', 'Esc cancel', 'Tab complete', '↑↓ history', '^U erase'],
  search: ['Enter search', 'Esc cancel', '↑↓ history'],
  frame: ['Enter go', 'Esc cancel'],
  save: ['Enter save', 'Esc cancel', 'as .ndjson .json .csv .parquet .pcapng'],
};

function transactionHints({ pane, order, isZoomed }: State): Hints {
  const zoom = isZoomed ? 'z unzoom' : 'z zoom';
  if (pane === 'hex') return ['Tab pane', '↑↓ scroll', 'y copy', zoom, 'x hide', 'J/K row'];
  if (pane === 'tree')
    return [
      'Tab pane',
      'Enter fold',
      'f filter on it',
      zoom,
      'y copy',
      'x bytes',
      '←→ column',
      'J/K row',
      '! leave out',
      'S stateid',
      '+/- all',
    ];
  const sort = order === 'time' ? 's slowest' : 's by time';
  return [
    '/ filter',
    'Tab pane',
    'e error',
    sort,
    'F file',
    'x bytes',
    zoom,
    'S stateid',
    'C client',
    '^F search',
    ': frame',
    't time',
    'm mark',
    'Y JSON',
    'w save',
  ];
}

function viewHints(state: State): Hints {
  switch (state.tab) {
    case 'transactions':
      return transactionHints(state);
    case 'latency':
      return ['Enter slowest calls', 'Tab regroup', 's sort', '/ filter', 'z zoom'];
    case 'timeline':
      return [
        '←→ move',
        state.timeline.mark === null ? 'Space range' : 'Space drop range',
        'Enter list',
        'z zoom in',
        'e error',
        't time',
        '/ filter',
      ];
    case 'findings':
      return ['Enter evidence', 'Tab pane', 'y copy', '/ filter', 'z zoom'];
  }
}

function hintsFor(state: State, model: Model): Hints {
  if (state.overwriting !== null) return ['y overwrite', 'n keep it'];
  if (state.prompt) return PROMPT_HINTS[state.prompt.kind];
  if (state.helpTop !== null) return ['↑↓ scroll', 'Esc close'];
  const { matches } = model.query(state.filter);
  const isBusy = state.task !== null || (!!matches.filter?.deep && isBehind(matches));
  const [first = false, ...rest] = viewHints(state);
  const canFollow = model.session.isLive && state.tab === 'transactions' && state.selection !== 'last';
  return [
    isBusy && 'Esc cancel',
    canFollow && 'G follow',
    state.search !== '' && state.tab === 'transactions' && 'n next',
    first,
    state.back.length > 0 && 'b back',
    ...rest,
    state.filter !== '' && 'c clear',
  ];
}

function hintSpans(hint: string): Line {
  const space = hint.indexOf(' ');
  return [span(` ${hint.slice(0, space)}`, { ...ACCENT, bold: true }), span(`${hint.slice(space)} `)];
}

export function hintsLine(state: State, model: Model): Line {
  const isAsking = state.prompt !== null || state.overwriting !== null || state.helpTop !== null;
  const right = isAsking ? [] : ['? help', 'q quit'].flatMap(hintSpans);
  let room = state.size.columns - lineWidth(right);
  const left = hintsFor(state, model).flatMap((hint) => {
    room -= hint ? hint.length + 2 : 0;
    return hint && room >= 0 ? hintSpans(hint) : [];
  });
  return spread(left, right, state.size.columns);
}
