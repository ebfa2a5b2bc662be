import type { FileReport } from '../capture/capture.ts';
import type { Timestamp } from '../capture/frame.ts';
import type { Connection, TransportEvent } from '../net/connection.ts';
import type { Framer } from '../rpc/framer.ts';

/** What happened to the connections that carry RPC. */
export interface TransportTotals {
  gaps: number;
  /** Gaps of unknown size are counted above and not here. */
  gapBytes: number;
  /** Packets that the sniffer wrote more than once. */
  duplicates: number;
  /** Segments that TCP sent again. */
  retransmissions: number;
}

/** What a capture holds apart from its transactions, and what could not be read. */
export interface CaptureReport extends Readonly<TransportTotals> {
  readonly files: readonly FileReport[];
  readonly frames: number;
  /** The earliest and the latest frame; null if no frame has a time. */
  readonly start: Timestamp | null;
  readonly end: Timestamp | null;
  readonly truncatedFrames: number;
  /** The most that was kept of a truncated frame. */
  readonly snapLength: number | null;
  readonly rpcConnections: number;
  /** Those of them that were captured in one direction only. */
  readonly oneWayConnections: number;
  /** Captured bytes of RPC connections that lay outside any record we could find. */
  readonly skippedBytes: number;
  /** Records found by searching that nothing bore out, and that were left out. */
  readonly unconfirmedRecords: number;
  /** Copies of a call or reply that came too late to be counted with their transaction. */
  readonly lateRepeats: number;
  readonly tlsConnections: number;
  readonly rdmaFrames: number;
  /** Frames without RPC, by what they hold: `ARP`, `TCP port 22`. */
  readonly otherFrames: ReadonlyMap<string, number>;
  readonly unreadableLinks: ReadonlyMap<string, number>;
  /** Fragmented datagrams whose first fragment is missing. */
  readonly unreadableDatagrams: number;
  /** Sentences on the limits that were reached. */
  readonly limits: readonly string[];
}

const NFS_PORT = 2049;
/** iWARP carries RPC-over-RDMA in TCP, by convention to this port. */
const NFS_RDMA_PORT = 20049;
const MAX_OTHER_KINDS = 64;

function emptyTotals(): TransportTotals {
  return { gaps: 0, gapBytes: 0, duplicates: 0, retransmissions: 0 };
}

/** Adds up connections as they end, when it is known whether they carried RPC. */
export class ConnectionTally {
  readonly totals: TransportTotals = emptyTotals();
  readonly otherFrames: Map<string, number> = new Map();
  rpcConnections = 0;
  oneWayConnections = 0;
  skippedBytes = 0;
  tlsConnections = 0;
  iwarpFrames = 0;
  private readonly undecided = new Map<Connection, TransportTotals>();

  event({ kind, flow, bytes }: TransportEvent): void {
    if (kind !== 'gap' && kind !== 'duplicate' && kind !== 'retransmission') return;
    const totals = flow.connection.carriesRpc ? this.totals : this.undecidedOf(flow.connection);
    if (kind === 'duplicate') totals.duplicates++;
    else if (kind === 'retransmission') totals.retransmissions++;
    else {
      totals.gaps++;
      totals.gapBytes += bytes;
    }
  }

  ended(connection: Connection): void {
    const { forward, backward, transport, carriesRpc } = connection;
    const early = this.undecided.get(connection);
    this.undecided.delete(connection);
    const framers = [forward.receiver, backward.receiver].filter((receiver): receiver is Framer => receiver !== null);
    const port = Math.min(forward.source.port, backward.source.port);
    const uses = (wanted: number): boolean => forward.source.port === wanted || backward.source.port === wanted;
    const isTls =
      framers.some((framer) => framer.tlsSegments > 0) &&
      (carriesRpc ? framers.some((framer) => framer.channel.offeredTls) : uses(NFS_PORT));
    if (isTls) this.tlsConnections++;
    if (!carriesRpc) {
      const frames = forward.packets + backward.packets;
      if (transport === 'tcp' && uses(NFS_RDMA_PORT) && framers.length > 0) this.iwarpFrames += frames;
      this.countOther(`${transport.toUpperCase()} port ${uses(NFS_PORT) ? NFS_PORT : port}`, frames);
      return;
    }
    this.rpcConnections++;
    if (transport === 'tcp' && backward.packets === 0) this.oneWayConnections++;
    if (!isTls) for (const framer of framers) this.skippedBytes += framer.skippedBytes;
    if (!early) return;
    for (const key of ['gaps', 'gapBytes', 'duplicates', 'retransmissions'] as const) this.totals[key] += early[key];
  }

  private countOther(kind: string, frames: number): void {
    const key = this.otherFrames.has(kind) || this.otherFrames.size < MAX_OTHER_KINDS ? kind : 'other ports';
    this.otherFrames.set(key, (this.otherFrames.get(key) ?? 0) + frames);
  }

  private undecidedOf(connection: Connection): TransportTotals {
    const totals = this.undecided.get(connection) ?? emptyTotals();
    this.undecided.set(connection, totals);
    return totals;
  }
}
