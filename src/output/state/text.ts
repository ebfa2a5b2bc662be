// `state` as a table, with the waits in sentences below it.
import type { LazyState } from '../../analysis/state-listing.ts';
import type { StateEntry, Waiter } from '../../state/entry-types.ts';
import type { TimeWriter } from '../../text/clock.ts';
import { safeText } from '../../text/safe-text.ts';
import { formatMicros, plural } from '../../text/units.ts';
import { times } from '../findings/phrases.ts';
import { type Screen, wrap } from '../screen.ts';
import { type Column, eachTableLine, sizeColumns, widenFor } from '../table.ts';
import { clientText, extentText, holderName, holdingText, modeText, particularsText, requestText } from './words.ts';

/** The longest waits are told in text. JSON has them all. */
const WAITS_SHOWN = 20;

function heldText({ start, end }: StateEntry): string {
  return start === null || end === null ? '-' : formatMicros(Math.max(Math.round((end - start) * 1e6), 0));
}

function waitersText({ waiters }: StateEntry): string {
  const longest = Math.max(...waiters.map(({ waitedUs }) => waitedUs));
  return waiters.length === 0 ? '' : `${waiters.length > 1 ? `${waiters.length}, ` : ''}${formatMicros(longest)}`;
}

const COLUMNS: readonly Column<StateEntry>[] = [
  { title: 'path', left: true, cell: ({ path }) => safeText(path ?? '-') },
  { title: 'kind', left: true, cell: ({ kind }) => kind },
  { title: 'client', left: true, cell: clientText },
  { title: 'server', left: true, rank: 5, cell: ({ server }) => server },
  { title: 'mode', left: true, rank: 2, cell: modeText },
  { title: 'range', left: true, rank: 1, cell: extentText },
  { title: 'from', cell: ({ fromFrame }) => String(fromFrame ?? 'earlier') },
  { title: 'to', cell: ({ toFrame }) => String(toFrame ?? 'held') },
  { title: 'for', rank: 6, cell: heldText },
  { title: 'waited', rank: 3, cell: waitersText },
  { title: 'notes', left: true, rank: 4, cell: particularsText },
  { title: 'stateid', left: true, rank: 7, cell: ({ stateid }) => stateid ?? '' },
  { title: 'owner', left: true, rank: 8, cell: ({ owner }) => safeText(owner ?? '') },
];

/** Times take the place of frames. */
function byTheClock(column: Column<StateEntry>, when: TimeWriter): Column<StateEntry> {
  if (column.title === 'from') return { ...column, cell: ({ start }) => (start === null ? 'earlier' : when(start)) };
  return column.title === 'to' ? { ...column, cell: ({ end }) => (end === null ? 'held' : when(end)) } : column;
}

interface Contest {
  readonly waiter: Waiter;
  readonly holders: StateEntry[];
}

/** One wait may stand under several holdings. */
function contestsOf(state: readonly StateEntry[], otherWaiters: readonly Waiter[]): Contest[] {
  const contests = new Map<string, Contest>();
  for (const entry of state) {
    for (const waiter of entry.waiters) {
      const key = `${waiter.fromFrame} ${waiter.offset} ${waiter.path}`;
      contests.set(key, { waiter, holders: [...(contests.get(key)?.holders ?? []), entry] });
    }
  }
  return [...contests.values(), ...otherWaiters.map((waiter) => ({ waiter, holders: [] }))];
}

function contestText({ waiter, holders }: Contest): string {
  const { client, waitedUs, refusals, fromFrame, toFrame, outcome } = waiter;
  const request = requestText(waiter);
  const wait =
    outcome === null
      ? `was refused ${request} ${times(refusals)} in ${formatMicros(waitedUs)}, from frame ${fromFrame}, and is not seen to get it`
      : `waited ${formatMicros(waitedUs)} for ${request}, frames ${fromFrame} to ${toFrame}${outcome === 'granted' ? '' : `, when it ${outcome === 'failed' ? 'failed' : 'gave up'}`}`;
  const [first] = holders;
  const more = holders.length > 1 ? ` and ${holders.length - 1} more` : '';
  const cause = first
    ? `the ${holdingText(first)} of ${holderName(first)}${more}`
    : 'a holder that the capture does not show';
  return `${client} ${wait}, because of ${cause}.`;
}

/** A line at a time, each with its line feed. */
export function* stateText(
  { state, otherWaiters }: LazyState,
  at: number | undefined,
  screen: Screen,
  when?: TimeWriter,
): Generator<string> {
  // A layout may grow with every write.
  const isShown = ({ kind, ending, waiters }: StateEntry): boolean =>
    at !== undefined || kind !== 'layout' || ending !== 'changed' || waiters.length > 0;
  function* rows(): Generator<StateEntry> {
    for (const entry of state) if (isShown(entry)) yield entry;
  }
  const columns = sizeColumns(when ? COLUMNS.map((column) => byTheClock(column, when)) : COLUMNS, screen);
  const contested: StateEntry[] = [];
  const servers = new Set<string>();
  let hidden = 0;
  for (const entry of state) {
    if (entry.waiters.length > 0) contested.push(entry);
    if (isShown(entry)) {
      servers.add(entry.server);
      widenFor(entry, columns, screen);
    } else hidden++;
  }
  const contests = contestsOf(contested, otherWaiters).sort(
    (one, other) => other.waiter.waitedUs - one.waiter.waitedUs,
  );
  const sentences = contests.slice(0, WAITS_SHOWN).map(contestText);
  if (contests.length > WAITS_SHOWN)
    sentences.push(`--json has ${plural(contests.length - WAITS_SHOWN, 'shorter wait')}.`);
  if (hidden > 0) sentences.push(`--json and --at also give ${plural(hidden, 'earlier range')} of these layouts.`);
  if (servers.size > 0) {
    const telling = columns.filter(({ title, isEmpty }) => (title === 'server' ? servers.size > 1 : !isEmpty));
    for (const line of eachTableLine(telling, rows(), screen)) yield `${line}\n`;
    if (sentences.length > 0) yield '\n';
  } else {
    sentences.unshift(
      `No opens, locks, delegations, layouts or sessions are seen${at === undefined ? '' : ` to be held at frame ${at}`}.`,
    );
  }
  for (const line of sentences.flatMap((text) => wrap(text, screen, '  '))) yield `${line}\n`;
}
