import type { Connection, Flow } from './connection.ts';
import type { Endpoint } from './endpoint.ts';
import type { Packet } from './packet.ts';
import { ACK, SYN, type TcpHeader } from './tcp-header.ts';
import { type StreamHost, TcpStream } from './tcp-stream.ts';
import { MAX_IN_FLIGHT, PACKETS_COMPARED } from './twins.ts';
import type { VirtualNetwork } from './virtual-network.ts';

/** A handshake, a call or two, and the close. */
const BRIEF_PACKETS = 12;

/** Other addresses, or another network, under which a connection is also seen. */
export interface Alias<Entry> {
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly network: VirtualNetwork;
  readonly bucket: number;
  readonly entry: Entry;
  /** The entry's flow that runs from `source` to `destination`. */
  readonly flow: Flow;
}

/** A connection in its table. For UDP there is no more to it. */
export class TableEntry {
  next: this | null = null;
  bucket = 0;
  lastFrame = 0;
  lastSecond = 0;
  aliases: Alias<this>[] | null = null;
  /** How many more of its packets will be compared with those of other connections. */
  toCompare: number = PACKETS_COMPARED;
  readonly connection: Connection;
  readonly network: VirtualNetwork;

  constructor(connection: Connection) {
    this.connection = connection;
    this.network = connection.networks[0] as VirtualNetwork;
  }

  /** It has carried next to nothing, and does not seem to wait for an answer. */
  get isBrief(): boolean {
    const { forward, backward, closed, isConnectionless } = this.connection;
    if (forward.packets + backward.packets > BRIEF_PACKETS) return false;
    if (isConnectionless) return forward.packets === backward.packets;
    return closed || backward.packets === 0 || forward.position > 0 === backward.position > 0;
  }
}

export class TcpEntry extends TableEntry {
  retired = false;
  /** The sniffer has written one of its packets twice. */
  doubled = false;
  /** Its packets are seen before and after address translation, which is no fault of the capture. */
  isTranslated = false;
  /** The IP identification of its first packet. */
  readonly identification: number;
  readonly forward: TcpStream;
  readonly backward: TcpStream;

  constructor(connection: Connection, first: Packet, host: StreamHost) {
    super(connection);
    this.identification = first.identification;
    this.forward = new TcpStream(connection.forward, host);
    this.backward = new TcpStream(connection.backward, host);
  }

  /** It is open, and its packets are no longer compared with those of others. */
  get isSettled(): boolean {
    return this.toCompare === 0 && !this.connection.closed;
  }

  streamOf(flow: Flow | null): TcpStream {
    return flow === this.forward.flow ? this.forward : this.backward;
  }

  peerOf(stream: TcpStream): TcpStream {
    return stream === this.forward ? this.backward : this.forward;
  }

  /** Whether a segment that has the addresses of `flow`, on another network, is its own and not another tenant's. */
  owns(flow: Flow, packet: Packet, { flags, sequence, acknowledgement }: TcpHeader): boolean {
    const stream = this.streamOf(flow);
    if (flags & SYN && !stream.acceptsSyn(sequence)) return false;
    if (flags & SYN && !(flags & ACK)) return packet.identification === this.identification;
    const distances = [
      stream.distanceTo(sequence),
      flags & ACK ? this.streamOf(flow.reverse).distanceTo(acknowledgement) : null,
    ];
    const known = distances.filter((distance) => distance !== null);
    return known.length > 0 && known.every((distance) => Math.abs(distance) < MAX_IN_FLIGHT);
  }
}
