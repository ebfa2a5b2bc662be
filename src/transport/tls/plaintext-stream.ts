import { Block, EMPTY_BLOCK } from '../../capture/block.ts';
import type { Connection, Flow } from '../../net/connection.ts';
import { Segment } from '../../net/packet.ts';
import type { Loss } from '../../xdr/message-bytes.ts';
import type { Message } from '../message.ts';
import { diverted, type MessageSink } from '../message-sink.ts';
import { Framer } from '../tcp/framer.ts';
import type { TlsRecord } from './record-reader.ts';

/** More records than the largest message has. */
const MAX_RECORDS_KEPT = 4096;

interface Origin extends Pick<TlsRecord, 'start' | 'end' | 'first'> {
  /** The position in the plaintext after the record. */
  readonly plainEnd: number;
}

/**
 * The bytes inside one direction's records, cut into messages as any stream is. A receiver can use a record only once
 * it is whole, so a message has the time of the frame that completed its last record, and the place of its records.
 */
export class PlaintextStream {
  position = 0;
  /** Position 0 is the first byte that was sent under TLS. */
  readonly sawSyn: boolean;
  readonly connection: Connection;
  private readonly framer: Framer;
  private readonly segment = new Segment();
  /** The records in which a message that is still to come may begin. */
  private readonly origins: Origin[] = [];

  constructor(flow: Flow, sink: MessageSink, isFromStart: boolean) {
    this.connection = flow.connection;
    this.sawSyn = isFromStart;
    this.framer = new Framer(
      this,
      diverted(sink, (message) => sink.message(this.placed(message))),
    );
  }

  /** `data` is the record's content, with anything in its holes. */
  write(record: TlsRecord, data: Buffer): void {
    const { segment, origins } = this;
    const { start, end, first, last } = record;
    if (origins.length === MAX_RECORDS_KEPT) origins.splice(1, MAX_RECORDS_KEPT / 2);
    origins.push({ start, end, first, plainEnd: this.position + data.length });
    segment.block = new Block(data);
    segment.frame = last.frame;
    segment.seconds = last.seconds;
    segment.nanos = last.nanos;
    // Where the record's end was not captured, neither was the time at which it became whole.
    const lastHole = record.holes.at(-1);
    segment.timed = last.timed && !(lastHole?.loss === 'gap' && lastHole.to === record.length);
    let at = 0;
    for (const hole of record.holes) {
      const [from, to] = [Math.min(hole.from, data.length), Math.min(hole.to, data.length)];
      this.pass(at, from, hole.loss === 'truncated' ? to - from : 0);
      this.lose(to - from, hole.loss);
      at = to;
    }
    this.pass(at, data.length, 0);
    // An idle connection must not keep its last record.
    segment.block = EMPTY_BLOCK;
  }

  /** `count` bytes were in records that could not be read. */
  skip(count: number, loss: Loss): void {
    this.segment.timed = false;
    this.lose(count, loss);
  }

  /** What follows does not continue what came before. */
  interrupt(): void {
    this.framer.interrupt();
  }

  private pass(from: number, to: number, missing: number): void {
    if (from === to) return;
    const { segment } = this;
    segment.start = from;
    segment.end = to;
    segment.missing = missing;
    this.framer.data(segment, from);
    this.position += to - from;
  }

  private lose(count: number, loss: Loss): void {
    if (count === 0) return;
    if (loss === 'truncated') this.framer.truncated(count, this.segment);
    else this.framer.gap(count);
    this.position += count;
  }

  private placed(message: Message): Message {
    const { origins } = this;
    while (origins.length > 1 && (origins[0] as Origin).plainEnd <= message.streamStart) origins.shift();
    const { start, first } = origins[0] as Origin;
    const last = origins.find(({ plainEnd }) => plainEnd >= message.streamEnd) ?? (origins.at(-1) as Origin);
    message.streamStart = start;
    message.streamEnd = last.end;
    if (first.frame < (message.began ?? message).frame) message.began = first;
    return message;
  }
}
