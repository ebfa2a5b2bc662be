import { nanosBetween } from '../capture/frame.ts';
import type { Flow } from '../net/connection.ts';
import type { Channel } from './channel.ts';
import type { Exchange } from './exchange.ts';
import { ExchangeTable, Slot } from './exchange-table.ts';
import type { Framer, MessageSink } from './framer.ts';
import { FLAVOR_AT, PROCEDURE_AT, PROGRAM_AT, TYPE_AT, VERSION_AT, wrappingOf } from './header.ts';
import type { Message } from './message.ts';
import { isReplyAcknowledged, LATE_CALL_PATIENCE_NS, OrderWindow } from './order-window.ts';
import { RecentExchanges } from './recent-exchanges.ts';
import { AUTH_TLS, CALL } from './rpc-types.ts';

/** Clients that all use one xid must not make a look-up slow. */
const MAX_CHAIN_FOR_CALL = 64;
const MAX_CHAIN_FOR_REPLY = 4096;
const MAX_REPEATS_KEPT = 64;
/** After this long, only a reconnect or a session's slot shows that an identical call is the same one. */
const RETRANSMISSION_PATIENCE_NS = 300e9;
/** No RPC client sends again this soon. */
const SNIFFER_ECHO_NS = 20e6;
const WELL_KNOWN_PORTS: readonly number[] = [111, 2049];

/** Whether two calls with one xid ask for the same thing; `certainly` if they can be nothing but one call. */
export type Likeness = 'different' | 'alike' | 'certainly';

/** What the matcher needs from the layer that knows the programs. */
export interface ExchangeHandler<Item extends Exchange> {
  create(): Item;
  compareCalls(exchange: Item, again: Message): Likeness;
  /** See DataProbe. `head` is the exchange's call or reply so far. */
  probeData(exchange: Item, head: Message): number;
  framerOf(flow: Flow): Framer;
  heldFrom(): number;
  /** Both messages are there. Called in the order in which that happens. */
  answered(exchange: Item): void;
  /** Called once for each exchange, in the order of the calls. */
  deliver(exchange: Item): void;
}

/** Pairs calls with replies by xid, folds retransmissions into their first copy, and drops what only looked like RPC. */
export class Matcher<Item extends Exchange> implements MessageSink {
  readonly window: OrderWindow<Item> = new OrderWindow((slot) => this.release(slot));
  /** Found records that nothing bore out. */
  unconfirmed = 0;
  /** Datagrams that the sniffer wrote twice. */
  echoes = 0;
  /** Copies that came after their transaction had been delivered. */
  lateRepeats = 0;
  private readonly table = new ExchangeTable<Item>();
  private readonly recent = new RecentExchanges();
  private readonly handler: ExchangeHandler<Item>;

  constructor(handler: ExchangeHandler<Item>) {
    this.handler = handler;
  }

  message(framer: Framer, message: Message): void {
    const key = message.block.view.getInt32(message.start);
    if (message.word(TYPE_AT) === CALL) this.call(framer, key, message);
    else this.reply(framer, key, message);
    this.window.advance(message, this.handler.heldFrom());
  }

  probeData(framer: Framer, head: Message): number {
    const key = head.word(0) | 0;
    const isCall = head.word(TYPE_AT) === CALL;
    const known = isCall ? null : this.findCall(framer.flow, key)?.exchange;
    if (known) return this.handler.probeData(known, head);
    const exchange = isCall ? this.open(framer.channel, key) : this.open(this.channelAnswered(framer), key);
    if (isCall) this.setCall(exchange, head);
    else this.inheritProgram(exchange);
    return this.handler.probeData(exchange, head);
  }

  expects(framer: Framer, key: number): boolean {
    if (framer.channel.isFamiliar(key) || this.channelAnswered(framer).isFamiliar(key)) return true;
    return this.findCall(framer.flow, key) !== null;
  }

  private channelAnswered(framer: Framer): Channel {
    framer.peer ??= this.handler.framerOf(framer.flow.reverse);
    return framer.peer.channel;
  }

  private open(channel: Channel, key: number): Item {
    const exchange = this.handler.create();
    exchange.key = key;
    exchange.channel = channel;
    return exchange;
  }

  private setCall(exchange: Item, call: Message): void {
    exchange.call = call;
    exchange.programNumber = call.word(PROGRAM_AT);
    exchange.versionNumber = call.word(VERSION_AT);
    exchange.procedureNumber = call.word(PROCEDURE_AT);
    exchange.wrapping = wrappingOf(call);
  }

  /** Without its call's header, an exchange is taken to be like the others on its connection. */
  private inheritProgram(exchange: Item): void {
    const channel = exchange.channel as Channel;
    if (exchange.programNumber < 0) exchange.programNumber = channel.program;
    if (exchange.versionNumber < 0 && exchange.programNumber === channel.program)
      exchange.versionNumber = channel.version;
    if (exchange.call === null) exchange.wrapping = channel.wrapping;
  }

  private call(framer: Framer, key: number, message: Message): void {
    const { channel, flow } = framer;
    let slot = this.table.first(key, flow.source);
    for (let steps = 0; slot !== null && steps < MAX_CHAIN_FOR_CALL; slot = slot.next, steps++) {
      const { exchange } = slot;
      if (exchange.key !== key) continue;
      if (exchange.call === null) {
        if (!answers(exchange.replyFlow as Flow, flow)) continue;
        if (nanosBetween(exchange.reply as Message, message) > LATE_CALL_PATIENCE_NS) continue;
        exchange.channel = channel;
        this.setCall(exchange, message);
        this.pair(slot, message);
        return;
      }
      if (this.isRepeatOf(exchange, flow, message)) {
        this.noteRepeat(exchange, flow, message, true);
        return;
      }
    }
    if (this.recent.repeats(flow, key, message, true)) {
      this.lateRepeats++;
      return;
    }
    const exchange = this.open(channel, key);
    this.setCall(exchange, message);
    if (message.run === null) this.believe(exchange);
    this.enqueue(exchange, flow, message);
  }

  private reply(framer: Framer, key: number, message: Message): void {
    const { flow } = framer;
    const channel = this.channelAnswered(framer);
    channel.lastReplyFrame = message.frame;
    const slot = this.findCall(flow, key);
    if (slot !== null && slot.exchange.reply === null) {
      slot.exchange.reply = message;
      slot.exchange.replyFlow = flow;
      this.pair(slot, message);
    } else if (slot !== null && isSameAnswer(slot.exchange, message)) {
      this.noteRepeat(slot.exchange, flow, message, false);
    } else if (this.recent.repeats(channel.flow, key, message, false)) {
      this.lateRepeats++;
    } else {
      const exchange = this.open(channel, key);
      exchange.reply = message;
      exchange.replyFlow = flow;
      this.enqueue(exchange, channel.flow, message);
    }
  }

  private enqueue(exchange: Item, callFlow: Flow, message: Message): void {
    const slot = new Slot(exchange, message.frame);
    this.table.add(slot, callFlow.source);
    this.window.add(slot, message);
  }

  /** The newest exchange that a reply with this xid, coming this way, belongs to. */
  private findCall(replyFlow: Flow, key: number): Slot<Item> | null {
    let slot = this.table.first(key, replyFlow.destination);
    let fromOtherAddress: Slot<Item> | null = null;
    for (let steps = 0; slot !== null && steps < MAX_CHAIN_FOR_REPLY; slot = slot.next, steps++) {
      const { exchange } = slot;
      if (exchange.key !== key) continue;
      const { flow } = exchange.channel as Channel;
      if (flow.reverse === replyFlow || wasRepeatedOn(exchange, replyFlow.reverse)) return slot;
      if (exchange.reply === null && answers(replyFlow, flow)) fromOtherAddress ??= slot;
    }
    return fromOtherAddress;
  }

  private pair(slot: Slot<Item>, message: Message): void {
    const { exchange } = slot;
    const { call, reply } = exchange;
    if (call?.run) call.run.confirmed = true;
    if (reply?.run) reply.run.confirmed = true;
    this.believe(exchange);
    this.inheritProgram(exchange);
    this.handler.answered(exchange);
    this.window.complete(slot, message);
  }

  private believe(exchange: Item): void {
    const channel = exchange.channel as Channel;
    channel.trustXid(exchange.key);
    channel.flow.connection.carriesRpc = true;
    if (exchange.versionNumber < 0) return;
    if (exchange.procedureNumber === 0 && exchange.call?.word(FLAVOR_AT) === AUTH_TLS) channel.offeredTls = true;
    // NFSACL shares NFS's connection, and NULL says little of what follows.
    if (exchange.procedureNumber > 0 || channel.program < 0) {
      channel.program = exchange.programNumber;
      channel.version = exchange.versionNumber;
      channel.wrapping = exchange.wrapping === 'context' ? 'none' : exchange.wrapping;
    }
  }

  private isRepeatOf(exchange: Item, flow: Flow, again: Message): boolean {
    const first = (exchange.channel as Channel).flow;
    const isSameFlow = first === flow || wasRepeatedOn(exchange, flow);
    if (!isSameFlow && !mayBeReconnect(exchange, first, flow)) return false;
    const verdict = this.handler.compareCalls(exchange, again);
    if (verdict === 'different') return false;
    const isRecent =
      nanosBetween(exchange.repeats?.at(-1) ?? (exchange.call as Message), again) < RETRANSMISSION_PATIENCE_NS;
    return (
      isRecent ||
      (exchange.reply === null && (verdict === 'certainly' || (!isSameFlow && exchange.procedureNumber > 0)))
    );
  }

  private noteRepeat(exchange: Item, flow: Flow, message: Message, isCall: boolean): void {
    const first = (isCall ? exchange.call : exchange.reply) as Message;
    const previous = exchange.repeats?.findLast((repeat) => repeat.isCall === isCall) ?? first;
    const isSamePacket = flow.connection.transport === 'udp' && previous.identification === message.identification;
    if (isSamePacket && Math.abs(nanosBetween(previous, message)) < SNIFFER_ECHO_NS) {
      this.echoes++;
      return;
    }
    if (isCall && exchange.reply === null && first.cut !== null && message.cut === null) first.takeBytesOf(message);
    if (isCall) exchange.retransmissions++;
    else exchange.duplicateReplies++;
    exchange.repeats ??= [];
    if (exchange.repeats.length === MAX_REPEATS_KEPT) exchange.repeats.splice(MAX_REPEATS_KEPT / 2, 1);
    const { frame, seconds, nanos, streamStart, streamEnd, identification } = message;
    const firstFrame = message.began?.frame ?? frame;
    exchange.repeats.push({ isCall, flow, frame, seconds, nanos, firstFrame, streamStart, streamEnd, identification });
  }

  private release(slot: Slot<Item>): void {
    this.table.remove(slot);
    const { exchange } = slot;
    const { call, reply } = exchange;
    const channel = exchange.channel as Channel;
    if (call === null || reply === null) {
      if (!isCredible(exchange, (call ?? reply) as Message)) {
        this.unconfirmed++;
        return;
      }
      channel.flow.connection.carriesRpc = true;
      this.inheritProgram(exchange);
    } else if (channel.flow.connection.transport === 'udp' || exchange.retransmissions > exchange.duplicateReplies) {
      this.recent.remember((exchange.replyFlow as Flow).reverse, exchange.key, call, reply);
    }
    this.handler.deliver(exchange);
  }
}

/** Over UDP a server with several addresses may answer from another one. */
function answers(replyFlow: Flow, callFlow: Flow): boolean {
  if (replyFlow.reverse === callFlow) return true;
  const isUdp = replyFlow.connection.transport === 'udp' && callFlow.connection.transport === 'udp';
  return isUdp && replyFlow.destination.equals(callFlow.source);
}

function wasRepeatedOn(exchange: Exchange, flow: Flow): boolean {
  return exchange.repeats?.some((repeat) => repeat.isCall && repeat.flow === flow) ?? false;
}

/** Without its call, a second reply is a duplicate only if it is of the same size as the first. */
function isSameAnswer(exchange: Exchange, again: Message): boolean {
  const last = exchange.repeats?.at(-1) ?? (exchange.reply as Message);
  if (nanosBetween(last, again) > RETRANSMISSION_PATIENCE_NS) return false;
  return exchange.call !== null || exchange.reply?.size === again.size;
}

/** Whether `flow` could be the caller's new connection, on which it asks again for a reply that it never got. */
function mayBeReconnect(exchange: Exchange, first: Flow, flow: Flow): boolean {
  if (first.connection.transport !== 'tcp' || flow.connection.transport !== 'tcp') return false;
  if (!first.source.sameHost(flow.source) || !first.destination.equals(flow.destination)) return false;
  if (isReplyAcknowledged(exchange)) return false;
  // Separate programs on one host often probe with NULL and the same xid.
  return exchange.procedureNumber > 0 || (first.connection.closed && exchange.reply === null);
}

/** Whether a message without a partner is real, and not file data or another protocol that looks like RPC. */
function isCredible(exchange: Exchange, message: Message): boolean {
  const { run } = message;
  const channel = exchange.channel as Channel;
  if (run === null || channel.isFamiliar(exchange.key)) return true;
  const { connection, destination } = channel.flow;
  const isKnownService = channel.program >= 0 || WELL_KNOWN_PORTS.includes(destination.port);
  if (connection.transport === 'udp') return isKnownService;
  if (run.refuted) return false;
  if (exchange.call === null) {
    // Once calls are known here, a real reply has an xid like theirs or lies among replies that were paired.
    if (channel.program >= 0) return run.aligned && run.confirmed;
    return run.length > 2 || (isKnownService && run.aligned);
  }
  // Real calls get replies, unless the server is silent or its side was not captured.
  return run.aligned || channel.lastReplyFrame < run.firstFrame;
}
