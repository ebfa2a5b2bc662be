// The report's answer, and its limits, in words.

import { type FindingId, isAtLeast } from '../../analysis/diagnose/finding.ts';
import { type Reason, sumOfContention } from '../../analysis/waits/bottleneck.ts';
import type { ConnectionRow, Contention } from '../../analysis/waits/rows.ts';
import { sumOfParts } from '../../analysis/waits/wait-sums.ts';
import { MAX_CONNECTIONS, type Waits } from '../../analysis/waits/waits.ts';
import { formatCount, formatMicros, plural } from '../../text/units.ts';
import { unreadText } from '../coverage.ts';
import { percent, series } from '../findings/phrases.ts';
import type { ReportFigures } from './report.ts';

export const CONTENTION_WORDS: Readonly<Record<keyof Contention, string>> = {
  locks: 'waiting for locks',
  recalls: 'waiting for recalls',
  delays: 'told to try later',
  slots: 'out of session slots or RDMA credits',
};
const IDS_SHOWN = 3;
/** Findings that calls take too long, and that there are too many of them. */
const SLOWNESS: readonly FindingId[] = [
  'slow-server',
  'slow-network',
  'slow-replies',
  'network-loss',
  'transport-stall',
];
const WASTE: readonly FindingId[] = ['chatty-client', 'small-sync-writes'];

function verdictText({ verdict, findings, transactions }: ReportFigures): string {
  if (verdict === 'healthy') return `Healthy: no trouble found in ${plural(transactions, 'transaction')}.`;
  if (verdict === 'incomplete')
    return `Incomplete: ${transactions === 0 ? 'there are no transactions' : 'trouble may hide in what could not be read'}.`;
  const serious = findings.filter(({ id, severity }) => isAtLeast(severity, 'warning') && !id.startsWith('capture-'));
  const ids: string[] = [...new Set(serious.map(({ id }) => id))];
  if (ids.length > IDS_SHOWN) ids.splice(IDS_SHOWN, ids.length, `${ids.length - IDS_SHOWN} more`);
  return `Trouble: ${series(ids)}.`;
}

function bottleneckText(figures: ReportFigures, reason: Reason): string {
  const { waitUs, timedCalls, contentionUs, busyUs, idleUs, outageUs, connections, findings } = figures;
  const share = (part: number): string => `${percent(part, sumOfParts(waitUs))} of the waiting`;
  const each = (part: number): string => `${formatMicros(Math.round(part / timedCalls))} a call`;
  // Something is always the largest part, and that alone is no fault.
  const warnings = findings.flatMap(({ id, severity }) => (isAtLeast(severity, 'warning') ? id : []));
  const isToBlame = warnings.some((id) => SLOWNESS.includes(id));
  const blame = (what: string): string =>
    isToBlame ? `The bottleneck is ${what}` : `Most of the waiting is for ${what}`;
  const of = (part: number): string => (isToBlame ? share(part) : percent(part, sumOfParts(waitUs)));
  const workload =
    !isToBlame && warnings.some((id) => WASTE.includes(id)) ? ' The workload asks for more than it needs.' : '';
  switch (reason) {
    case 'server':
      return `${blame('the server')}: ${of(waitUs.server)}, ${each(waitUs.server)}.${workload}`;
    case 'network': {
      const rttUs = connections[0]?.rttUs ?? null;
      const trip = rttUs === null ? '' : `, with a round trip of ${formatMicros(rttUs)}`;
      return `${blame('the network')}: ${of(waitUs.network)}, ${each(waitUs.network)}${trip}.${workload}`;
    }
    case 'loss':
      return `The bottleneck is packet loss: sending packets again was ${share(waitUs.loss)}.`;
    case 'contention': {
      const [kind, micros] = Object.entries(contentionUs).sort((a, b) => b[1] - a[1])[0] as [keyof Contention, number];
      return `The bottleneck is contention: clients spent ${formatMicros(micros)} ${CONTENTION_WORDS[kind]}, and ${formatMicros(busyUs)} on calls.`;
    }
    case 'outage':
      return `The bottleneck is the server: it was not serving, or could not be reached, for ${formatMicros(outageUs)}.`;
    case 'idle': {
      const whole = idleUs + busyUs + outageUs + sumOfContention({ ...contentionUs, slots: 0 });
      return `NFS is not the bottleneck: the client asked for nothing ${percent(idleUs, whole)} of the time.`;
    }
    case 'not-reading':
      return `The bottleneck is the client: it had no room for replies during ${share(waitUs.client)}.`;
    case 'no-calls':
      return `The bottleneck is unknown: ${timedCalls === 0 ? 'no call was timed with its reply' : 'no call took any time by the clock of the capture'}.`;
    case 'unread':
      return 'The bottleneck is unknown: most of the traffic could not be read.';
    default:
      return "The bottleneck is unknown: this capture cannot tell the server's time from the network's.";
  }
}

export function summaryOf(figures: ReportFigures, reason: Reason): string {
  return `${verdictText(figures)} ${bottleneckText(figures, reason)}`;
}

function roundTripCaveat({ transport, toServerUs, toClientUs, rttBasis }: ConnectionRow): string | null {
  if (rttBasis === 'inferred')
    return 'The round trip is inferred from the quickest answers, since TCP acknowledged nothing at once.';
  if (rttBasis === 'measured') return null;
  const why =
    transport === 'tcp' ? 'TCP acknowledged nothing at once' : `${transport.toUpperCase()} shows no round trip`;
  if (toServerUs === null) return `${why}, so the server's time cannot be told from the network's.`;
  return toClientUs === null ? `${why}, so any time between the capture point and the client is left out.` : null;
}

function lossCaveat({ capturedAt }: ConnectionRow): string {
  if (capturedAt === 'client')
    return 'A reply that was lost before it reached the capture can look like a slow server.';
  if (capturedAt === 'server')
    return 'A call that was lost before it reached the capture can look like an idle client.';
  return 'A packet that was lost before it reached the capture can look like a slow peer.';
}

export function caveatsOf(
  { connections, unread, timedCalls }: ReportFigures,
  { overflowed, passersBy }: Waits,
): string[] {
  const [main] = timedCalls > 0 ? connections : [];
  return [
    ...unread.map((each) => `Not read: ${unreadText(each)}.`),
    main && roundTripCaveat(main),
    main && lossCaveat(main),
    overflowed && `Of over ${formatCount(MAX_CONNECTIONS)} connections, only those that waited longest are listed.`,
    passersBy > 0 &&
      `The mounts and connections leave out the first call of ${plural(passersBy, 'client')}, in a crowd that made one each.`,
  ].filter((caveat) => typeof caveat === 'string');
}
