import type { Frame } from '../capture/frame.ts';
import { flowKey } from './connection.ts';
import { IPV4_HEADER, IPV6_HEADER } from './ip.ts';
import { IP_TCP, Packet } from './packet.ts';
import type { TcpEntry } from './table-entry.ts';
import { ACK, PSH, TcpHeader } from './tcp-header.ts';
import type { TcpStream } from './tcp-stream.ts';

const SLOT_BITS = 10;
/** Version 4 without options. */
const PLAIN_IPV4 = 0x45;
const FRAGMENT_BITS = 0x3fff;
/**
 * A longer link header has tags or a tunnel that the word before the IP header does not show. Behind it only bulk data
 * is predicted, which leaves the calls between to show a change of network.
 */
const LONGEST_PLAIN_LINK = 20;
/** Smaller segments are whole messages, and the next one is seldom like them. */
export const BULK_BYTES = 1024;

/** What the next frame of one direction of a connection should have in its headers. */
export class Pattern {
  readonly stream: TcpStream;
  readonly peer: TcpStream;
  readonly entry: TcpEntry;
  readonly flowKey: number;
  linkType = 0;
  /** Offsets from the frame's start. */
  ipAt = 0;
  tcpAt = 0;
  /** The word before the IP header: the ethertype, with a VLAN tag if there is one. */
  linkWord = 0;
  /** The three words that end with the ports. For IPv4 the other two are the addresses. */
  from = 0;
  to = 0;
  ports = 0;
  /** The six words of IPv6 addresses before those. */
  more: readonly number[] | null = null;

  constructor(entry: TcpEntry, stream: TcpStream) {
    this.entry = entry;
    this.stream = stream;
    this.peer = entry.peerOf(stream);
    this.flowKey = flowKey(stream.flow);
  }
}

function slotOf(from: number, to: number, ports: number): number {
  return Math.imul(Math.imul(from, 0x85ebca6b) ^ to ^ Math.imul(ports, 0xc2b2ae35), 0x9e3779b1) >>> (32 - SLOT_BITS);
}

function linkWordOf(view: DataView, start: number, ipAt: number): number {
  return ipAt < 4 ? 0 : view.getInt32(start + ipAt - 4);
}

/**
 * Most frames are the next segment of a settled connection. Checking just that, as a TCP stack does, spares them the
 * link layers, the connection's look-up and every rare case.
 */
export class HeaderPrediction {
  /** Those of the frame that `match` has just accepted. The packet spans the payload, and has no addresses. */
  readonly packet: Packet = new Packet();
  readonly header: TcpHeader = new TcpHeader();
  /** That of the latest pattern, since a capture seldom has two. */
  private tcpAt: number = IPV4_HEADER;
  private readonly patterns = new Array<Pattern | null>(1 << SLOT_BITS).fill(null);
  private readonly slots = new Map<TcpStream, number>();

  /** Takes the segment just handled as its stream's pattern. Its headers lie at `packet.ipStart` and `tcpStart`. */
  learn(frame: Frame, packet: Packet, tcpStart: number, entry: TcpEntry, stream: TcpStream): void {
    const { view } = frame.block;
    const { ipStart } = packet;
    const ipAt = ipStart - frame.start;
    this.forgetStream(stream);
    if (packet.block !== frame.block || packet.missing > 0) return;
    if (ipAt > LONGEST_PLAIN_LINK && (packet.end - packet.start < BULK_BYTES || entry.aliases !== null)) return;
    const isIpv4 = view.getUint8(ipStart) >> 4 === 4;
    if (tcpStart - ipStart !== (isIpv4 ? IPV4_HEADER : IPV6_HEADER)) return;
    const pattern = new Pattern(entry, stream);
    pattern.linkType = frame.linkType;
    pattern.ipAt = ipAt;
    pattern.tcpAt = this.tcpAt = tcpStart - frame.start;
    pattern.linkWord = linkWordOf(view, frame.start, ipAt);
    pattern.from = view.getInt32(tcpStart - 8);
    pattern.to = view.getInt32(tcpStart - 4);
    pattern.ports = view.getInt32(tcpStart);
    if (!isIpv4) pattern.more = [8, 12, 16, 20, 24, 28].map((offset) => view.getInt32(ipStart + offset));
    const slot = slotOf(pattern.from, pattern.to, pattern.ports);
    this.patterns[slot] = pattern;
    this.slots.set(stream, slot);
  }

  /** For a connection that is closing, or has just been seen under other addresses. */
  forget({ forward, backward }: TcpEntry): void {
    this.forgetStream(forward);
    this.forgetStream(backward);
  }

  /** The pattern, if the frame is its stream's next segment with no flag but ACK and PSH, and the window stays open. */
  match(frame: Frame): Pattern | null {
    const { block, start, end } = frame;
    const tcp = start + this.tcpAt;
    if (tcp + 4 > end) return null;
    const { view } = block;
    const from = view.getInt32(tcp - 8);
    const to = view.getInt32(tcp - 4);
    const ports = view.getInt32(tcp);
    const pattern = this.patterns[slotOf(from, to, ports)] as Pattern | null;
    if (pattern === null || pattern.ports !== ports || pattern.from !== from || pattern.to !== to) return null;
    if (pattern.tcpAt !== this.tcpAt || pattern.linkType !== frame.linkType) return null;
    const { ipAt, stream } = pattern;
    const { packet, header } = this;
    if (packet.block !== block) packet.block = block;
    if (!this.readHeaders(pattern, view, start, end) || stream.zeroWindow || !stream.isNext(header.sequence))
      return null;
    const length = packet.end - packet.start;
    // Where the sniffer doubles packets, a bare ACK may be a copy.
    if (ipAt > LONGEST_PLAIN_LINK ? length < BULK_BYTES : length === 0 && pattern.entry.doubled) return null;
    packet.frame = frame.number;
    packet.frameLength = frame.wireLength;
    packet.source = frame.source;
    packet.timed = frame.timed;
    packet.seconds = frame.seconds;
    packet.nanos = frame.nanos;
    return pattern;
  }

  /** Moves on to the frame from `start` to `end`, if it has the next segment and that is like the one in hand. */
  matchNext(pattern: Pattern, view: DataView, start: number, end: number): boolean {
    const { packet, header } = this;
    const { sequence, acknowledgement } = header;
    const length = packet.end - packet.start;
    const tcp = start + pattern.tcpAt;
    if (view.getInt32(tcp) !== pattern.ports || view.getInt32(tcp + 4) !== ((sequence + length) | 0)) return false;
    if (view.getInt32(tcp - 8) !== pattern.from || view.getInt32(tcp - 4) !== pattern.to) return false;
    if (!this.readHeaders(pattern, view, start, end)) return false;
    return packet.end - packet.start === length && header.acknowledgement === acknowledgement;
  }

  private forgetStream(stream: TcpStream): void {
    const slot = this.slots.get(stream);
    if (slot === undefined) return;
    if (this.patterns[slot]?.stream === stream) this.patterns[slot] = null;
    this.slots.delete(stream);
  }

  private readHeaders({ ipAt, tcpAt, linkWord, more }: Pattern, view: DataView, start: number, end: number): boolean {
    if (linkWord !== linkWordOf(view, start, ipAt)) return false;
    const { packet, header } = this;
    packet.ipStart = start + ipAt;
    packet.start = start + tcpAt;
    packet.end = more === null ? this.endOfIpv4(view, start + ipAt) : this.endOfIpv6(view, start + ipAt, more);
    return packet.end <= end && header.read(packet) && (header.flags & ~PSH) === ACK && header.window !== 0;
  }

  /** 0 unless it is a whole TCP packet. */
  private endOfIpv4(view: DataView, at: number): number {
    const first = view.getInt32(at);
    const second = view.getInt32(at + 4);
    this.packet.identification = second >>> 16;
    const isPlain = first >>> 24 === PLAIN_IPV4 && (second & FRAGMENT_BITS) === 0 && view.getUint8(at + 9) === IP_TCP;
    return isPlain ? at + (first & 0xffff) : 0;
  }

  private endOfIpv6(view: DataView, at: number, addresses: readonly number[]): number {
    this.packet.identification = 0;
    for (let word = 0; word < addresses.length; word++)
      if (view.getInt32(at + 8 + word * 4) !== addresses[word]) return 0;
    const isPlain = view.getUint8(at) >> 4 === 6 && view.getUint8(at + 6) === IP_TCP;
    return isPlain ? at + IPV6_HEADER + view.getUint16(at + 4) : 0;
  }
}
