import { bodyArea, MIN_COLUMNS, MIN_ROWS } from '../layout.ts';
import type { Model } from '../model/model.ts';
import type { State } from '../state.ts';
import { ACCENT, BAD, BOLD, block, fitted, type Line, span, wrap } from '../text/line.ts';
import { findingsView } from './findings.ts';
import { filterLine, progressBar, tabsLine } from './header.ts';
import { helpLines } from './help.ts';
import { hintsLine } from './hints.ts';
import { latencyView } from './latency.ts';
import { notice, RULE } from './parts.ts';
import { editorLine, filterAdvice } from './prompt.ts';
import { timelineView } from './timeline.ts';
import { transactionsView } from './transactions.ts';

const VIEWS = { transactions: transactionsView, latency: latencyView, timeline: timelineView, findings: findingsView };
const MAX_MESSAGE_LINES = 3;

/** What covers the body's last lines: a question, a message or the progress of a task. */
function statusLines({ prompt, overwriting, message, task, size: { columns } }: State): Line[] {
  const wrapped = (text: string, isError: boolean): Line[] =>
    wrap(text, columns - 2, columns - 2, MAX_MESSAGE_LINES).map((line) => [
      span(` ${line}`, isError ? BAD : { ...ACCENT, ...BOLD }),
    ]);
  if (overwriting !== null) return wrapped(`${overwriting} exists. Overwrite it?`, true);
  if (prompt && prompt.kind !== 'filter') return [editorLine(prompt, columns)];
  if (message) return wrapped(message.text, message.isError);
  return task ? [[span(` ${task.label} `, BOLD), ...(task.share === null ? [] : progressBar(task.share))]] : [];
}

/** One line for each of the terminal's rows. */
export function screenOf(state: State, model: Model): Line[] {
  const { columns, rows } = state.size;
  if (columns < MIN_COLUMNS || rows < MIN_ROWS)
    return notice([`nfscope needs ${MIN_COLUMNS}x${MIN_ROWS}; q quits`], { width: Math.max(columns, 5), height: rows });
  const area = bodyArea(state);
  const body = block(
    state.helpTop === null ? VIEWS[state.tab](state, model, area) : helpLines(state).slice(state.helpTop),
    area.height,
  );
  const editing = state.prompt?.kind === 'filter' ? state.prompt : null;
  const advice = editing ? filterAdvice(editing, model.session, columns) : [];
  const status = statusLines(state);
  const below = status.length > 0 ? [fitted([], columns, RULE), ...status] : [];
  body.splice(0, advice.length, ...advice);
  body.splice(body.length - below.length, below.length, ...below);
  return [
    tabsLine(state, model),
    editing ? editorLine(editing, columns) : filterLine(state, model),
    ...body,
    hintsLine(state, model),
  ];
}
