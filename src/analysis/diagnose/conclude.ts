// From the detectors' drafts to the findings: those that the user asked for, folded and in order.
import { nanosBetween, type Timestamp } from '../../capture/frame.ts';
import { isoTime, plural } from '../../text/units.ts';
import type { Draft } from './detector.ts';
import { Evidence } from './evidence.ts';
import { type Finding, SEVERITIES } from './finding.ts';
import { oneOf } from './wording.ts';

/** More findings than this with one key become one. */
const MAX_ALIKE = 3;
/** Past these, a filter leaves the condition out and selects more than the finding's own transactions. */
const MAX_FILTER_HOSTS = 8;
const MAX_FILTER_CHOICES = 8;

function keyOf({ id, form }: Draft): string {
  return form ? `${id}/${form}` : id;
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

function anyOf(drafts: readonly Draft[]): string | null {
  const choices = [...new Set(drafts.flatMap(({ select }) => select ?? []))];
  if (choices.length < 2) return choices[0] ?? null;
  if (choices.length > MAX_FILTER_CHOICES || choices.includes('')) return '';
  return `(${choices.map((choice) => `(${choice})`).join(' || ')})`;
}

function fold(alike: readonly Draft[]): Draft {
  const worst = alike[0] as Draft;
  const pairs = [...new Set(alike.flatMap((draft) => draft.pairs))];
  const costs = alike.flatMap(({ cost }) => cost ?? []);
  const clients = plural(new Set(pairs.map((pair) => pair.client)).size, 'client');
  const servers = plural(new Set(pairs.map((pair) => pair.server)).size, 'server');
  return {
    ...worst,
    summary: `${worst.summary} (the worst of ${alike.length} such cases, among ${clients} and ${servers})`,
    evidence: Evidence.of(alike.map((draft) => draft.evidence)),
    pairs,
    select: anyOf(alike),
    cost: costs.length > 0 ? costs.reduce((sum, cost) => sum + cost) : undefined,
  };
}

function finish(draft: Draft, origin: Timestamp): Finding {
  const { id, severity, likely = false, summary, advice, evidence, pairs, select, cost } = draft;
  const clients = [...new Set(pairs.map((pair) => pair.client))];
  const servers = [...new Set(pairs.map((pair) => pair.server.address))];
  const among = (field: string, hosts: readonly string[]): string =>
    hosts.length > 0 && hosts.length <= MAX_FILTER_HOSTS ? oneOf(field, hosts) : '';
  const conditions = [among('client', clients), among('server', servers), select].filter(Boolean);
  const hasTime = evidence.start <= evidence.end;
  const [first, last] = hasTime ? [evidence.first, evidence.last] : [origin, origin];
  return {
    id,
    key: keyOf(draft),
    severity,
    likely,
    summary: `${summary}.`,
    advice,
    filter: select === null ? null : conditions.join(' && ') || 'frame > 0',
    count: evidence.count,
    costUs: cost === undefined ? null : Math.round(cost * 1e6),
    start: nanosBetween(origin, first) / 1e9,
    end: nanosBetween(origin, last) / 1e9,
    startTime: isoTime(first),
    endTime: isoTime(last),
    frames: evidence.frames.toSorted((a, b) => a - b),
    clients,
    servers,
  };
}

export function conclude(drafts: readonly Draft[], origin: Timestamp, isFiltered: boolean): Finding[] {
  const groups = new Map<string, Draft[]>();
  for (const draft of drafts.filter((each) => !isFiltered || isSelected(each)).sort(byCost)) {
    const alike = groups.get(keyOf(draft)) ?? [];
    alike.push(draft);
    groups.set(keyOf(draft), alike);
  }
  return [...groups.values()]
    .flatMap((alike) => (alike.length > MAX_ALIKE ? fold(alike) : alike))
    .sort(byCost)
    .map((draft) => finish(draft, origin));
}
