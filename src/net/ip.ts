import { DESTINATION, type Packet } from './packet.ts';

export const IPV4_HEADER = 20;
export const IPV6_HEADER = 40;
const HOP_BY_HOP = 0;
const ROUTING = 43;
const FRAGMENT = 44;
const AUTHENTICATION = 51;
const DESTINATION_OPTIONS = 60;
const SEGMENT_ROUTING = 4;
const ADDRESS_LIST_ROUTING: readonly number[] = [0, 2];
const JUMBO_PAYLOAD_OPTION = 0xc204;

/** Ends the packet after `length` bytes, dropping padding and trailers or noting what the snap length cut. */
export function setLength(packet: Packet, length: number): void {
  const end = packet.start + length;
  if (end <= packet.end) {
    packet.end = end;
    packet.missing = 0;
  } else {
    packet.missing = end - packet.end;
  }
}

/** Narrows the packet to the IPv4 payload. False if the header is cut or invalid. */
export function readIpv4(packet: Packet): boolean {
  const at = packet.start;
  if (at + IPV4_HEADER > packet.end) return false;
  const { view } = packet.block;
  const first = view.getInt32(at);
  const headerLength = (first >> 22) & 0x3c;
  const totalLength = first & 0xffff;
  if (first >>> 28 !== 4 || headerLength < IPV4_HEADER) return false;
  // Segmentation offload and BIG TCP leave the length 0: the packet then fills the frame.
  if (totalLength !== 0) setLength(packet, totalLength);
  if (at + headerLength > packet.end) return false;
  const fragmenting = view.getInt32(at + 4);
  packet.identification = fragmenting >>> 16;
  packet.fragmentOffset = (fragmenting & 0x1fff) << 3;
  packet.moreFragments = (fragmenting & 0x2000) !== 0;
  packet.protocol = view.getUint8(at + 9);
  const { addresses } = packet;
  addresses[0] = addresses[1] = addresses[DESTINATION] = addresses[DESTINATION + 1] = 0;
  addresses[2] = addresses[DESTINATION + 2] = 0xffff;
  addresses[3] = view.getInt32(at + 12);
  addresses[DESTINATION + 3] = view.getInt32(at + 16);
  packet.start = at + headerLength;
  return true;
}

/** Narrows the packet to the IPv6 payload. False if a header is cut or invalid. */
export function readIpv6(packet: Packet): boolean {
  const at = packet.start;
  if (at + IPV6_HEADER > packet.end) return false;
  const { view } = packet.block;
  if (view.getUint8(at) >> 4 !== 6) return false;
  for (let word = 0; word < 8; word++) packet.addresses[word] = view.getInt32(at + 8 + word * 4);
  packet.protocol = view.getUint8(at + 6);
  packet.identification = 0;
  packet.fragmentOffset = 0;
  packet.moreFragments = false;
  packet.start = at + IPV6_HEADER;
  const length = view.getUint16(at + 4) || jumboLength(packet);
  if (length !== 0) setLength(packet, length);
  return skipExtensionHeaders(packet);
}

/** The length in a jumbo payload option (RFC 2675), if there is one and the frame bears it out. */
function jumboLength(packet: Packet): number {
  const { view } = packet.block;
  if (packet.protocol !== HOP_BY_HOP || packet.start + 8 > packet.end) return 0;
  if (view.getUint16(packet.start + 2) !== JUMBO_PAYLOAD_OPTION) return 0;
  return Math.min(view.getUint32(packet.start + 4), packet.end - packet.start + packet.missing);
}

/** While segments are left, the IPv6 header names only the next hop (RFC 8200 section 4.4). */
function readFinalDestination(packet: Packet, header: number): void {
  const { view } = packet.block;
  const type = view.getUint8(header + 2);
  if (view.getUint8(header + 3) === 0 || packet.start - header < 24) return;
  if (type !== SEGMENT_ROUTING && !ADDRESS_LIST_ROUTING.includes(type)) return;
  // Segment routing lists its addresses backwards.
  const at = type === SEGMENT_ROUTING ? header + 8 : packet.start - 16;
  for (let word = 0; word < 4; word++) packet.addresses[DESTINATION + word] = view.getInt32(at + word * 4);
}

/** Stops after a fragment header, since what follows it can be read only once the datagram is whole. */
export function skipExtensionHeaders(packet: Packet): boolean {
  const { view } = packet.block;
  for (;;) {
    const { protocol, start } = packet;
    const hasOptions = protocol === HOP_BY_HOP || protocol === ROUTING || protocol === DESTINATION_OPTIONS;
    if (!hasOptions && protocol !== FRAGMENT && protocol !== AUTHENTICATION) return true;
    if (start + 8 > packet.end) return false;
    packet.protocol = view.getUint8(start);
    const units = view.getUint8(start + 1);
    if (hasOptions) packet.start += 8 + units * 8;
    else packet.start += protocol === FRAGMENT ? 8 : 8 + units * 4;
    if (packet.start > packet.end) return false;
    if (protocol === ROUTING) readFinalDestination(packet, start);
    if (protocol === FRAGMENT) {
      const word = view.getUint16(start + 2);
      packet.fragmentOffset = word & 0xfff8;
      packet.moreFragments = (word & 1) === 1;
      packet.identification = view.getInt32(start + 4);
      if (packet.fragmentOffset > 0 || packet.moreFragments) return true;
    }
  }
}
