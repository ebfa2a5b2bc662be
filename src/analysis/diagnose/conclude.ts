// From the detectors' drafts to the findings: those that the user asked for, folded and in order.
import { nanosBetween, type Timestamp } from '../../capture/frame.ts';
import { isoTime, plural } from '../../text/units.ts';
import type { Draft } from './detector.ts';
import { Evidence } from './evidence.ts';
import { type Finding, SEVERITIES } from './finding.ts';
import type { Pair } from './model/hosts.ts';
import { oneOf } from './wording.ts';

/** More findings than this with one key become one. */
const MAX_ALIKE = 3;
/** Past this, a filter does not name the hosts. */
const MAX_FILTER_HOSTS = 8;
const MAX_FILTER_CHOICES = 6;

function keyOf({ id, form }: Draft): string {
  return form ? `${id}/${form}` : id;
}

type Conclusion = Draft & { readonly filter?: string | null };

function clientsOf(pairs: readonly Pair[]): string[] {
  return [...new Set(pairs.map((pair) => pair.client))];
}

function serversOf(pairs: readonly Pair[]): string[] {
  return [...new Set(pairs.map((pair) => pair.server.address))];
}

function byCost(one: Draft, other: Draft): number {
  return (
    SEVERITIES.indexOf(other.severity) - SEVERITIES.indexOf(one.severity) ||
    (other.cost ?? 0) - (one.cost ?? 0) ||
    other.evidence.count - one.evidence.count ||
    one.evidence.start - other.evidence.start
  );
}

/** A finding of packets alone goes by its hosts' transactions at that time; a filter cannot judge it without any. */
function isSelected({ evidence, pairs }: Draft): boolean {
  if (evidence.selected || pairs.length === 0) return true;
  if (evidence.highFrame > 0) return false;
  return pairs.some(
    (pair) => pair.transactions === 0 || (pair.selectedFrom <= evidence.end && pair.selectedTo >= evidence.start),
  );
}

function filterOf(pairs: readonly Pair[], select: string | null): string | null {
  const among = (field: string, hosts: readonly string[]): string =>
    hosts.length > 0 && hosts.length <= MAX_FILTER_HOSTS ? oneOf(field, hosts) : '';
  if (select === null) return null;
  return [among('client', clientsOf(pairs)), among('server', serversOf(pairs)), select].filter(Boolean).join(' && ');
}

/** One filter for all the cases if it can be short; otherwise that of the worst, which the summary describes. */
function foldedFilter(alike: readonly Draft[], pairs: readonly Pair[]): string | null {
  const choices = new Set(alike.flatMap(({ select }) => select ?? []));
  const [only] = choices;
  if (choices.size === 1 && only) return filterOf(pairs, only);
  const filters = alike.flatMap((draft) => filterOf(draft.pairs, draft.select) ?? []);
  return filters.length > 1 && filters.length <= MAX_FILTER_CHOICES
    ? filters.map((each) => `(${each})`).join(' || ')
    : (filters[0] ?? null);
}

function fold(alike: readonly Draft[]): Conclusion {
  const worst = alike[0] as Draft;
  const pairs = [...new Set(alike.flatMap((draft) => draft.pairs))];
  const costs = alike.flatMap(({ cost }) => cost ?? []);
  const clients = plural(clientsOf(pairs).length, 'client');
  const servers = plural(serversOf(pairs).length, 'server');
  return {
    ...worst,
    summary: `${worst.summary} (the worst of ${alike.length} such cases, among ${clients} and ${servers})`,
    evidence: Evidence.of(alike.map((draft) => draft.evidence)),
    pairs,
    filter: foldedFilter(alike, pairs),
    cost: costs.length > 0 ? costs.reduce((sum, cost) => sum + cost) : undefined,
  };
}

function finish(draft: Conclusion, origin: Timestamp): Finding {
  const { id, severity, likely = false, summary, advice, evidence, pairs, select, cost } = draft;
  const hasTime = evidence.start <= evidence.end;
  const [first, last] = hasTime ? [evidence.first, evidence.last] : [origin, origin];
  return {
    id,
    key: keyOf(draft),
    severity,
    likely,
    summary: `${summary}.`,
    advice,
    filter: draft.filter ?? filterOf(pairs, select),
    count: evidence.count,
    costUs: cost === undefined ? null : Math.round(cost * 1e6),
    start: nanosBetween(origin, first) / 1e9,
    end: nanosBetween(origin, last) / 1e9,
    startTime: isoTime(first),
    endTime: isoTime(last),
    frames: evidence.frames.toSorted((a, b) => a - b),
    clients: clientsOf(pairs),
    servers: serversOf(pairs),
  };
}

function explains(cause: Draft, effect: Draft): boolean {
  const isMeanwhile = effect.evidence.start <= cause.evidence.end && effect.evidence.end >= cause.evidence.start;
  if (!isMeanwhile || !cause.explains?.includes(keyOf(effect))) return false;
  return effect.pairs.every((pair) => cause.pairs.includes(pair));
}

export function conclude(drafts: readonly Draft[], origin: Timestamp, isFiltered: boolean): Finding[] {
  const groups = new Map<string, Draft[]>();
  const selected = drafts.filter((each) => !isFiltered || isSelected(each)).sort(byCost);
  const causes = selected.filter((each) => each.explains);
  for (const draft of selected) {
    if (causes.some((cause) => explains(cause, draft))) continue;
    const alike = groups.get(keyOf(draft)) ?? [];
    alike.push(draft);
    groups.set(keyOf(draft), alike);
  }
  return [...groups.values()]
    .flatMap((alike) => (alike.length > MAX_ALIKE ? fold(alike) : alike))
    .sort(byCost)
    .map((draft) => finish(draft, origin));
}
