import { nanosBetween } from '../capture/frame.ts';
import type { Flow, Receiver, TransportEventKind } from './connection.ts';
import type { Moment, Segment } from './packet.ts';
import { sequenceDistance } from './tcp-header.ts';

/** Out-of-order data kept for one direction. */
export const MAX_HELD_BYTES: number = 16 * 1024 * 1024;
const MAX_HELD_SEGMENTS = 32768;
/** Once the peer has acknowledged a hole no retransmission will fill it, so far less is kept. */
const MAX_HELD_BEHIND_ACKNOWLEDGED_HOLE = 2 * 1024 * 1024;
const MAX_EARLY_ACKS = 256;
const MAX_HELD_AT_START = 256 * 1024;
/** A sniffer may write an ACK before its data, or swap packets; this is how long we wait for that. */
const GRACE_NS = 200e6;
const GRACE_FRAMES = 16;
/** The wait for a quiet connection's earlier bytes, and for acknowledged bytes that nothing has followed. */
const LONG_GRACE_NS = 2e9;
/** With no acknowledgements to go by, a hole is waited for through several retransmission timeouts. */
const BLIND_PATIENCE_NS = 5e9;
/** Sequence numbers further off than any window belong to another stream. */
const MAX_AHEAD = 256 * 1024 * 1024;
const MAX_BEHIND = 64 * 1024 * 1024;
/** Without timestamps, a hole filled sooner than this was reordering and not loss. */
const REORDERING_NS = 3e6;

/** What a stream needs from the reassembler that owns it. */
export interface StreamHost {
  /** Streams that hold data back or wait for acknowledged bytes. */
  readonly waiting: Set<TcpStream>;
  heldBytes: number;
  receiverOf(flow: Flow): Receiver;
  report(kind: TransportEventKind, flow: Flow, at: Moment, bytes: number, delayNs: number | null): void;
}

/** A moment, and the file in which it was seen. */
interface Sighting extends Moment {
  readonly source: number;
}

interface Held {
  readonly sequence: number;
  readonly clock: number;
  readonly segment: Segment;
}

interface EarlyAck {
  position: number;
  readonly at: Moment;
}

function lengthOf(segment: Segment): number {
  return segment.end - segment.start + segment.missing;
}

function sightingOf({ frame, seconds, nanos, source }: Sighting): Sighting {
  return { frame, seconds, nanos, source };
}

function isOverdue(since: Moment, now: Moment, patience: number): boolean {
  return Math.abs(nanosBetween(since, now)) > patience && now.frame - since.frame > GRACE_FRAMES;
}

/** Orders one direction of a TCP connection, and decides when missing bytes will not come. */
export class TcpStream {
  readonly flow: Flow;
  sawFin = false;
  zeroWindow = false;
  firstSyn: Sighting | null = null;
  /** The alias under which its packets are seen first; null for the connection's own addresses. */
  leadingAlias: object | null = null;
  /** The file that had the latest bytes first. */
  private source = 0;
  /** When the latest bytes came; null before the first. */
  private latest: { seconds: number; nanos: number } | null = null;
  /** The file of the latest acknowledgement. */
  private ackSource = 0;
  /** False until a SYN, or the first few segments of a connection joined late, fix where the stream starts. */
  private started = false;
  private next = 0;
  private finSequence = 0;
  /** Segments ahead of `next`, in order of sequence number. */
  private held: Held[] = [];
  private heldBytes = 0;
  /** The frame since which data has been held back. */
  private heldSince: Moment | null = null;
  /** Acknowledgements beyond `next`, oldest first, each with when it came. */
  private earlyAcks: EarlyAck[] = [];
  private ackBeforeStart: { readonly sequence: number; readonly at: Sighting } | null = null;
  private readonly host: StreamHost;

  constructor(flow: Flow, host: StreamHost) {
    this.flow = flow;
    this.host = host;
  }

  /** The earliest frame whose bytes may still be delivered. */
  get oldestHeldFrame(): number {
    return this.heldSince?.frame ?? Number.POSITIVE_INFINITY;
  }

  /** Whether a SYN with this sequence number could be this stream's own. */
  acceptsSyn(sequence: number): boolean {
    if (this.started) return sequenceDistance(this.flow.baseSequence, sequence + 1) === 0;
    const first = this.held[0];
    return !first || sequenceDistance(sequence + 1, first.sequence) >>> 0 < MAX_HELD_BYTES;
  }

  /** Whether data with this sequence number could continue the stream. */
  isNear(sequence: number): boolean {
    const distance = sequenceDistance(this.started ? this.next : (this.held[0]?.sequence ?? sequence), sequence);
    return distance < MAX_AHEAD && distance > -MAX_BEHIND;
  }

  /** How far a sequence number lies from where the stream is; null if nothing has shown where that is. */
  distanceTo(sequence: number): number | null {
    const place = this.started ? this.next : (this.held[0]?.sequence ?? this.ackBeforeStart?.sequence);
    return place === undefined ? null : sequenceDistance(place, sequence);
  }

  /** Gives what is held back to `twin`, which has turned out to be the same stream. */
  handOver(twin: TcpStream): void {
    this.count(-this.heldBytes);
    this.heldSince = null;
    this.earlyAcks = [];
    for (const { sequence, clock, segment } of this.held.splice(0)) twin.segment(sequence, clock, segment, null);
  }

  /** Whether data with this sequence number is new and in order. */
  isNext(sequence: number): boolean {
    return this.started && sequence === this.next && this.heldSince === null;
  }

  isOtherSniffersSyn(syn: Segment): boolean {
    return this.firstSyn !== null && this.firstSyn.source !== syn.source;
  }

  syn(sequence: number, at: Sighting): void {
    if (this.started) return;
    this.firstSyn = sightingOf(at);
    this.source = at.source;
    this.flow.sawSyn = true;
    this.startAt((sequence + 1) | 0);
  }

  fin(sequence: number): void {
    this.sawFin = true;
    this.finSequence = sequence;
    if (sequence === this.next) this.interruptIfDrained();
  }

  reset(): void {
    if (!this.started && this.heldSince) this.startAtFirstHeld();
    this.interruptIfDrained();
  }

  /** The sender has stopped, so a record that it left unfinished is handed on now, before it is sent again. */
  private interruptIfDrained(): void {
    if (this.heldSince === null) this.flow.receiver?.interrupt();
  }

  /** `resentAfterNs` is the time since a segment with this sequence number was last seen, if one was. */
  segment(sequence: number, clock: number, segment: Segment, resentAfterNs: number | null): void {
    if (this.isNext(sequence)) {
      this.deliver(segment, 0);
      return;
    }
    if (!this.isNear(sequence)) this.restart(segment);
    const length = lengthOf(segment);
    const ahead = sequenceDistance(this.next, sequence);
    if (!this.started || ahead > 0) {
      if (resentAfterNs !== null && length > 1) this.noteCopy(segment, length, resentAfterNs);
      else if (!this.started && this.heldSince === null) this.source = segment.source;
      this.hold(sequence, clock, segment);
      return;
    }
    // A keep-alive or a window probe repeats one byte.
    if (ahead < 0 && length > 1) {
      this.noteCopy(segment, Math.min(length, -ahead), resentAfterNs);
    } else if (ahead === 0) {
      this.noteFilledHole(clock, segment);
    }
    if (length > -ahead) this.deliver(segment, -ahead);
    this.drain();
    if (this.sawFin && this.next === this.finSequence) this.interruptIfDrained();
  }

  /** Hands on a segment whose bytes, but for the first `skip`, are the next. */
  deliver(segment: Segment, skip: number): void {
    const { flow } = this;
    const receiver = flow.receiver ?? this.host.receiverOf(flow);
    const captured = segment.end - segment.start;
    this.noteArrival(segment);
    if (skip < captured) {
      receiver.data(segment, segment.start + skip);
      this.advance(captured - skip);
    }
    if (segment.missing > 0) {
      const count = Math.min(segment.missing, captured + segment.missing - skip);
      flow.lostBytes = true;
      receiver.truncated(count, segment);
      this.advance(count);
    }
  }

  /** The next `count` bytes, which the receiver does not want, came in segments that ended with this one. */
  passOver(count: number, segment: Segment): void {
    this.noteArrival(segment);
    this.flow.receiver?.passOver?.(count, segment);
    this.advance(count);
  }

  /** The peer has received everything before `sequence`. */
  acknowledge(sequence: number, at: Sighting): void {
    this.ackSource = at.source;
    if (!this.started) {
      this.flow.firstAcknowledged ??= sequence;
      this.ackBeforeStart = { sequence, at: sightingOf(at) };
      return;
    }
    const ahead = sequenceDistance(this.next, sequence);
    const { flow } = this;
    if (ahead >= MAX_AHEAD || flow.position + ahead <= flow.acknowledged) return;
    flow.acknowledged = flow.position + ahead;
    // One past the end acknowledges a FIN, captured or not.
    if (ahead <= 1 && (ahead <= 0 || this.held.length === 0)) return;
    const last = this.earlyAcks.at(-1);
    const isFull = this.earlyAcks.length >= MAX_EARLY_ACKS;
    if (last && (isFull || Math.abs(nanosBetween(last.at, at)) < GRACE_NS / 8)) last.position = flow.acknowledged;
    else this.earlyAcks.push({ position: flow.acknowledged, at: sightingOf(at) });
    this.host.waiting.add(this);
  }

  /** Gives up on whatever has been waited for long enough at `now`. */
  review(now: Moment): void {
    if (!this.started && this.heldSince) {
      const isQuiet = Math.abs(nanosBetween(this.heldSince, now)) > LONG_GRACE_NS;
      if (isQuiet || isOverdue(this.heldSince, now, GRACE_NS)) this.startWherePeerWaits();
    }
    for (let ack = this.earlyAcks[0]; ack; ack = this.earlyAcks[0]) {
      if (ack.position <= this.flow.position) this.earlyAcks.shift();
      else if (this.held[0] && this.isHoleLost(ack.at, now)) this.skipHoleBefore(ack);
      else if (!this.held[0] && this.isTailLost(ack.at, now))
        this.skipTo(ack.position, (this.earlyAcks.shift() as EarlyAck).at);
      else break;
    }
    const { wasReset } = this.flow.connection;
    if (this.started && (wasReset || this.flow.reverse.packets === 0)) {
      const patience = wasReset ? GRACE_NS : BLIND_PATIENCE_NS;
      while (this.held[0] && isOverdue(this.held[0].segment, now, patience)) this.skipHole();
      if (wasReset) this.interruptIfDrained();
    }
    if (this.heldSince === null && this.earlyAcks.length === 0) this.host.waiting.delete(this);
  }

  /** Stops waiting for bytes that the peer already has; with `all`, for any bytes. */
  flush(all: boolean): void {
    if (!this.started && this.heldSince) this.startAtFirstHeld();
    for (const ack of this.earlyAcks.splice(0)) this.skipTo(ack.position, ack.at);
    while (all && this.held.length > 0) this.skipHole();
    if (this.heldSince === null) this.host.waiting.delete(this);
  }

  close(): void {
    this.flush(true);
    this.flow.receiver?.interrupt();
  }

  private startAt(sequence: number): void {
    this.started = true;
    this.next = sequence;
    this.flow.baseSequence = (sequence - this.flow.position) | 0;
    this.drain();
    if (this.ackBeforeStart) this.acknowledge(this.ackBeforeStart.sequence, this.ackBeforeStart.at);
    this.ackBeforeStart = null;
  }

  private startAtFirstHeld(): void {
    this.startAt((this.held[0] as Held).sequence);
  }

  /** If the peer still lacks earlier bytes, they are about to be sent again. */
  private startWherePeerWaits(): void {
    const { sequence, segment } = this.held[0] as Held;
    const ack = this.ackBeforeStart;
    const lacking = ack === null || ack.at.frame < segment.frame ? 0 : sequenceDistance(ack.sequence, sequence);
    const isSameClock = this.ackSource === segment.source;
    this.startAt(isSameClock && lacking > 0 && lacking < MAX_HELD_BYTES ? (sequence - lacking) | 0 : sequence);
  }

  /** Whether acknowledged bytes, with data held behind them, will no longer turn up. */
  private isHoleLost(ackedAt: Moment, now: Moment): boolean {
    return isOverdue(ackedAt, now, GRACE_NS) && isOverdue((this.held[0] as Held).segment, now, GRACE_NS);
  }

  /** The same for bytes that nothing has followed. An ACK from another file may be early by that file's clock. */
  private isTailLost(ackedAt: Moment, now: Moment): boolean {
    return this.ackSource === this.source && isOverdue(ackedAt, now, LONG_GRACE_NS);
  }

  private skipHoleBefore({ position, at }: EarlyAck): void {
    const hole = sequenceDistance(this.next, (this.held[0] as Held).sequence);
    this.skip(Math.min(hole, position - this.flow.position), at);
  }

  private restart(at: Moment): void {
    this.close();
    this.started = false;
    this.flow.sawSyn = false;
    this.firstSyn = null;
    this.sawFin = false;
    this.host.report('gap', this.flow, at, 0, null);
  }

  private noteArrival({ source, seconds, nanos }: Segment): void {
    this.source = source;
    this.latest ??= { seconds: 0, nanos: 0 };
    this.latest.seconds = seconds;
    this.latest.nanos = nanos;
  }

  private advance(count: number): void {
    this.flow.position += count;
    this.next = (this.next + count) | 0;
  }

  /** Bytes that we have already are a second sniffer's copy if they come from another file. */
  private noteCopy(segment: Segment, bytes: number, ageNs: number | null): void {
    if (segment.source === this.source) this.host.report('retransmission', this.flow, segment, bytes, ageNs);
    else this.host.report('duplicate', this.flow, segment, bytes, null);
  }

  /** A segment that fills a hole was sent again if it is younger than the data behind the hole. */
  private noteFilledHole(clock: number, segment: Segment): void {
    const behind = this.held[0];
    if (!behind || this.flow.acknowledged > this.flow.position) return;
    const delay = nanosBetween(behind.segment, segment);
    const hasClocks = clock !== 0 && behind.clock !== 0;
    if (hasClocks ? sequenceDistance(behind.clock, clock) > 0 : delay > REORDERING_NS) {
      this.host.report('retransmission', this.flow, segment, lengthOf(segment), Math.max(delay, 0));
    }
  }

  private hold(sequence: number, clock: number, segment: Segment): void {
    const { held } = this;
    let low = 0;
    for (let high = held.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (sequenceDistance((held[middle] as Held).sequence, sequence) >= 0) low = middle + 1;
      else high = middle;
    }
    const before = held[low - 1];
    if (before && sequenceDistance(before.sequence, sequence) + lengthOf(segment) <= lengthOf(before.segment)) return;
    held.splice(low, 0, { sequence, clock, segment: segment.keep() });
    this.count(segment.end - segment.start);
    this.heldSince ??= sightingOf(segment);
    this.host.waiting.add(this);
    if (!this.started && (this.heldBytes > MAX_HELD_AT_START || held.length > MAX_HELD_SEGMENTS))
      this.startAtFirstHeld();
    while (this.isOverLimit()) this.skipHole();
  }

  private isOverLimit(): boolean {
    const isAcknowledged = this.flow.acknowledged > this.flow.position;
    const limit = isAcknowledged ? MAX_HELD_BEHIND_ACKNOWLEDGED_HOLE : MAX_HELD_BYTES;
    return this.heldBytes > limit || this.held.length > MAX_HELD_SEGMENTS;
  }

  private count(bytes: number): void {
    this.heldBytes += bytes;
    this.host.heldBytes += bytes;
  }

  private drain(): void {
    const { held } = this;
    for (let first = held[0]; first; first = held[0]) {
      const overlap = sequenceDistance(first.sequence, this.next);
      if (overlap < 0) break;
      held.shift();
      this.count(first.segment.start - first.segment.end);
      if (overlap < lengthOf(first.segment)) this.deliver(first.segment, overlap);
      this.heldSince = held[0]?.segment ?? null;
    }
  }

  private skipHole(): void {
    const first = this.held[0] as Held;
    this.skip(sequenceDistance(this.next, first.sequence), first.segment);
  }

  /** Declares lost every byte before `position` that is not held. */
  private skipTo(position: number, at: Moment): void {
    for (let left = position - this.flow.position; left > 0; left = position - this.flow.position) {
      const first = this.held[0];
      if (first) {
        this.skip(Math.min(left, sequenceDistance(this.next, first.sequence)), at);
        continue;
      }
      const count = this.sawFin ? Math.min(left, sequenceDistance(this.next, this.finSequence)) : left;
      if (count > 1) this.skip(count, at);
      return;
    }
  }

  private skip(count: number, at: Moment): void {
    this.flow.lostBytes = true;
    this.host.receiverOf(this.flow).gap(count);
    this.advance(count);
    const before = this.latest ?? this.firstSyn;
    this.host.report('gap', this.flow, at, count, before && Math.max(nanosBetween(before, at), 0));
    this.drain();
  }
}
