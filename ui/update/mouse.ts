import { contains, FILTER_ROW, paneAreas, TABS_ROW } from '../layout.ts';
import type { Model } from '../model/model.ts';
import { listWindow, readableTree } from '../selected.ts';
import type { Pane, State } from '../state.ts';
import type { Mouse } from '../terminal/keys.ts';
import { findingsWindow } from '../views/findings.ts';
import { tabAt } from '../views/header.ts';
import { latencyWindow } from '../views/latency.ts';
import { GUTTER } from '../views/timeline.ts';
import { move, showTab } from './bindings.ts';
import { showEvidence } from './findings.ts';
import { moveInTable, showGroup } from './latency.ts';
import { jumpTo } from './list.ts';
import { lines, type Motion } from './motion.ts';
import { openPrompt } from './prompt.ts';
import { pointAt } from './timeline.ts';
import { clickInBytes, clickInTree } from './tree.ts';

const WHEEL_LINES = 3;

export function wheelMotion({ action }: Mouse, count = WHEEL_LINES): Motion {
  return lines(action === 'wheel-up' ? -count : count);
}

function inTransactions(state: State, model: Model, mouse: Mouse): State {
  const found = Object.entries(paneAreas(state)).find(([, area]) => contains(area, mouse));
  if (!found) return state;
  const [pane, area] = [found[0] as Pane, found[1]];
  const focused = { ...state, pane };
  if (mouse.action !== 'click') return { ...move(focused, model, wheelMotion(mouse)), pane: state.pane };
  const [x, y] = [mouse.x - area.x, mouse.y - area.y - 1];
  if (pane === 'tree') return clickInTree(focused, model, x, y);
  const tree = pane === 'hex' ? readableTree(state, model) : null;
  if (tree) return clickInBytes(focused, tree, area, x, y);
  const window = listWindow(state, model);
  return pane === 'list' && y >= 0 && window.top + y < window.list.length
    ? jumpTo(focused, window, window.top + y)
    : focused;
}

/** A click selects a row, and a second click opens it. */
function inLatency(state: State, model: Model, mouse: Mouse): State {
  const { areas, top, position } = latencyWindow(state, model);
  const y = mouse.y - areas[0].y - 1;
  if (y < 0 || !contains(areas[0], mouse)) return state;
  const isAgain = top + y === position && state.latency.key !== null;
  return isAgain ? showGroup(state, model) : moveInTable(state, model, lines(top + y - position));
}

function inFindings(state: State, model: Model, mouse: Mouse): State {
  const { areas, rows, index } = findingsWindow(state, model);
  const pane = contains(areas[0], mouse) ? 'findings' : 'capture';
  const focused: State = { ...state, findings: { ...state.findings, pane } };
  if (mouse.action !== 'click') return move(focused, model, wheelMotion(mouse, 1));
  const clicked = rows[mouse.y - areas[0].y - 1]?.index ?? -1;
  if (clicked < 0) return focused;
  const isAgain = clicked === index && state.findings.pane === pane;
  return isAgain ? showEvidence(focused, model) : { ...focused, findings: { ...focused.findings, index: clicked } };
}

export function onMouse(state: State, model: Model, mouse: Mouse): State {
  const isClick = mouse.action === 'click';
  if (mouse.y === TABS_ROW) return isClick ? showTab(state, tabAt(state, model, mouse.x) ?? state.tab) : state;
  if (mouse.y === FILTER_ROW) return isClick ? openPrompt(state, 'filter', state.filter) : state;
  if (state.tab === 'transactions') return inTransactions(state, model, mouse);
  if (state.tab === 'findings') return inFindings(state, model, mouse);
  if (!isClick) return move(state, model, wheelMotion(mouse, 1));
  return state.tab === 'latency' ? inLatency(state, model, mouse) : pointAt(state, model, mouse.x - GUTTER);
}
