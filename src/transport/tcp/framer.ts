import type { Receiver } from '../../net/connection.ts';
import type { Segment } from '../../net/packet.ts';
import type { Loss } from '../../xdr/message-bytes.ts';
import { GuessedRun } from '../guess.ts';
import { type Message, wholeMessage } from '../message.ts';
import { MessageBuilder } from '../message-builder.ts';
import type { MessageSink } from '../message-sink.ts';
import { judgeHeader, LONGEST_GUESSED_MESSAGE, NOT_RPC, REPLY, SHORTEST_MESSAGE, TYPE_AT } from '../message-start.ts';
import { type ByteStream, RecordFinder, type Tail } from './record-finder.ts';
import { FRAGMENT_LENGTH, findRecord, judgeRecord, MAX_FRAGMENT_BYTES } from './record-search.ts';
import { findUnmarked, unmarkedMessage } from './unmarked-record.ts';

/**
 * Is offered each segment that begins where no record is known to. True if it has taken the segment, and with it the
 * rest of the stream.
 */
export type Handover = (segment: Segment) => boolean;

/** Cuts a byte stream into RPC messages. Where it has no framing, its finder looks for some. */
export class Framer implements Receiver {
  readonly finder: RecordFinder;
  private searching = true;
  /** Position in the flow of the next byte. */
  private position = 0;
  private record: MessageBuilder | null = null;
  /** The current record began with a segment. */
  private aligned = false;
  private mark = 0;
  private markBytes = 0;
  private fragmentLeft = 0;
  private run: GuessedRun | null = null;
  /** A position already found to hold no record, which the search must not offer again. */
  private refusedAt = -1;
  /** Where the latest lost bytes end. */
  private lostUpTo = -1;
  private readonly stream: ByteStream;
  private readonly sink: MessageSink;
  private readonly handover: Handover | null;

  constructor(stream: ByteStream, sink: MessageSink, handover: Handover | null = null) {
    this.stream = stream;
    this.sink = sink;
    this.handover = handover;
    this.finder = new RecordFinder(stream, sink);
  }

  data(segment: Segment, from: number): void {
    const count = segment.end - from;
    if (this.record !== null && count <= this.unwanted && segment.frame >= this.record.message.frame) {
      this.passOver(count, segment);
      return;
    }
    this.position = this.stream.position;
    while (this.finder.undecided > 0) {
      const tail = this.finder.resume(segment, from, this.stream.sawSyn && this.position === this.finder.undecided);
      if (tail !== null) this.beginInTail(tail);
      else if (this.finder.undecided > 0) return;
    }
    this.consume(segment, from);
  }

  get unwanted(): number {
    const { record } = this;
    if (record === null || this.markBytes < 4) return 0;
    const bytes = Math.min(this.fragmentLeft - 1, record.unwanted);
    return bytes > 0 && !this.mayHideRecords(record) ? bytes : 0;
  }

  passOver(count: number, segment: Segment): void {
    this.record?.passOver(count, segment);
    this.fragmentLeft -= count;
  }

  truncated(count: number, segment: Segment): void {
    this.lose(count, 'truncated', segment);
  }

  gap(count: number): void {
    this.lose(count, 'gap', null);
  }

  interrupt(): void {
    this.settleTail(false);
    if (this.record !== null && this.markBytes === 4) {
      this.record.lose(this.fragmentLeft, 'gap');
      this.fragmentLeft = 0;
    }
    this.abandon('gap');
  }

  private consume(segment: Segment, from: number): void {
    for (let at = from; at < segment.end; ) {
      const before = at;
      if (this.searching) at = this.search(segment, at);
      else if (this.record === null) at = this.beginRecord(segment, at, at === segment.start);
      else at = this.continueRecord(this.record, segment, at);
      this.position += at - before;
    }
  }

  private search(segment: Segment, from: number): number {
    if (from === segment.start && this.handover?.(segment)) return segment.end;
    if (from === segment.start && this.position === this.lostUpTo) {
      const at = findUnmarked(segment, this.sink);
      if (at >= 0) return this.takeUnmarked(segment, at);
    }
    const isRefused = this.position === this.refusedAt;
    const at = this.finder.find(segment, from, isRefused, this.stream.sawSyn && this.position === 0);
    if (at < segment.end) this.beginRun(segment, at === segment.start, this.position + at - from);
    return at;
  }

  private takeUnmarked(segment: Segment, at: number): number {
    const message = unmarkedMessage(segment, at, this.sink);
    const end = message.end;
    message.streamStart = this.position;
    this.sink.tap?.fragment(this.position, this.position + at - segment.start, null, true);
    this.aligned = true;
    this.run = new GuessedRun(true, segment.frame);
    this.emit(
      message,
      this.position + end - segment.start + (end === segment.end ? segment.missing : 0),
      message.endSeen,
    );
    this.run = null;
    if (end < segment.end || segment.missing > 0) return end;
    // Its last bytes may yet turn out to begin the next record.
    return findRecord(segment.block, at + SHORTEST_MESSAGE, segment.end);
  }

  private beginRun(segment: Segment, aligned: boolean, position: number): void {
    this.searching = false;
    this.run = this.stream.sawSyn && position === 0 ? null : new GuessedRun(aligned, segment.frame);
  }

  /** A record begins in bytes that the finder kept, which end at the current position. */
  private beginInTail({ segment, aligned }: Tail): void {
    this.position -= segment.end - segment.start;
    this.beginRun(segment, aligned, this.position);
    const at = this.beginRecord(segment, segment.start, aligned);
    this.position += at - segment.start;
    this.consume(segment, at);
  }

  private settleTail(wasTruncated: boolean): void {
    this.position = this.stream.position;
    while (this.finder.undecided > 0) {
      const tail = this.finder.giveUp(wasTruncated);
      if (tail !== null) this.beginInTail(tail);
    }
  }

  /** The usual case, a whole record in one segment, is handed on where it lies. */
  private beginRecord(segment: Segment, at: number, aligned: boolean): number {
    const { view } = segment.block;
    if (this.run?.confirmed) this.run = null;
    this.aligned = aligned;
    if (at + 4 + SHORTEST_MESSAGE <= segment.end) {
      const mark = view.getInt32(at);
      const length = mark & FRAGMENT_LENGTH;
      const isWhole = mark < 0 && length <= segment.end - at - 4;
      const needsChecking = this.run !== null || !isWhole;
      if (
        length >= SHORTEST_MESSAGE &&
        (view.getUint32(at + 8) > REPLY || (needsChecking && !this.mayBegin(segment, at)))
      ) {
        this.loseFraming();
        this.refusedAt = this.position;
        return at;
      }
      if (isWhole && length >= SHORTEST_MESSAGE) {
        const end = at + 4 + length;
        const message = wholeMessage(segment, at + 4, end);
        message.streamStart = this.position;
        this.emit(message, this.position + 4 + length, end === segment.end && segment.missing === 0);
        return end;
      }
    }
    this.record = new MessageBuilder(this.sink);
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

  private continueRecord(record: MessageBuilder, segment: Segment, from: number): number {
    let at = from;
    for (; this.markBytes < 4 && at < segment.end; this.markBytes++) {
      this.mark = (this.mark << 8) | (segment.block.bytes[at++] as number);
      this.fragmentLeft = this.mark & FRAGMENT_LENGTH;
    }
    if (this.markBytes < 4) {
      record.touch(segment);
      return at;
    }
    const isZeros = at > from && this.mark === 0 && record.kept === 0 && ++record.emptyFragments > 1;
    if (isZeros || this.fragmentLeft > (this.run === null ? MAX_FRAGMENT_BYTES : LONGEST_GUESSED_MESSAGE)) {
      this.loseFraming();
      return at;
    }
    if (at > from)
      this.sink.tap?.fragment(record.message.streamStart, this.position + at - from, this.mark, this.run !== null);
    const hadType = record.kept >= SHORTEST_MESSAGE;
    // The xid of a found record is taken first, since it decides whether the rest is searched.
    const wanted = hadType || this.run === null ? this.fragmentLeft : Math.min(this.fragmentLeft, SHORTEST_MESSAGE);
    const to = Math.min(segment.end, at + wanted);
    if (hadType && this.mayHideRecords(record)) {
      const rival = this.finder.findRival(segment, at, to, this.run?.aligned !== true);
      if (rival < to) {
        this.loseFraming();
        return rival;
      }
    }
    record.touch(segment);
    record.append(segment, at, to);
    if (!hadType && record.message.word(TYPE_AT) > REPLY) {
      this.loseFraming();
      return at;
    }
    this.passFragment(record, to - at, this.position + to - from, to === segment.end && segment.missing === 0);
    return to;
  }

  /** A found record may be file data, and a length above any transfer size may be corrupt. */
  private mayHideRecords(record: MessageBuilder): boolean {
    if ((this.mark & FRAGMENT_LENGTH) > LONGEST_GUESSED_MESSAGE) return true;
    return this.run !== null && !this.run.confirmed && !this.sink.expects(record.message.word(0) | 0);
  }

  private passFragment(record: MessageBuilder, count: number, position: number, endsSegment: boolean): void {
    this.fragmentLeft -= count;
    if (this.fragmentLeft > 0) return;
    this.markBytes = 0;
    if (this.mark >= 0) return;
    this.record = null;
    const message = record.finish();
    if (record.kept >= SHORTEST_MESSAGE) this.emit(message, position, endsSegment);
    else if (message.cut === null) this.loseFraming();
  }

  private emit(message: Message, streamEnd: number, endsSegment: boolean): void {
    message.streamEnd = streamEnd;
    if (this.run !== null) this.addToRun(this.run, message, endsSegment);
    this.sink.message(message);
  }

  private addToRun(current: GuessedRun, message: Message, endsSegment: boolean): void {
    const { aligned } = this;
    const xid = message.word(0) | 0;
    let run = current;
    if (aligned && run.isReplacedBy(xid)) {
      run.replaced = true;
      run = this.run = new GuessedRun(true, message.frame);
    }
    run.add(xid, message.size, aligned, endsSegment);
    message.guess = { run, aligned, fillsSegments: aligned && endsSegment, currentXid: null };
  }

  private lose(count: number, loss: Loss, segment: Segment | null): void {
    this.settleTail(segment !== null);
    this.lostUpTo = this.stream.position + count;
    let left = count;
    const { record } = this;
    if (record !== null && this.markBytes === 4) {
      const inside = Math.min(left, this.fragmentLeft);
      if (segment !== null) record.touch(segment);
      record.lose(inside, loss);
      left -= inside;
      this.position += inside;
      this.passFragment(record, inside, this.position, left === 0);
    }
    if (left > 0) this.abandon(loss);
  }

  /** The next record mark is gone: what there is of the current record is handed on, and the search begins. */
  private abandon(loss: Loss): void {
    const { record } = this;
    this.record = null;
    this.searching = true;
    const message = record?.finish();
    if (message && message.end - message.start >= SHORTEST_MESSAGE && message.word(TYPE_AT) <= REPLY) {
      if (this.markBytes < 4 || this.mark >= 0 || this.fragmentLeft > 0) {
        message.cut ??= loss;
        message.endSeen = false;
      }
      this.emit(message, this.position, false);
    }
    this.run = null;
  }

  /** A mark or header is not what it must be. */
  private loseFraming(): void {
    if (this.run !== null && !this.run.confirmed) this.run.disproved = true;
    this.abandon('gap');
  }
}
