import { align } from './align.ts';
import { type ClientCalls, fieldsOf, type Recording, type Texts } from './recording.ts';

const CONTEXT_CALLS = 3;
/** Lines for all clients together; the counts cover what lies beyond. */
const MAX_LINES = 2000;
const MAX_FIELDS = 12;
/** With more clients than this, those with different addresses are paired in order of appearance. */
const MAX_WEIGHED_CLIENTS = 64;

export interface FieldDifference {
  readonly field: string;
  /** Null where that side lacks the field. */
  readonly before: string | null;
  readonly after: string | null;
}

export interface SequenceCall {
  /** Its place among the client's calls, from 1. */
  readonly number: number;
  readonly frame: number;
  readonly status: string;
}

/** A call that one run made, or both. */
export interface SequenceLine {
  readonly kind: 'same' | 'removed' | 'added' | 'changed';
  readonly call: string;
  readonly before: SequenceCall | null;
  readonly after: SequenceCall | null;
  readonly fields: readonly FieldDifference[];
  readonly moreFields: number;
}

export interface ClientSequence {
  /** The client's address in each run; null in a run that lacks it. */
  readonly before: string | null;
  readonly after: string | null;
  readonly counts: Readonly<Record<SequenceLine['kind'], number>>;
  /** The differences with the calls around them. */
  readonly hunks: readonly (readonly SequenceLine[])[];
  /** There are more differences than the hunks show. */
  readonly truncated: boolean;
}

const NO_CALLS: ClientCalls = { address: '', frames: [], titles: [], statuses: [], details: [] };

function titleCounts({ titles }: ClientCalls): Map<number, number> {
  const counts = new Map<number, number>();
  for (const title of titles) counts.set(title, (counts.get(title) ?? 0) + 1);
  return counts;
}

/** Addresses change between runs, so the clients that did the most alike are paired first. */
function pairClients(before: readonly ClientCalls[], after: readonly ClientCalls[]): [ClientCalls, ClientCalls][] {
  const candidates: { was: ClientCalls; is: ClientCalls; likeness: number }[] = [];
  if (Math.max(before.length, after.length) <= MAX_WEIGHED_CLIENTS) {
    const countsAfter = after.map(titleCounts);
    for (const was of before) {
      const counts = titleCounts(was);
      for (const [index, is] of after.entries()) {
        let shared = was.address === is.address ? 0.5 : 0;
        for (const [title, count] of counts) shared += Math.min(count, countsAfter[index]?.get(title) ?? 0);
        candidates.push({ was, is, likeness: shared / (was.titles.length + is.titles.length) });
      }
    }
  } else {
    const byAddress = new Map(after.map((is) => [is.address, is]));
    for (const was of before) {
      const is = byAddress.get(was.address);
      if (is) candidates.push({ was, is, likeness: 1 });
    }
  }
  const partners = new Map<ClientCalls, ClientCalls>();
  const unpaired = new Set(after);
  for (const { was, is } of candidates.sort((a, b) => b.likeness - a.likeness)) {
    if (!partners.has(was) && unpaired.delete(is)) partners.set(was, is);
  }
  const rest = unpaired.values();
  const pairs = before.map((was): [ClientCalls, ClientCalls] => [
    was,
    partners.get(was) ?? rest.next().value ?? NO_CALLS,
  ]);
  return [...pairs, ...Array.from(rest, (is): [ClientCalls, ClientCalls] => [NO_CALLS, is])];
}

/** Indexes into each run's calls; -1 where it lacks the call. */
type Step = readonly [kind: SequenceLine['kind'], before: number, after: number];

function* steps(before: ClientCalls, after: ClientCalls): Generator<Step> {
  let next = 0;
  for (const [index, partner] of align(before.titles, after.titles).entries()) {
    if (partner < 0) {
      yield ['removed', index, -1];
      continue;
    }
    while (next < partner) yield ['added', -1, next++];
    const isSame = before.details[index] === after.details[next] && before.statuses[index] === after.statuses[next];
    yield [isSame ? 'same' : 'changed', index, next++];
  }
  while (next < after.titles.length) yield ['added', -1, next++];
}

function differingFields(texts: Texts, before: number, after: number): FieldDifference[] {
  const [was, is] = [fieldsOf(texts, before), fieldsOf(texts, after)];
  return [...new Set([...was.keys(), ...is.keys()])]
    .map((field) => ({ field, before: was.get(field) ?? null, after: is.get(field) ?? null }))
    .filter((difference) => difference.before !== difference.after);
}

function lineOf(texts: Texts, before: ClientCalls, after: ClientCalls, [kind, was, is]: Step): SequenceLine {
  const call = ({ frames, statuses }: ClientCalls, index: number): SequenceCall | null =>
    index < 0
      ? null
      : { number: index + 1, frame: frames[index] as number, status: texts.textOf(statuses[index] as number) };
  const fields =
    kind === 'changed' ? differingFields(texts, before.details[was] as number, after.details[is] as number) : [];
  return {
    kind,
    call: texts.textOf((before.titles[was] ?? after.titles[is]) as number),
    before: call(before, was),
    after: call(after, is),
    fields: fields.slice(0, MAX_FIELDS),
    moreFields: Math.max(fields.length - MAX_FIELDS, 0),
  };
}

function clientSequence(texts: Texts, before: ClientCalls, after: ClientCalls, maxLines: number): ClientSequence {
  const counts = { same: 0, removed: 0, added: 0, changed: 0 };
  const hunks: Step[][] = [];
  /** Calls without a difference that no hunk has yet. */
  let lead: Step[] = [];
  let sinceDifference = Number.POSITIVE_INFINITY;
  let room = maxLines;
  let truncated = false;
  for (const step of steps(before, after)) {
    counts[step[0]]++;
    if (step[0] !== 'same') {
      truncated ||= room <= 0;
      if (truncated) continue;
      if (sinceDifference > 2 * CONTEXT_CALLS) hunks.push([]);
      hunks.at(-1)?.push(...lead, step);
      room -= lead.length + 1;
      lead = [];
      sinceDifference = 0;
    } else if (!truncated && ++sinceDifference <= CONTEXT_CALLS) {
      hunks.at(-1)?.push(step);
      room--;
    } else if (lead.push(step) > CONTEXT_CALLS) lead.shift();
  }
  return {
    before: before.address || null,
    after: after.address || null,
    counts,
    hunks: hunks.map((hunk) => hunk.map((step) => lineOf(texts, before, after, step))),
    truncated,
  };
}

/** The two runs aligned call by call, for each client. */
export function sequenceDiff(before: Recording, after: Recording): ClientSequence[] {
  const pairs = pairClients([...before.clients.values()], [...after.clients.values()]);
  return pairs.map(([was, is]) => clientSequence(before.texts, was, is, Math.ceil(MAX_LINES / pairs.length)));
}
