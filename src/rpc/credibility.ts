// Tells real messages from file data, or other protocols, that only look like RPC.
import { nanosBetween } from '../capture/frame.ts';
import type { Channel } from './channel.ts';
import type { Exchange } from './exchange.ts';
import type { Message } from './message.ts';
import type { Doubt } from './tentative-run.ts';
import { isNearXid, xidDistance } from './xid.ts';

const WELL_KNOWN_PORTS: readonly number[] = [111, 2049];
/** A doubtful reply that was captured this long before a call is not its answer. */
const REORDERING_NS = 1e6;
/** Chance makes a record or two in a row, and no more. */
const CHANCE_RECORDS = 2;

export function isRefuted({ doubt }: Message): boolean {
  return doubt?.run.refuted === true;
}

/** Whether it is certain, or lies where file data seldom does. */
export function isFirm({ doubt }: Message): boolean {
  return doubt === null || (!doubt.run.refuted && (doubt.aligned || doubt.run.aligned || doubt.run.confirmed));
}

/** A firm partner redeems a refuted message, but two doubtful ones may both come from a capture being copied. */
export function mayPair(call: Message, reply: Message, channel: Channel): boolean {
  if (!isFirm(reply) && channel.firstXid !== null && nanosBetween(reply, call) > REORDERING_NS) return false;
  return (!isRefuted(call) || isFirm(reply)) && (!isRefuted(reply) || isFirm(call));
}

function isKnownService({ program, flow }: Channel): boolean {
  return program >= 0 || WELL_KNOWN_PORTS.includes(flow.destination.port);
}

/** Whether an exchange that has only one message is real. `opposite` has the calls of the other direction. */
export function isCredible(exchange: Exchange, opposite: Channel): boolean {
  const { doubt } = (exchange.call ?? exchange.reply) as Message;
  if (doubt === null) return true;
  const { run, anchor } = doubt;
  const { key } = exchange;
  const channel = exchange.channel as Channel;
  const { flow } = channel;
  const isCall = exchange.call !== null;
  if (flow.connection.transport === 'udp') return isKnownService(channel) || isNearXid(anchor, key);
  if (run.refuted || (!isCall && flow.isIntact)) return false;
  if (channel.isErratic) return run.confirmed || run.landed || run.aligned || run.records > CHANCE_RECORDS;
  if ([anchor, run.pairedXid, channel.firstXid].some((known) => isNearXid(known, key))) {
    // A copy of this mount's own traffic has older xids, and no reply where no reply was lost.
    const isStale = isCall && anchor !== null && xidDistance(anchor, key) < 0;
    return !isStale || doubt.aligned || run.aligned || !flow.reverse.isIntact;
  }
  if (run.superseded) return false;
  const hasOtherXids = anchor !== null || channel.firstXid !== null || opposite.firstXid !== null;
  if (!hasOtherXids) return isCredibleAlone(channel, doubt, isCall);
  return (
    doubt.fillsSegments || (run.aligned && run.pairedXid === null && !run.anchored && run.records > CHANCE_RECORDS)
  );
}

/** For a connection on which nothing else is known. */
function isCredibleAlone(channel: Channel, { run, aligned }: Doubt, isCall: boolean): boolean {
  if (run.outlasted) return true;
  // RPC does not begin in the middle of a stream that was captured whole.
  const isIntact = (isCall ? channel.flow : channel.flow.reverse).isIntact;
  if (!run.aligned && (isIntact || !(run.landed || aligned))) return false;
  if (!isCall) return run.records > CHANCE_RECORDS || isKnownService(channel);
  // Real calls get replies, unless the server is silent or its side was not captured.
  return run.aligned || aligned || channel.lastReplyFrame < run.firstFrame;
}
