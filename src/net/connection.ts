import { Endpoint } from './endpoint.ts';
import { DESTINATION, type Moment, type Packet, type Segment } from './packet.ts';
import type { FlowTiming } from './timing/flow-timing.ts';
import { UNTAGGED, type VirtualNetwork } from './virtual-network.ts';

const ONLY_UNTAGGED: readonly VirtualNetwork[] = [UNTAGGED];

/** Takes the bytes of one direction of a connection, in order. Spans are valid only during the call. */
export interface Receiver {
  /** The bytes of `segment` from `from` to its end. */
  data(segment: Segment, from: number): void;
  /** How many of the next bytes it would only count. */
  readonly unwanted?: number;
  /** So many of those have passed, the last of them in `segment`. */
  passOver?(count: number, segment: Segment): void;
  /** `count` bytes that a snap length cut off `segment`. */
  truncated(count: number, segment: Segment): void;
  /** `count` bytes that no captured packet held. */
  gap(count: number): void;
  /** What follows does not continue what came before. */
  interrupt(): void;
}

export type Transport = 'tcp' | 'udp' | 'rdma';

export type TransportEventKind =
  'syn' | 'syn-ack' | 'fin' | 'reset' | 'zero-window' | 'window-open' | 'retransmission' | 'duplicate' | 'gap';

/** Something out of the ordinary run of a connection. */
export interface TransportEvent extends Moment {
  readonly kind: TransportEventKind;
  /** The direction whose sender did it; for a gap, whose bytes are missing. */
  readonly flow: Flow;
  /** Bytes sent again, doubled or missing; 0 for a gap of unknown size. */
  readonly bytes: number;
  /**
   * For a retransmission, the time since the first copy or since the hole opened; for a gap, since the bytes before it.
   * Null if that is unknown.
   */
  readonly delayNs: number | null;
}

/** One direction of a connection. */
export class Flow {
  readonly connection: Connection;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  /** Frames seen in this direction. */
  packets = 0;
  /** TCP: bytes delivered or given up on, and how many of them the peer has acknowledged. */
  position = 0;
  acknowledged = 0;
  /** TCP: the sequence number of position 0. */
  baseSequence = 0;
  /** TCP: whether position 0 is the first byte of the connection. */
  sawSyn = false;
  /** TCP: whether any bytes after position 0 are missing from the capture. */
  lostBytes = false;
  /** TCP: the sequence number that the peer first acknowledged, if that was before position 0 was fixed. */
  firstAcknowledged: number | null = null;
  receiver: Receiver | null = null;
  /** Null unless the trace is read with timing. */
  timing: FlowTiming | null = null;

  constructor(connection: Connection, source: Endpoint, destination: Endpoint) {
    this.connection = connection;
    this.source = source;
    this.destination = destination;
  }

  /** Whether every byte so far was captured, from the first. */
  get isIntact(): boolean {
    return this.sawSyn && !this.lostBytes;
  }

  get reverse(): Flow {
    const { forward, backward } = this.connection;
    return this === forward ? backward : forward;
  }
}

/** `flow` if the packet goes from the source of `ends` to its destination, the reverse if it goes back, else null. */
export function flowBetween(ends: Pick<Flow, 'source' | 'destination'>, flow: Flow, packet: Packet): Flow | null {
  const { source, destination } = ends;
  const { addresses, sourcePort, destinationPort } = packet;
  if (source.is(addresses, 0, sourcePort) && destination.is(addresses, DESTINATION, destinationPort)) return flow;
  const isBack = destination.is(addresses, 0, sourcePort) && source.is(addresses, DESTINATION, destinationPort);
  return isBack ? flow.reverse : null;
}

/** A TCP or InfiniBand connection, or the UDP datagrams between two endpoints. */
export class Connection {
  /** From 1, in order of appearance. A reused address and port pair gets a new one. */
  readonly id: number;
  readonly transport: Transport;
  /** The direction of the first packet seen. */
  readonly forward: Flow;
  readonly backward: Flow;
  readonly firstFrame: number;
  /** Those on which its packets were seen: several behind a router, or where a mirror port tags one direction. */
  networks: readonly VirtualNetwork[];
  /** Reset, or finished by either side. */
  closed = false;
  wasReset = false;
  /** Set by the layer above once it has found RPC here. */
  carriesRpc = false;

  constructor(id: number, transport: Transport, first: Packet) {
    const source = new Endpoint(first.addresses, 0, first.sourcePort, first.hostHash(0));
    const destination = new Endpoint(first.addresses, DESTINATION, first.destinationPort, first.hostHash(DESTINATION));
    source.network = destination.network = first.network;
    this.networks = first.network === UNTAGGED ? ONLY_UNTAGGED : [first.network];
    this.id = id;
    this.transport = transport;
    this.firstFrame = first.frame;
    this.forward = new Flow(this, source, destination);
    this.backward = new Flow(this, destination, source);
  }

  /** Its messages may be lost, doubled or answered from another address, and nothing acknowledges them. */
  get isConnectionless(): boolean {
    return this.transport === 'udp';
  }

  /** Notes a further network, on which a packet has travelled in the direction of `flow`. */
  seenOn(network: VirtualNetwork, { source, destination, packets }: Flow): void {
    if (this.networks.includes(network)) return;
    this.networks = [...this.networks, network];
    source.namedAt = destination.namedAt = 0;
    if (network === UNTAGGED) return;
    if (packets === 0 || source.network === UNTAGGED) source.network = network;
    if (destination.network === UNTAGGED) destination.network = network;
  }

  /** The direction in which `packet` travels, or null if it belongs to another connection. */
  flowOf(packet: Packet): Flow | null {
    return flowBetween(this.forward, this.forward, packet);
  }
}

/** Tells the directions of a capture's connections apart. Those of one connection differ in the lowest bit. */
export function flowKey(flow: Flow): number {
  return flow.connection.id * 2 + (flow === flow.connection.forward ? 0 : 1);
}
