import { formatCount, plural } from '../../../text/units.ts';
import type { Detector, Draft } from '../detector.ts';
import { Evidence, secondsOf } from '../evidence.ts';
import { type Link, type Pair, PerPair } from '../model/hosts.ts';
import type { Seen } from '../seen.ts';
import { duration, during, oneOf, percent } from '../wording.ts';

/** Retransmissions of one connection that wait for the transactions of their time. */
const MAX_WAITING = 65536;
const MAX_LISTED_FRAMES = 32;

const MIN_RETRANSMISSIONS = 3;
/** The shortest retransmission timeout in use. What is sent again sooner may be a probe for a late ACK. */
const TIMEOUT_SECONDS = 0.2;
const SERIOUS_SECONDS = 1;
const SERIOUS_SHARE_OF_PACKETS = 0.01;
/** The connections whose packets are counted for that share. */
const MAX_LINKS = 1024;

class TcpLoss {
  readonly packets = new Evidence();
  readonly links = new Set<Link>();
  fromClient = 0;
  timeouts = 0;
  timeoutSeconds = 0;
  lastTimeout = 0;
  /** The calls that were in flight when a segment was sent again, and the time that they took. */
  readonly hit = new Evidence();
  readonly hitFrames: number[] = [];
  hitSeconds = 0;
  spared = 0;
  sparedSeconds = 0;
}

function tcpDraft(loss: TcpLoss, pair: Pair): Draft[] {
  const { packets, links, fromClient, timeouts, timeoutSeconds, hit, hitFrames, hitSeconds, spared, sparedSeconds } =
    loss;
  const usual = spared > 0 ? sparedSeconds / spared : null;
  if (packets.count < MIN_RETRANSMISSIONS && timeouts === 0) return [];
  const sent = [...links].reduce((sum, { fromClient: flow }) => sum + flow.packets + flow.reverse.packets, 0);
  const isCommon = packets.count >= MIN_RETRANSMISSIONS && packets.count >= SERIOUS_SHARE_OF_PACKETS * sent;
  const isSerious = isCommon || timeoutSeconds >= SERIOUS_SECONDS;
  // Where a host is slow, calls take long and TCP probes, so a few probes are not the cause of the time.
  const isHarmless = !isSerious && timeouts === 0;
  const excess = usual === null ? 0 : Math.max(hitSeconds - hit.count * usual, 0);
  const senders =
    fromClient === 0 || fromClient === packets.count
      ? `${packets.count > 1 ? 'all ' : ''}from the ${fromClient === 0 ? 'server' : 'client'}`
      : `${formatCount(fromClient)} from the client, ${formatCount(packets.count - fromClient)} from the server`;
  const effect =
    hit.count === 0
      ? 'no captured call was in flight at the time'
      : `the ${plural(hit.count, 'call')} in flight at the time took ${duration(hitSeconds / hit.count)}${hit.count > 1 ? ' on average' : ''}${usual === null ? '' : `, against ${duration(usual)} for the others`}`;
  const harmless =
    'none waited for a timeout, so they are probably probes after a late ACK, or losses that were repaired at once';
  const evidence = Evidence.of([packets, hit]);
  evidence.count = packets.count;
  return [
    {
      id: 'network-loss',
      form: 'tcp',
      severity: isSerious ? 'warning' : 'info',
      likely: isHarmless,
      summary: `TCP sent ${plural(packets.count, 'segment')} again between client ${pair.client} and server ${pair.server.address} (${links.size < MAX_LINKS ? `${percent(packets.count, sent)} of the packets; ` : ''}${senders}); ${isHarmless ? harmless : effect}`,
      advice: isHarmless
        ? 'At this rate there is nothing to do.'
        : 'Check the error and drop counters of the interfaces and switch ports on the path, the MTU at both ends, and any link that is slower than its neighbours. Captures at both ends show where the packets vanish.',
      evidence,
      pairs: [pair],
      select: hit.count === 0 ? null : hit.count > MAX_LISTED_FRAMES ? during(hit) : oneOf('frame', hitFrames),
      cost: (isCommon ? excess : Math.min(excess, timeoutSeconds)) || undefined,
    },
  ];
}

class UdpLoss {
  readonly evidence = new Evidence();
  waited = 0;
  answeredTwice = 0;
}

function udpDraft({ evidence, waited, answeredTwice }: UdpLoss, pair: Pair): Draft {
  const twice =
    answeredTwice > 0 ? `; ${formatCount(answeredTwice)} got two replies, so the first was late or lost` : '';
  return {
    id: 'network-loss',
    form: 'udp',
    severity: evidence.count >= MIN_RETRANSMISSIONS || waited >= SERIOUS_SECONDS ? 'warning' : 'info',
    likely: true,
    summary: `Client ${pair.client} sent ${plural(evidence.count, 'call')} (${percent(evidence.count, pair.transactions)}) to server ${pair.server.address} again over UDP, after waiting ${duration(waited)} in all, probably because datagrams were lost or the server was too busy${twice}`,
    advice:
      'Mount with proto=tcp: over UDP, one lost fragment costs the whole message and a timeout. Otherwise check "netstat -su" at both ends for reassembly failures and full buffers, and lower rsize and wsize.',
    evidence,
    pairs: [pair],
    select: 'retransmitted && !unanswered',
    cost: waited,
  };
}

export const networkLoss: Detector = (watch) => {
  const tcp = new PerPair(() => new TcpLoss());
  const udp = new PerPair(() => new UdpLoss());
  const waiting = new WeakMap<Link, { readonly times: number[]; next: number }>();

  watch.event(['retransmission'], (event, link) => {
    const loss = tcp.of(link.pair);
    loss.packets.addPacket(event);
    if (event.flow === link.fromClient) loss.fromClient++;
    if (loss.links.size < MAX_LINKS) loss.links.add(link);
    const delay = (event.delayNs ?? 0) / 1e9;
    if (delay >= TIMEOUT_SECONDS) {
      loss.timeouts++;
      // Segments that time out together have waited together.
      loss.timeoutSeconds += Math.max(Math.min(delay, secondsOf(event) - loss.lastTimeout), 0);
      loss.lastTimeout = secondsOf(event);
    }
    const queue = waiting.get(link) ?? { times: [], next: 0 };
    waiting.set(link, queue);
    if (queue.next * 2 > queue.times.length) {
      queue.times.splice(0, queue.next);
      queue.next = 0;
    }
    if (queue.times.length < MAX_WAITING) queue.times.push(secondsOf(event));
  });

  function wasHit({ link, replyTime }: Seen, began: number): boolean {
    const queue = waiting.get(link);
    if (!queue) return false;
    while ((queue.times[queue.next] ?? began) < began) queue.next++;
    return (queue.times[queue.next] ?? Number.POSITIVE_INFINITY) <= replyTime;
  }

  watch.each((seen) => {
    const { call, reply, transport } = seen.transaction;
    if (call === null || reply === null || transport === 'udp') return;
    const loss = tcp.of(seen.pair);
    const began = call.began === null ? seen.time : secondsOf(call.began);
    const seconds = Math.max(seen.replyTime - began, 0);
    if (loss.packets.count > 0 && wasHit(seen, began)) {
      loss.hit.add(seen);
      loss.hitSeconds += seconds;
      if (loss.hitFrames.length < MAX_LISTED_FRAMES) loss.hitFrames.push(call.frame);
    } else {
      loss.spared++;
      loss.sparedSeconds += seconds;
    }
  });

  watch.irregular((seen) => {
    const { transport, reply, repeats, duplicateReplies } = seen.transaction;
    const again = repeats?.findLast((repeat) => repeat.isCall);
    if (transport !== 'udp' || reply === null || !again) return;
    const loss = udp.of(seen.pair);
    loss.evidence.add(seen).citePacket(again);
    loss.waited += Math.max(secondsOf(again) - seen.time, 0);
    if (duplicateReplies > 0) loss.answeredTwice++;
  });

  return () => [...tcp.flatMap(tcpDraft), ...udp.flatMap(udpDraft)];
};
