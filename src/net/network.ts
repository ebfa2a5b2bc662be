import type { FrameSink } from '../capture/capture.ts';
import { Frame, nanosBetween } from '../capture/frame.ts';
import type { FrameRun, RunTaker } from '../capture/frame-run.ts';
import {
  Connection,
  type Flow,
  flowKey,
  type Receiver,
  type TransportEvent,
  type TransportEventKind,
} from './connection.ts';
import { ConnectionTable } from './connection-table.ts';
import { FrameDecoder, type PacketSink } from './frame-decoder.ts';
import { BULK_BYTES, HeaderPrediction, type Pattern } from './header-prediction.ts';
import { IP_TCP, type Moment, type Packet } from './packet.ts';
import { HEADERS_CUT } from './protocol-names.ts';
import { DUPLICATE, RESENT, RecentSegments } from './recent-segments.ts';
import { type TableEntry, TcpEntry } from './table-entry.ts';
import { ACK, FIN, RST, SYN, TcpHeader } from './tcp-header.ts';
import type { StreamHost, TcpStream } from './tcp-stream.ts';
import { TcpTiming } from './timing/tcp-timing.ts';
import { Twins } from './twins.ts';
import { readUdpHeader, UdpFlows } from './udp-flows.ts';

/** Out-of-order data kept for all connections together. */
const MAX_TOTAL_HELD_BYTES = 64 * 1024 * 1024;
const REVIEW_EVERY_FRAMES = 16;
/** A SYN with the old sequence number is a copy this soon after the first, or this soon in another sniffer's file. */
const SAME_SYN_NS = 2e9;
const CLOCK_DIFFERENCE_NS = 60e9;
const ROCE_V2_PORT = 4791;
const NOTHING_HELD = Number.POSITIVE_INFINITY;

export interface NetworkListener {
  createReceiver(flow: Flow): Receiver;
  datagram(flow: Flow, packet: Packet): void;
  /** See PacketSink. */
  rdma(packet: Packet): void;
  transportEvent(event: TransportEvent): void;
  /** The connection has left the table, and nothing more will be delivered for it. */
  connectionEnded(connection: Connection): void;
}

/** Hears of every TCP segment, copies included, before its bytes are delivered. */
export interface SegmentTap {
  /** `packet` spans the payload. */
  segment(flow: Flow, header: TcpHeader, packet: Packet): void;
  /** `twin` has turned out to be `flow` under other addresses. */
  merged(flow: Flow, twin: Flow): void;
}

/** Turns frames into ordered TCP bytes and UDP datagrams, a receiver for each direction. */
export class Network implements FrameSink, RunTaker, PacketSink, StreamHost {
  readonly decoder: FrameDecoder = new FrameDecoder(this);
  readonly waiting: Set<TcpStream> = new Set();
  heldBytes = 0;
  /** Frames from this one on may still be held back. */
  oldestHeldFrame: number = NOTHING_HELD;
  connections = 0;
  runWanted = 0;
  /** True gives each TCP flow its `timing`. */
  isTiming = false;
  /** With timing, gets each TCP segment that only acknowledges. */
  onBareAck: ((flow: Flow, at: Moment) => void) | undefined;
  /** The flow of the TCP segment being read, or last read; null if that was a sniffer's duplicate. */
  protected tcpFlow: Flow | null = null;
  protected segmentTap: SegmentTap | null = null;
  /** False makes every packet go through `packet`. */
  protected readonly predictsHeaders: boolean = true;
  private readonly tcp = new ConnectionTable<TcpEntry>((entry) => this.endTcp(entry));
  private readonly udp = new UdpFlows(this, (connection) => this.listener.connectionEnded(connection));
  private readonly tcpTwins = new Twins();
  /** The segment in hand has been on another side of a router or translator before. */
  private isEcho = false;
  private readonly header = new TcpHeader();
  private readonly recent = new RecentSegments();
  private readonly prediction = new HeaderPrediction();
  /** That of the latest frame for which a run was wanted. */
  private running: Pattern | null = null;
  /** The frame being decoded. */
  private current = new Frame();
  private tcpStreams = 0;
  private nextReview = 0;
  private reviewedSecond = 0;
  private readonly listener: NetworkListener;

  constructor(listener: NetworkListener) {
    this.listener = listener;
  }

  get evictedConnections(): number {
    return this.tcp.evicted + this.udp.table.evicted;
  }

  /** Those that have not been handed to `connectionEnded`. */
  get openConnections(): Connection[] {
    return [...this.tcp.connections, ...this.udp.table.connections];
  }

  frame(frame: Frame): void {
    const pattern = this.decoder.fragments.waiting ? null : this.prediction.match(frame);
    this.runWanted = 0;
    if (pattern !== null) {
      this.readPredicted(pattern, frame);
    } else {
      this.current = frame;
      this.decoder.decode(frame);
    }
    if (this.waiting.size === 0) this.oldestHeldFrame = NOTHING_HELD;
    else this.reviewIfDue(frame);
  }

  takeRun(frame: Frame, run: FrameRun): number {
    const pattern = this.running as Pattern;
    const { stream, peer, flowKey, tcpAt } = pattern;
    const { prediction } = this;
    const { packet, header } = prediction;
    const { acknowledgement } = header;
    const { view } = frame.block;
    const length = packet.end - packet.start;
    while (run.next(view) && prediction.matchNext(pattern, view, run.start, run.start + frame.wireLength)) {
      packet.frame++;
      packet.nanos = run.nanos;
      this.recent.record(flowKey, header, packet, true);
      if (this.isTiming) this.time(stream.flow, header, packet, run.start + tcpAt);
    }
    const taken = packet.frame - frame.number;
    if (taken === 0) return 0;
    frame.nanos = packet.nanos;
    pattern.entry.lastFrame = packet.frame;
    stream.flow.packets += taken;
    peer.acknowledge(acknowledgement, packet);
    stream.passOver(taken * length, packet);
    return taken;
  }

  packet(packet: Packet): void {
    if (packet.protocol === IP_TCP) this.readTcp(packet);
    else this.readUdp(packet);
  }

  rdma(packet: Packet): void {
    this.listener.rdma(packet);
  }

  /** For a pause in live input: stops waiting for packets that the sniffer may have written out of order. */
  settle(): void {
    for (const stream of this.waiting) stream.flush(false);
    this.findOldestHeld();
  }

  finish(): void {
    this.decoder.fragments.expire(null);
    for (const stream of this.waiting) stream.flush(true);
    this.tcp.clear();
    this.udp.table.clear();
    this.findOldestHeld();
  }

  receiverOf(flow: Flow): Receiver {
    flow.receiver ??= this.listener.createReceiver(flow);
    return flow.receiver;
  }

  report(kind: TransportEventKind, flow: Flow, at: Moment, bytes: number, delayNs: number | null): void {
    // Offload may cut a segment up differently on each side, so that its echo looks like a new packet.
    if (kind === 'retransmission' && this.isEcho) return;
    if (flow.timing instanceof TcpTiming) flow.timing.event(kind, at, delayNs);
    this.listener.transportEvent({ kind, flow, frame: at.frame, seconds: at.seconds, nanos: at.nanos, bytes, delayNs });
  }

  /** A connection that was merged away before it carried anything leaves no hole in the numbering. */
  reuseId({ connection }: TableEntry): void {
    const { id, carriesRpc, forward, backward } = connection;
    if (id === this.connections && !carriesRpc && !forward.receiver && !backward.receiver) this.connections--;
  }

  private reviewIfDue(frame: Frame): void {
    if (this.oldestHeldFrame > frame.number) this.oldestHeldFrame = frame.number;
    const isDue = frame.seconds !== this.reviewedSecond && this.waiting.size <= REVIEW_EVERY_FRAMES;
    if (isDue || frame.number >= this.nextReview) {
      this.review({ frame: frame.number, seconds: frame.seconds, nanos: frame.nanos });
    }
  }

  private review(now: Moment): void {
    for (const stream of this.waiting) {
      if (this.heldBytes > MAX_TOTAL_HELD_BYTES) stream.flush(true);
      else stream.review(now);
    }
    // Reviewing less often when many streams wait keeps the cost for each frame constant.
    this.reviewedSecond = now.seconds;
    this.nextReview = now.frame + Math.max(REVIEW_EVERY_FRAMES, Math.min(this.waiting.size, 4096));
    this.findOldestHeld();
  }

  private findOldestHeld(): void {
    this.oldestHeldFrame = NOTHING_HELD;
    for (const stream of this.waiting) this.oldestHeldFrame = Math.min(this.oldestHeldFrame, stream.oldestHeldFrame);
  }

  private readUdp(packet: Packet): void {
    if (!readUdpHeader(packet)) {
      this.decoder.skip(HEADERS_CUT);
    } else if (packet.destinationPort === ROCE_V2_PORT && !this.udp.table.find(packet)) {
      this.rdma(packet);
    } else {
      const flow = this.udp.flowOf(packet);
      flow.packets++;
      this.listener.datagram(flow, packet);
    }
  }

  /** What `readTcp` comes to for such a segment. */
  private readPredicted(pattern: Pattern, frame: Frame): void {
    const { entry, stream, peer, flowKey } = pattern;
    const { packet, header } = this.prediction;
    const { flow } = stream;
    const length = packet.end - packet.start;
    entry.lastFrame = packet.frame;
    flow.packets++;
    if (length > 0) this.recent.record(flowKey, header, packet, true);
    if (this.isTiming) this.time(flow, header, packet, frame.start + pattern.tcpAt);
    peer.acknowledge(header.acknowledgement, packet);
    if (length === 0) return;
    stream.deliver(packet, 0);
    // While a stream waits, every frame may be its time to give up.
    if (length < BULK_BYTES || this.waiting.size > 0 || frame.end - frame.start < frame.wireLength) return;
    this.runWanted = ((flow.receiver?.unwanted ?? 0) / length) | 0;
    this.running = pattern;
  }

  private time(flow: Flow, header: TcpHeader, packet: Packet, tcpStart: number): void {
    TcpTiming.of(flow).segment(header, packet, tcpStart);
    if (packet.start === packet.end + packet.missing && header.flags === ACK) this.onBareAck?.(flow, packet);
  }

  private readTcp(packet: Packet): void {
    const { header } = this;
    const tcpStart = packet.start;
    this.isEcho = false;
    if (!header.read(packet)) {
      this.decoder.skip(HEADERS_CUT);
      return;
    }
    const { flags } = header;
    const length = packet.end - packet.start + packet.missing;
    let entry = this.entryFor(packet, length);
    if (entry.toCompare > 0) entry = this.joinTwin(entry, packet);
    const stream = entry.streamOf(this.tcp.flow);
    this.tcpFlow = stream.flow;
    this.segmentTap?.segment(stream.flow, header, packet);
    if (entry.aliases !== null) {
      if (stream.flow.packets === 0 || (length > 0 && stream.isNext(header.sequence)))
        stream.leadingAlias = this.tcp.alias;
      this.isEcho = this.tcp.alias !== stream.leadingAlias;
    }
    const peer = entry.peerOf(stream);
    stream.flow.packets++;
    const isControl = (flags & (SYN | FIN | RST)) !== 0;
    let resentAfterNs: number | null = null;
    // Bare ACKs are often rightly alike, so they are compared only where the sniffer is known to double packets.
    if (length > 0 || isControl || entry.doubled) {
      const seen = this.recent.record(
        flowKey(stream.flow),
        header,
        packet,
        length > 0 && stream.isNext(header.sequence),
      );
      if (seen === DUPLICATE || (flags & SYN && stream.isOtherSniffersSyn(packet))) {
        entry.doubled = true;
        this.tcpFlow = null;
        if (!entry.isTranslated) this.report('duplicate', stream.flow, packet, length, null);
        return;
      }
      if (seen === RESENT) resentAfterNs = this.recent.ageNs;
    }
    if (this.isTiming && (!this.isEcho || length === 0)) this.time(stream.flow, header, packet, tcpStart);
    if (flags & SYN) {
      stream.syn(header.sequence, packet);
      this.report(flags & ACK ? 'syn-ack' : 'syn', stream.flow, packet, 0, resentAfterNs);
    }
    if (flags & ACK) peer.acknowledge(header.acknowledgement, packet);
    // The payload of a reset is a diagnostic and no part of the stream.
    if (length > 0 && !(flags & RST)) {
      stream.segment(flags & SYN ? (header.sequence + 1) | 0 : header.sequence, header.clock, packet, resentAfterNs);
    }
    if (flags & (FIN | RST)) this.readClosing(entry, stream, packet, length);
    else if (!isControl && (header.window === 0) !== stream.zeroWindow) {
      stream.zeroWindow = !stream.zeroWindow;
      this.report(stream.zeroWindow ? 'zero-window' : 'window-open', stream.flow, packet, 0, null);
    }
    if (this.predictsHeaders && entry.isSettled && !this.isEcho)
      this.prediction.learn(this.current, packet, tcpStart, entry, stream);
  }

  private readClosing(entry: TcpEntry, stream: TcpStream, packet: Packet, length: number): void {
    const isReset = (this.header.flags & RST) !== 0;
    if (isReset || !stream.sawFin) this.report(isReset ? 'reset' : 'fin', stream.flow, packet, 0, null);
    if (!isReset) stream.fin((this.header.sequence + length) | 0);
    entry.connection.wasReset ||= isReset;
    if (isReset) for (const each of [entry.forward, entry.backward]) each.reset();
    entry.connection.closed = true;
    this.prediction.forget(entry);
    if (!entry.retired && (isReset || (entry.forward.sawFin && entry.backward.sawFin))) {
      entry.retired = true;
      this.tcp.retire(entry);
    }
  }

  private entryFor(packet: Packet, length: number): TcpEntry {
    const entry = this.tcp.find(packet);
    let tcpStream = -1;
    if (entry) {
      if (!this.beginsAnew(entry, packet, length)) return entry;
      // To Wireshark only a SYN with another sequence number begins a stream on the same ports.
      if (!(this.header.flags & SYN) || entry.streamOf(this.tcp.flow).acceptsSyn(this.header.sequence))
        tcpStream = entry.connection.forward.source.tcpStream;
      this.tcp.remove(entry);
    }
    const namesake = this.tcp.findNamesake(packet, (other, flow) => other.owns(flow, packet, this.header));
    const added = this.tcp.add(new TcpEntry(new Connection(++this.connections, 'tcp', packet), packet, this), packet);
    if (namesake) return this.mergeTcp(added, namesake, packet);
    const { source, destination } = added.connection.forward;
    source.tcpStream = destination.tcpStream = tcpStream < 0 ? this.tcpStreams++ : tcpStream;
    return added;
  }

  /** If the packet shows that its connection is another one under other addresses, makes one of the two. */
  private joinTwin(entry: TcpEntry, packet: Packet): TcpEntry {
    entry.toCompare--;
    const twin = this.tcpTwins.ofSegment(this.tcp.flow as Flow, packet, this.header);
    if (twin === null) return entry;
    const merged = this.mergeTcp(entry, twin.flow, packet);
    merged.doubled ||= twin.isCopy;
    merged.isTranslated ||= twin.isCopy && !twin.flow.connection.flowOf(packet);
    return merged;
  }

  /** The packet's flow in `entry` is the same as `sameAs`. The older connection stays, and is returned. */
  private mergeTcp(entry: TcpEntry, sameAs: Flow, packet: Packet): TcpEntry {
    const other = this.tcp.entryOf(sameAs.connection);
    if (other === null) return entry;
    const ours = [entry, this.tcp.flow as Flow] as const;
    const theirs = [other, sameAs] as const;
    const [[older, flow], [newer, newerFlow]] =
      other.connection.id < entry.connection.id ? [theirs, ours] : [ours, theirs];
    this.isEcho = true;
    this.prediction.forget(older);
    this.segmentTap?.merged(flow, newerFlow);
    newer.streamOf(newerFlow).handOver(older.streamOf(flow));
    newer.streamOf(newerFlow.reverse).handOver(older.streamOf(flow.reverse));
    this.tcp.merge(older, flow, newer, newerFlow);
    this.reuseId(newer);
    this.tcp.find(packet);
    this.tcp.flow = flow;
    return older;
  }

  /** Whether the packet just read belongs to a later connection between the same addresses and ports. */
  private beginsAnew(entry: TcpEntry, packet: Packet, length: number): boolean {
    const { flags, sequence } = this.header;
    if (!(flags & SYN) && !entry.connection.closed) return false;
    const stream = entry.streamOf(this.tcp.flow);
    if (!(flags & SYN)) return length > 0 && !(flags & RST) && !stream.isNear(sequence);
    if (!stream.acceptsSyn(sequence)) return true;
    if (flags & ACK) return false;
    // Even the first sequence number may be used again.
    const age = stream.firstSyn === null ? 0 : Math.abs(nanosBetween(stream.firstSyn, packet));
    if (stream.isOtherSniffersSyn(packet) && age < CLOCK_DIFFERENCE_NS) return false;
    return entry.retired || (stream.flow.position > 0 && (entry.connection.closed || age > SAME_SYN_NS));
  }

  private endTcp(entry: TcpEntry): void {
    this.prediction.forget(entry);
    entry.forward.close();
    entry.backward.close();
    // Waiting calls and findings may keep the connection for long.
    for (const { flow } of [entry.forward, entry.backward]) flow.timing = flow.timing?.figures() ?? null;
    entry.connection.closed = true;
    this.listener.connectionEnded(entry.connection);
  }
}
