// The line of tabs, and the filter's line below it.
import { basename } from 'node:path';
import { nameOf } from '../../src/capture/byte-source.ts';
import { bar } from '../../src/output/chart.ts';
import { formatBytes, formatCount, plural } from '../../src/text/units.ts';
import type { Model } from '../model/model.ts';
import { isBehind } from '../model/pass.ts';
import type { Session } from '../model/session.ts';
import { passesFor } from '../passes.ts';
import { listWindow } from '../selected.ts';
import { type State, TABS, type Tab } from '../state.ts';
import { ACCENT, BAD, BOLD, DIM, keepEnd, type Line, lineWidth, PLAIN, span, spread } from '../text/line.ts';
import { SEVERITY_STYLES } from './findings.ts';

const BAR_WIDTH = 10;
const SHORT_TABS_BELOW = 72;
/** Work that is done this soon needs no progress bar. */
const FEW_ROWS = 20_000;

export function progressBar(share: number): Line {
  const filled = bar(Math.min(share, 1), 1, BAR_WIDTH);
  return [
    span(filled, ACCENT),
    span('░'.repeat(BAR_WIDTH - filled.length), DIM),
    span(` ${Math.floor(Math.min(share, 1) * 100)}% `),
  ];
}

function tabLabel(state: State, { session }: Model, tab: Tab): Line {
  const isShown = tab === state.tab;
  const name = tab.charAt(0).toUpperCase() + tab.slice(1);
  const number = TABS.indexOf(tab) + 1;
  const findings = tab === 'findings' && (!session.isLoading || session.isLive) ? session.findings : [];
  const count = findings[0] ? `(${findings.length}) ` : '';
  if (isShown) return [span(` ${number} ${name} ${count}`, { bold: true, inverse: true })];
  const style = findings[0] ? SEVERITY_STYLES[findings[0].severity] : PLAIN;
  return [
    span(` ${number} `, ACCENT),
    span(state.size.columns < SHORT_TABS_BELOW ? '' : `${name} `),
    span(count, style),
  ];
}

export function tabAt(state: State, model: Model, x: number): Tab | undefined {
  let end = 0;
  return TABS.find((tab) => {
    end += lineWidth(tabLabel(state, model, tab));
    return x < end;
  });
}

function readingState(session: Session): Line {
  const { bytes, total } = session.progress;
  if (session.isLive) return [span('live', { color: 'green', bold: true }), span(` ${formatBytes(bytes)} `, DIM)];
  if (session.isLoading) return progressBar(bytes / (total || 1));
  return session.stoppedBy === null ? [] : [span('read in part ', BAD)];
}

export function tabsLine(state: State, model: Model): Line {
  const { session } = model;
  const tabs = TABS.flatMap((tab) => tabLabel(state, model, tab));
  const reading = readingState(session);
  const [first = '-', ...more] = session.inputs;
  const name =
    (first === '-' ? 'stdin' : nameOf(first)) + (more.length > 0 ? ` and ${formatCount(more.length)} more` : '');
  const room = state.size.columns - lineWidth(tabs) - lineWidth(reading) - 2;
  const shown = room < 8 ? '' : keepEnd(name.length > room ? basename(name) : name, room);
  return spread(tabs, [span(`${shown} `, DIM), ...reading], state.size.columns);
}

function counts(state: State, model: Model): Line {
  const { matches } = model.query(state.filter);
  const isFiltering = matches.filter !== null && isBehind(matches) && (matches.filter.deep || !model.session.isLoading);
  if (isFiltering)
    return [span(`${formatCount(matches.rows.length)} found `), ...progressBar(matches.done / matches.total)];
  const slow = model.session.isLoading
    ? undefined
    : passesFor(state, model).find((pass) => pass.total - pass.done > FEW_ROWS);
  if (slow) return progressBar(slow.done / slow.total);
  const unread = span(matches.unreadable > 0 ? `${formatCount(matches.unreadable)} unreadable  ` : '', BAD);
  const whole = state.filter === '' ? '' : ` (${formatCount(matches.total)} in all)`;
  if (state.tab !== 'transactions')
    return [unread, span(`${plural(matches.rows.length, 'transaction')}${whole} `, DIM)];
  const { list, position } = listWindow(state, model);
  const isFollowing = state.selection === 'last' && model.session.isLoading;
  return [
    unread,
    span(isFollowing ? 'following  ' : state.order === 'latency' ? 'slowest first  ' : '', ACCENT),
    span(`${formatCount(position + 1)} of ${formatCount(list.length)}${whole} `, DIM),
  ];
}

export function filterLine(state: State, model: Model): Line {
  const filter = state.filter === '' ? span('none; / edits it', DIM) : span(state.filter, { ...BOLD, color: 'green' });
  return spread([span(' Filter ', BOLD), filter], [span(' '), ...counts(state, model)], state.size.columns);
}
