import type { Model } from '../model/model.ts';
import { complain, type State } from '../state.ts';
import { findingsWindow } from '../views/findings.ts';
import { type Motion, moved } from './motion.ts';
import { goTo } from './places.ts';
import { copy } from './selected-value.ts';

const PAGE_FINDINGS = 3;

export function moveInFindings(state: State, model: Model, motion: Motion): State {
  const { findings, index, capture, captureTop, areas } = findingsWindow(state, model);
  const height = areas[1].height - 1;
  const change =
    state.findings.pane === 'findings' && index >= 0
      ? { index: moved(index, motion, PAGE_FINDINGS, findings.length) }
      : { captureTop: moved(captureTop, motion, height, capture.length - height + 1) };
  return { ...state, findings: { ...state.findings, ...change } };
}

export function otherFindingsPane(state: State): State {
  return {
    ...state,
    findings: { ...state.findings, pane: state.findings.pane === 'findings' ? 'capture' : 'findings' },
  };
}

export function showEvidence(state: State, model: Model): State {
  const { findings, index } = findingsWindow(state, model);
  const finding = findings[index];
  if (!finding) return state;
  if (finding.filter === null)
    return complain(state, 'No transaction shows this; the evidence is in the frames listed.');
  const next: State = { ...state, pane: 'list', isZoomed: false, tree: { ...state.tree, cursor: null } };
  return goTo(next, model, {
    tab: 'transactions',
    filter: finding.filter,
    order: 'time',
    selection: 'first',
    offset: 0,
  });
}

export function copyFinding(state: State, model: Model): State {
  const { findings, index } = findingsWindow(state, model);
  const finding = findings[index];
  return finding
    ? copy(state, `${finding.summary}\n${finding.advice}\n${finding.filter ?? ''}`.trim(), 'the finding')
    : state;
}
