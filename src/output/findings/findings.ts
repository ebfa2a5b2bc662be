// From the diagnoser's conclusions to findings, in words.
import { type Case, type Conclusion, keyOf } from '../../analysis/diagnose/conclude.ts';
import type { Detector } from '../../analysis/diagnose/detector.ts';
import type * as detectors from '../../analysis/diagnose/detectors/index.ts';
import type { Diagnoser } from '../../analysis/diagnose/diagnoser.ts';
import { MAX_FRAMES } from '../../analysis/diagnose/evidence.ts';
import type { Finding } from '../../analysis/diagnose/finding.ts';
import type { Pair } from '../../analysis/diagnose/model/hosts.ts';
import { nanosBetween, type Timestamp } from '../../capture/frame.ts';
import { formatCount, isoTime, plural } from '../../text/units.ts';
import type { CaptureReport } from '../../trace/capture-report.ts';
import { withAside } from './phrases.ts';
import { oneOf } from './selections.ts';
import type { Subject, Wording, Words } from './wording.ts';
import * as wordings from './wordings/index.ts';

/** Past this, a filter does not name the hosts. */
const MAX_FILTER_HOSTS = 8;
const MAX_FILTER_CHOICES = 6;

type Detectors = typeof detectors;
/** The compiler checks here that each detector has a wording for its facts. */
const WORDINGS: { [Name in keyof Detectors]: Detectors[Name] extends Detector<infer Facts> ? Wording<Facts> : never } =
  wordings;

type Worded = Subject & Words;

function worded(draft: Case): Worded {
  const [pair] = draft.pairs;
  const subject = { ...draft, client: pair?.client ?? '', server: pair?.server.address ?? '' };
  const wording = WORDINGS[draft.detector as keyof Detectors] as Wording<unknown>;
  return { ...subject, ...wording(draft.facts, subject) };
}

function clientsOf(pairs: readonly Pair[]): string[] {
  return [...new Set(pairs.map((pair) => pair.client))];
}

function serversOf(pairs: readonly Pair[]): string[] {
  return [...new Set(pairs.map((pair) => pair.server.address))];
}

function filterOf(pairs: readonly Pair[], select: string | null): string | null {
  const among = (field: string, hosts: readonly string[]): string =>
    hosts.length > 0 && hosts.length <= MAX_FILTER_HOSTS ? oneOf(field, hosts) : '';
  if (select === null) return null;
  return [among('client', clientsOf(pairs)), among('server', serversOf(pairs)), select].filter(Boolean).join(' && ');
}

/** One filter for all the cases if it can be short; otherwise that of the worst, which the summary describes. */
function foldedFilter(alike: readonly Worded[], pairs: readonly Pair[]): string | null {
  const choices = new Set(alike.flatMap(({ select }) => select ?? []));
  const [only] = choices;
  if (choices.size === 1 && only) return filterOf(pairs, only);
  const filters = alike.flatMap((draft) => filterOf(draft.pairs, draft.select) ?? []);
  return filters.length > 1 && filters.length <= MAX_FILTER_CHOICES
    ? filters.map((each) => `(${each})`).join(' || ')
    : (filters[0] ?? null);
}

/** What the summary of the worst case stands for; empty if only for itself. */
function othersText({ firstOf = 1 }: Words, { cases, pairs, evidence }: Conclusion): string {
  const first = firstOf > 1 ? `the first of ${formatCount(firstOf)} such cases` : '';
  if (cases.length === 1) return first;
  const among = `among ${plural(clientsOf(pairs).length, 'client')} and ${plural(serversOf(pairs).length, 'server')}`;
  return first
    ? `${first} between these two; ${formatCount(evidence.count)} in all, ${among}`
    : `the worst of ${formatCount(cases.length)} such cases, ${among}`;
}

function findingOf(conclusion: Conclusion, origin: Timestamp): Finding {
  const { id, severity, likely = false, culprit, rule, evidence, pairs, cost } = conclusion;
  const cases = conclusion.cases.map(worded);
  const worst = cases[0] as Worded;
  const [clients, servers] = [clientsOf(pairs), serversOf(pairs)];
  const landmarks = (worst.landmarks ?? []).filter(({ frame }) => frame > 0).sort((a, b) => a.frame - b.frame);
  const frames = [...new Set([...landmarks.map(({ frame }) => frame), ...evidence.frames])];
  const [first, last] = evidence.start <= evidence.end ? [evidence.first, evidence.last] : [origin, origin];
  return {
    id,
    key: keyOf(conclusion),
    severity,
    likely,
    summary: `${withAside(worst.summary, othersText(worst, conclusion))}.`,
    advice: worst.advice,
    culprit: culprit ? { role: culprit, address: worst[culprit] } : null,
    rule: rule ? `RFC ${rule.rfc} section ${rule.section}` : null,
    filter: cases.length > 1 ? foldedFilter(cases, pairs) : filterOf(pairs, worst.select),
    count: evidence.count,
    costUs: cost === undefined ? null : Math.round(cost * 1e6),
    start: nanosBetween(origin, first) / 1e9,
    end: nanosBetween(origin, last) / 1e9,
    startTime: isoTime(first),
    endTime: isoTime(last),
    frames: frames.slice(0, MAX_FRAMES).sort((a, b) => a - b),
    landmarks,
    clients,
    servers,
  };
}

/** What has been found so far, the costliest first. It changes nothing, so it may be asked while a capture loads. */
export function findingsOf(diagnoser: Diagnoser, report: CaptureReport): Finding[] {
  const origin = diagnoser.origin ?? report.start ?? { seconds: 0, nanos: 0 };
  return diagnoser.conclusions(report).map((conclusion) => findingOf(conclusion, origin));
}
