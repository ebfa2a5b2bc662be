import { Block } from '../capture/block.ts';
import type { Flow, Receiver } from '../net/connection.ts';
import { type Packet, Segment } from '../net/packet.ts';
import type { Loss } from '../xdr/message-bytes.ts';
import { Channel } from './channel.ts';
import { judgeHeader, LIKE_RPC, MAYBE_RPC, NOT_RPC, TYPE_AT } from './header.ts';
import { Message, type TentativeRun } from './message.ts';
import { type DataProbe, RecordBuilder } from './record-builder.ts';
import {
  FRAGMENT_LENGTH,
  findRecord,
  isFollowedByRecord,
  isRecordAt,
  judgedXid,
  judgeRecord,
  MAX_FRAGMENT_BYTES,
  SEARCH_SPAN,
} from './record-search.ts';
import { REPLY } from './rpc-types.ts';

/** A stream that has shown no RPC in this many bytes is searched only where its segments begin. */
const THOROUGH_SEARCH_BYTES = 4 * 1024 * 1024;
/** The xid and the message type. */
const SHORTEST_MESSAGE = 8;

export interface MessageSink {
  message(framer: Framer, message: Message): void;
  /** See DataProbe. */
  probeData(framer: Framer, head: Message): number;
  /** Whether a record with this xid is to be expected on the framer's connection. */
  expects(framer: Framer, xid: number): boolean;
}

/** Cuts one direction of a connection into RPC messages, and finds the records again when it loses them. */
export class Framer implements Receiver {
  readonly flow: Flow;
  /** For the calls that travel this way. */
  readonly channel: Channel;
  /** The framer of the other direction, once it has been needed. */
  peer: Framer | null = null;
  /** Captured bytes that were no part of any record. */
  skippedBytes = 0;
  /** Segments that begin like a TLS record. */
  tlsSegments = 0;
  private searching = true;
  /** Position in the flow of the next byte. */
  private position = 0;
  private record: RecordBuilder | null = null;
  private mark = 0;
  private markBytes = 0;
  private fragmentLeft = 0;
  private run: TentativeRun | null = null;
  /** While searching: the last few bytes, if a record may begin in them. */
  private undecided: Segment | null = null;
  private undecidedIsAligned = false;
  /** A position already found to hold no record, which the search must not offer again. */
  private refusedAt = -1;
  private readonly sink: MessageSink;
  private probe: DataProbe | null = null;

  constructor(flow: Flow, sink: MessageSink) {
    this.flow = flow;
    this.channel = new Channel(flow);
    this.sink = sink;
  }

  data(segment: Segment, from: number): void {
    this.position = this.flow.position;
    if (this.undecided !== null) this.resumeSearch(this.undecided, segment, from);
    else this.consume(segment, from, true);
  }

  truncated(count: number, segment: Segment): void {
    this.lose(count, 'truncated', segment);
  }

  gap(count: number): void {
    this.lose(count, 'gap', null);
  }

  interrupt(): void {
    this.position = this.flow.position;
    if (this.record !== null && this.markBytes === 4) this.record.lose(this.fragmentLeft, 'gap');
    this.abandon('gap');
    this.dropUndecided();
  }

  datagram(packet: Packet): void {
    const captured = packet.end - packet.start;
    const verdict = judgeHeader(packet.block.view, packet.start, captured);
    if (verdict === NOT_RPC || captured < SHORTEST_MESSAGE || (verdict === MAYBE_RPC && packet.missing === 0)) return;
    const message = this.wholeMessage(packet, packet.start, packet.end);
    message.size += packet.missing;
    if (packet.missing > 0 || packet.lostTail) message.cut = packet.lostFragments ? 'gap' : 'truncated';
    message.endSeen = !packet.lostTail;
    message.began = packet.began;
    message.identification = packet.identification;
    // A reply's header is mostly zeros, which many other datagrams have too.
    if (verdict === MAYBE_RPC || message.word(TYPE_AT) === REPLY) {
      message.run = { refuted: false, confirmed: false, aligned: true, firstFrame: packet.frame, length: 1 };
    }
    this.sink.message(this, message);
  }

  private consume(segment: Segment, from: number, isAligned: boolean): void {
    for (let at = from; at < segment.end; ) {
      const before = at;
      if (this.searching) at = this.search(segment, at, isAligned && at === from);
      else if (this.record === null) at = this.beginRecord(segment, at);
      else at = this.continueRecord(this.record, segment, at);
      this.position += at - before;
    }
  }

  private wholeMessage(segment: Segment, start: number, end: number): Message {
    const message = new Message();
    message.block = segment.block;
    message.start = start;
    message.end = end;
    message.size = end - start;
    message.stamp(segment);
    return message;
  }

  /** The usual case, a whole record in one segment, is handed on where it lies. */
  private beginRecord(segment: Segment, at: number): number {
    const { view } = segment.block;
    if (this.run?.confirmed) this.run = null;
    if (at + 4 + SHORTEST_MESSAGE <= segment.end) {
      const mark = view.getInt32(at);
      const length = mark & FRAGMENT_LENGTH;
      const isDoubtful = this.run !== null || mark >= 0 || length > segment.end - at - 4;
      if (
        length >= SHORTEST_MESSAGE &&
        (view.getUint32(at + 8) > REPLY || (isDoubtful && !this.mayBegin(segment, at)))
      ) {
        this.loseFraming();
        this.refusedAt = this.position;
        return at;
      }
      if (mark < 0 && length >= SHORTEST_MESSAGE && length <= segment.end - at - 4) {
        const message = this.wholeMessage(segment, at + 4, at + 4 + length);
        message.streamStart = this.position;
        this.emit(message, this.position + 4 + length);
        return at + 4 + length;
      }
    }
    this.probe ??= (head) => this.sink.probeData(this, head);
    this.record = new RecordBuilder(this.probe);
    this.record.message.streamStart = this.position;
    this.markBytes = 0;
    return at;
  }

  private mayBegin(segment: Segment, at: number): boolean {
    const { block, end } = segment;
    if (this.run !== null) return judgeRecord(block, at, end) !== NOT_RPC;
    const length = block.view.getInt32(at) & FRAGMENT_LENGTH;
    return judgeHeader(block.view, at + 4, Math.min(length, end - at - 4, 16)) !== NOT_RPC;
  }

  private continueRecord(record: RecordBuilder, segment: Segment, from: number): number {
    let at = from;
    for (; this.markBytes < 4 && at < segment.end; this.markBytes++) {
      this.mark = (this.mark << 8) | (segment.block.bytes[at++] as number);
      this.fragmentLeft = this.mark & FRAGMENT_LENGTH;
    }
    if (
      this.markBytes === 4 &&
      at > from &&
      (this.fragmentLeft > MAX_FRAGMENT_BYTES || (this.mark === 0 && record.kept === 0))
    ) {
      this.loseFraming();
      return at;
    }
    const to = this.markBytes < 4 ? at : Math.min(segment.end, at + this.fragmentLeft);
    if (this.run !== null && !this.run.confirmed && record.kept >= SHORTEST_MESSAGE) {
      const rival = this.findExpectedRecord(record, segment, at, to);
      if (rival < to) {
        this.loseFraming();
        return rival;
      }
    }
    const hadType = record.kept >= SHORTEST_MESSAGE;
    record.touch(segment);
    if (this.markBytes < 4) return at;
    record.append(segment, at, to);
    if (!hadType && record.message.word(TYPE_AT) > REPLY) {
      this.loseFraming();
      return at;
    }
    this.passFragment(record, to - at, this.position + to - from);
    return to;
  }

  /** A found record may be file data whose length would swallow real ones, so the search goes on inside it. */
  private findExpectedRecord(record: RecordBuilder, segment: Segment, from: number, to: number): number {
    if (this.sink.expects(this, record.message.word(0) | 0)) return to;
    const { block, end } = segment;
    for (let at = findRecord(block, from, end); at < to; at = findRecord(block, at + 1, end)) {
      if (!isRecordAt(block, at, end)) continue;
      const fillsSegment = at === segment.start && block.view.getInt32(at) === ((end - at - 4) | ~FRAGMENT_LENGTH);
      if (fillsSegment || this.sink.expects(this, judgedXid())) return at;
    }
    return to;
  }

  private passFragment(record: RecordBuilder, count: number, position: number): void {
    this.fragmentLeft -= count;
    if (this.fragmentLeft > 0) return;
    this.markBytes = 0;
    if (this.mark >= 0) return;
    this.record = null;
    if (record.kept >= SHORTEST_MESSAGE) this.emit(record.finish(), position);
    else if (record.message.cut === null) this.loseFraming();
  }

  private emit(message: Message, streamEnd: number): void {
    message.streamEnd = streamEnd;
    message.run = this.run;
    if (this.run !== null) this.run.length++;
    this.sink.message(this, message);
  }

  private lose(count: number, loss: Loss, segment: Segment | null): void {
    this.position = this.flow.position;
    if (segment !== null) this.acceptCutHeader();
    this.dropUndecided();
    let left = count;
    const { record } = this;
    if (record !== null && this.markBytes === 4) {
      const inside = Math.min(left, this.fragmentLeft);
      if (segment !== null) record.touch(segment);
      record.lose(inside, loss);
      left -= inside;
      this.position += inside;
      this.passFragment(record, inside, this.position);
    }
    if (left > 0) this.abandon(loss);
  }

  /** The next record mark is gone: what there is of the current record is handed on, and the search begins. */
  private abandon(loss: Loss): void {
    const { record } = this;
    this.record = null;
    this.searching = true;
    if (record !== null && record.kept >= SHORTEST_MESSAGE) {
      if (this.markBytes < 4 || this.mark >= 0) {
        record.message.cut ??= loss;
        record.message.endSeen = false;
      }
      this.emit(record.finish(), this.position);
    }
    this.run = null;
  }

  /** A mark or header is not what it must be. */
  private loseFraming(): void {
    if (this.run !== null && !this.run.confirmed) {
      this.run.refuted = true;
      this.record = null;
    }
    if (this.record !== null && this.record.message.word(TYPE_AT) > REPLY) this.record = null;
    this.abandon('gap');
  }

  private search(segment: Segment, from: number, isAligned: boolean): number {
    const { block, end } = segment;
    if (
      isAligned &&
      from + 3 <= end &&
      block.bytes[from + 1] === 3 &&
      ((block.bytes[from] as number) & 0xfc) === 0x14
    ) {
      this.tlsSegments++;
    }
    const isThorough = this.flow.connection.carriesRpc || this.skippedBytes < THOROUGH_SEARCH_BYTES;
    let at = this.position === this.refusedAt ? from + 1 : from;
    for (; at < end; at++) {
      if (isThorough) at = findRecord(block, at, end);
      else if (at > from) at = end;
      if (at === end) break;
      const verdict = judgeRecord(block, at, end);
      if (verdict === MAYBE_RPC) {
        this.keepUndecided(segment, at, isAligned && at === from);
        this.skippedBytes += at - from;
        return end;
      }
      if (verdict !== LIKE_RPC) continue;
      const opensConnection = this.flow.sawSyn && this.position + at - from === 0;
      if (opensConnection || this.sink.expects(this, judgedXid()) || isFollowedByRecord(block, at, end)) {
        this.beginRun(segment, isAligned && at === from, opensConnection);
        break;
      }
    }
    this.skippedBytes += at - from;
    return at;
  }

  private beginRun(segment: Segment, aligned: boolean, isCertain: boolean): void {
    this.searching = false;
    this.run = isCertain ? null : { refuted: false, confirmed: false, aligned, firstFrame: segment.frame, length: 0 };
  }

  private keepUndecided(segment: Segment, at: number, isAligned: boolean): void {
    const tail = new Segment();
    tail.assign(segment);
    tail.start = at;
    this.undecided = tail.keep();
    this.undecidedIsAligned = isAligned;
  }

  private dropUndecided(): void {
    if (this.undecided !== null) this.skippedBytes += this.undecided.end - this.undecided.start;
    this.undecided = null;
  }

  /** With a short snap length, the start of a header is all that a segment has. */
  private acceptCutHeader(): void {
    const head = this.undecided;
    if (head === null || !this.undecidedIsAligned || head.end - head.start < 4 + SHORTEST_MESSAGE) return;
    this.undecided = null;
    this.position -= head.end - head.start;
    this.beginRun(head, true, this.flow.sawSyn && this.position === 0);
    this.consume(head, head.start, false);
  }

  /** Judges the undecided bytes again, now with the start of the next segment behind them. */
  private resumeSearch(head: Segment, segment: Segment, from: number): void {
    const headLength = head.end - head.start;
    const next = segment.block.bytes.subarray(from, Math.min(segment.end, from + SEARCH_SPAN + 1));
    const joined = new Block(Buffer.concat([head.block.bytes.subarray(head.start, head.end), next]));
    const { length } = joined.bytes;
    const at = findRecord(joined, 0, length);
    const isAligned = at === 0 && this.undecidedIsAligned;
    this.undecided = null;
    this.skippedBytes += Math.min(at, headLength);
    if (at >= headLength) {
      this.consume(segment, from, true);
    } else if (isRecordAt(joined, at, length)) {
      this.position -= headLength - at;
      this.beginRun(head, isAligned, this.flow.sawSyn && this.position === 0);
      this.consume(head, head.start + at, false);
      this.consume(segment, from, false);
    } else {
      head.block = joined;
      head.end = length;
      this.keepUndecided(head, at, isAligned);
    }
  }
}
