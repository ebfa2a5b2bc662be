import type { Flow } from '../net/connection.ts';
import type { Message } from '../transport/message.ts';
import { MAX_UNFINISHED_BYTES, type MessageBudget } from '../transport/message-builder.ts';
import type { MessageSink } from '../transport/message-sink.ts';
import { isNearXid } from '../transport/xid.ts';
import { type Channel, Channels } from './channel.ts';
import { ChannelSink, type SharedSink } from './channel-sink.ts';
import type { Exchange } from './exchange.ts';
import { ExchangeTable } from './exchange-table.ts';
import type { Gss } from './gss/gss.ts';
import { FLAVOR_AT, TYPE_AT, wrappingOfReply } from './header.ts';
import { isDisproved, isLikelyReal, isRealAlone, mayPair, noteGuess } from './look-alikes.ts';
import { isTooLateForCall, OrderWindow } from './order-window.ts';
import { inheritProgram, noteProgram, setCall } from './program-numbers.ts';
import { RecentExchanges } from './recent-exchanges.ts';
import {
  addRepeat,
  isRepeatOf,
  isSameAnswer,
  isSniffersEcho,
  type Likeness,
  mayAnswer,
  mayBeRepeatedOn,
} from './repeats.ts';
import { CALL, RPCSEC_GSS } from './rpc-types.ts';
import { Slot } from './slot.ts';

/** Clients that all use one xid must not make a look-up slow. */
const MAX_CHAIN_FOR_CALL = 64;
const MAX_COMPARISONS = 4;

/** What the matcher needs from the layer that knows the programs. */
export interface ExchangeHandler<Item extends Exchange> {
  readonly keepsData: boolean;
  create(): Item;
  compareCalls(exchange: Item, again: Message): Likeness;
  /** See DataProbe. `head` is the exchange's call or reply so far. */
  probeData(exchange: Item, head: Message): number;
  /** See MessageSink. */
  placeOfChunk(exchange: Item, reply: Message, from: number): number;
  heldFrom(): number;
  /** Both messages are there. Called in the order in which that happens. */
  answered(exchange: Item): void;
  /** Called once for each exchange, in the order of the calls. */
  deliver(exchange: Item): void;
  /** A further copy of a message, whether or not it is kept. The exchange is null if it has been delivered. */
  repeated?(exchange: Item | null, copy: Message): void;
}

/** Pairs calls with replies by xid, folds retransmissions into their first copy, and drops what only looked like RPC. */
export class Matcher<Item extends Exchange> implements SharedSink {
  readonly channels: Channels = new Channels();
  readonly window: OrderWindow<Item> = new OrderWindow((slot) => this.release(slot));
  readonly budget: MessageBudget = { bytesLeft: MAX_UNFINISHED_BYTES, sampleBytesLeft: 0 };
  /** Found records that nothing bore out. */
  unconfirmed = 0;
  /** Datagrams that the sniffer wrote twice. */
  echoes = 0;
  /** Copies that came after their transaction had been delivered. */
  lateRepeats = 0;
  private readonly table = new ExchangeTable<Item>();
  private readonly recent = new RecentExchanges();
  private readonly handler: ExchangeHandler<Item>;
  private readonly gss: Gss;

  constructor(handler: ExchangeHandler<Item>, gss: Gss) {
    this.gss = gss;
    this.handler = handler;
  }

  get keepsData(): boolean {
    return this.handler.keepsData;
  }

  /** Where a transport hands up the messages that travel on `flow`. */
  sinkFor(flow: Flow): MessageSink {
    return new ChannelSink(this, this.channels.of(flow));
  }

  message(via: Channel, message: Message): void {
    const key = message.block.view.getInt32(message.start);
    if (message.word(TYPE_AT) === CALL) this.call(via, key, message);
    else this.reply(via, key, message);
    this.window.advance(message, this.handler.heldFrom());
  }

  probeData(via: Channel, head: Message): number {
    const exchange = this.exchangeOfHead(via, head);
    head.mustBeWhole = this.gss.needsWhole(exchange.wrapping);
    return head.mustBeWhole ? 0 : this.handler.probeData(exchange, head);
  }

  placeOfChunk(via: Channel, reply: Message, from: number): number {
    return this.handler.placeOfChunk(this.exchangeOfHead(via, reply), reply, from);
  }

  expects(via: Channel, key: number): boolean {
    if (isNearXid(via.currentXid, key) || isNearXid(via.opposite.currentXid, key)) return true;
    const call = this.table.findCall(via.flow, key)?.exchange.call;
    return !!call && !isDisproved(call);
  }

  private exchangeOfHead(via: Channel, head: Message): Item {
    const key = head.word(0) | 0;
    const isCall = head.word(TYPE_AT) === CALL;
    const known = isCall ? null : this.table.findCall(via.flow, key)?.exchange;
    if (known) return known;
    const exchange = isCall ? this.open(via, key) : this.open(via.opposite, key);
    if (isCall) {
      setCall(exchange, head);
    } else {
      inheritProgram(exchange);
      // Privacy cannot be told from integrity until the end, and the rest would be thrown away for it.
      exchange.wrapping = wrappingOfReply(head, 'integrity', true);
    }
    return exchange;
  }

  private openCall(channel: Channel, call: Message): void {
    this.gss.call(call, channel.flow, (head) => this.handler.probeData(this.exchangeOfHead(channel, head), head));
  }

  private openReply(exchange: Item, reply: Message | null): void {
    if (reply === null || (exchange.wrapping === 'none' && !exchange.call?.protection)) return;
    this.gss.reply(exchange, reply, (head) => this.handler.probeData(exchange, head));
  }

  /** Whether the exchange would be delivered as it stands. */
  isReal(exchange: Item): boolean {
    if (exchange.call !== null && exchange.reply !== null) return true;
    return isRealAlone(exchange);
  }

  private open(channel: Channel, key: number): Item {
    const exchange = this.handler.create();
    exchange.key = key;
    exchange.channel = channel;
    return exchange;
  }

  private call(channel: Channel, key: number, message: Message): void {
    const { flow } = channel;
    if (message.word(FLAVOR_AT) === RPCSEC_GSS) this.openCall(channel, message);
    if (message.guess !== null) noteGuess(message.guess, channel, key);
    const slot = this.table.first(key, flow.source);
    if (slot !== null && this.joinEarlier(slot, channel, key, message)) return;
    if (this.recent.repeats(flow, key, message, true)) {
      this.lateRepeats++;
      this.handler.repeated?.(null, message);
      return;
    }
    channel.lastCallFrame = message.frame;
    const exchange = this.open(channel, key);
    setCall(exchange, message);
    if (message.guess === null) this.believe(exchange);
    this.enqueue(exchange, flow, message);
  }

  /** True if the call is a copy of a known one, or belongs to a reply that came before it, or both. */
  private joinEarlier(newest: Slot<Item>, channel: Channel, key: number, call: Message): boolean {
    let answer: Slot<Item> | null = null;
    let repeated: Slot<Item> | null = null;
    let comparisons = 0;
    let slot: Slot<Item> | null = newest;
    for (let steps = 0; slot !== null && steps < MAX_CHAIN_FOR_CALL; slot = slot.next, steps++) {
      const { exchange } = slot;
      if (exchange.key !== key) continue;
      if (exchange.call === null) {
        if (answer === null && isEarlyReplyTo(call, channel, exchange)) answer = slot;
      } else if (repeated === null && comparisons < MAX_COMPARISONS && mayBeRepeatedOn(exchange, channel, call)) {
        if (exchange.reply === null && isDisproved(exchange.call)) continue;
        comparisons++;
        if (isRepeatOf(exchange, channel.flow, call, this.handler.compareCalls(exchange, call))) repeated = slot;
      }
    }
    if (repeated !== null) {
      this.noteRepeat(repeated, channel.flow, call, true);
      if (answer !== null) this.moveReply(answer, repeated);
    } else if (answer !== null) {
      answer.exchange.channel = channel;
      setCall(answer.exchange, call);
      this.pair(answer, call);
    }
    return repeated !== null || answer !== null;
  }

  /** A reply that stood alone has turned out to answer a copy of the call in `to`. */
  private moveReply(from: Slot<Item>, to: Slot<Item>): void {
    this.table.remove(from);
    this.window.remove(from);
    const [reply, flow] = [from.exchange.reply as Message, from.exchange.replyFlow as Flow];
    if (to.exchange.reply === null) this.setReply(to, flow, reply);
    else this.noteRepeat(to, flow, reply, false);
  }

  private setReply(slot: Slot<Item>, flow: Flow, reply: Message): void {
    slot.exchange.reply = reply;
    slot.exchange.replyFlow = flow;
    this.pair(slot, reply);
  }

  private reply(via: Channel, key: number, message: Message): void {
    const { flow } = via;
    const channel = via.opposite;
    channel.lastReplyFrame = message.frame;
    const slot = this.table.findCall(flow, key);
    if (slot !== null && slot.exchange.reply === null && mayPair(slot.exchange.call as Message, message, channel)) {
      this.setReply(slot, flow, message);
    } else if (slot !== null && isSameAnswer(slot.exchange, message)) {
      this.noteRepeat(slot, flow, message, false);
    } else if (this.recent.repeats(channel.flow, key, message, false)) {
      this.handler.repeated?.(null, message);
      if (isLikelyReal(message)) this.lateRepeats++;
      else this.unconfirmed++;
    } else {
      if (message.guess === null) channel.trustXid(key);
      else noteGuess(message.guess, channel, key);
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

  private pair(slot: Slot<Item>, message: Message): void {
    const { exchange } = slot;
    const { call, reply } = exchange;
    if (call?.guess) call.guess.run.pairedXid ??= exchange.key;
    if (reply?.guess) reply.guess.run.pairedXid ??= exchange.key;
    this.believe(exchange);
    inheritProgram(exchange);
    this.openReply(exchange, reply);
    this.handler.answered(exchange);
    this.window.complete(slot, message);
  }

  private believe(exchange: Item): void {
    const channel = exchange.channel as Channel;
    channel.trustXid(exchange.key);
    channel.flow.connection.carriesRpc = true;
    noteProgram(exchange);
  }

  private noteRepeat(slot: Slot<Item>, flow: Flow, message: Message, isCall: boolean): void {
    const { exchange } = slot;
    this.handler.repeated?.(exchange, message);
    // A capture of this same traffic, being copied, repeats what has been answered.
    if (exchange.reply !== null && !isLikelyReal(message)) this.unconfirmed++;
    else if (isSniffersEcho(exchange, flow, message, isCall)) this.echoes++;
    else this.keepCopy(slot, flow, message, isCall);
  }

  private keepCopy(slot: Slot<Item>, flow: Flow, copy: Message, isCall: boolean): void {
    const { exchange } = slot;
    const first = (isCall ? exchange.call : exchange.reply) as Message;
    if (!isCall) this.openReply(exchange, copy);
    else if (copy.protection !== null) this.gss.repeat(exchange, copy);
    const firstFlow = isCall ? (exchange.channel as Channel).flow : (exchange.replyFlow as Flow);
    if (copy.frame >= first.frame || flow === firstFlow) {
      if (addRepeat(exchange, flow, copy, isCall).message !== null) this.window.grow(slot, copy);
      return;
    }
    // The original waited behind a hole in its connection, while its copy on the next one went ahead.
    copy.isolate();
    if (isCall) {
      exchange.call = copy;
      exchange.channel = this.channels.of(flow);
      this.window.moveUp(slot, copy.frame);
    } else {
      exchange.reply = copy;
      exchange.replyFlow = flow;
    }
    this.window.grow(slot, copy);
    addRepeat(exchange, firstFlow, first, isCall);
    if (exchange.call !== null && exchange.reply !== null) this.handler.answered(exchange);
  }

  private release(slot: Slot<Item>): void {
    this.table.remove(slot);
    const { exchange } = slot;
    const { call, reply } = exchange;
    const { flow } = exchange.channel as Channel;
    if (call !== null && reply !== null) {
      const mayComeAgain = flow.connection.isConnectionless || exchange.retransmissions > exchange.duplicateReplies;
      this.recent.remember((exchange.replyFlow as Flow).reverse, exchange.key, mayComeAgain ? call : null, reply);
    } else if (this.isReal(exchange)) {
      flow.connection.carriesRpc = true;
      // With one direction only nothing pairs, and a callback's reply is known by the calls beside it.
      if ((exchange.channel as Channel).program < 0) noteProgram(exchange);
      inheritProgram(exchange);
      this.openReply(exchange, reply);
    } else {
      this.unconfirmed++;
      return;
    }
    this.handler.deliver(exchange);
  }
}

function isEarlyReplyTo(call: Message, channel: Channel, lone: Exchange): boolean {
  const reply = lone.reply as Message;
  if (!mayAnswer(lone.replyFlow as Flow, channel.flow, call) || isTooLateForCall(lone, call)) return false;
  return !isDisproved(reply) && mayPair(call, reply, channel);
}
