import { Connection, type Flow } from './connection.ts';
import { ConnectionTable } from './connection-table.ts';
import type { Packet } from './packet.ts';
import { TableEntry } from './table-entry.ts';
import { PACKETS_COMPARED, Twins } from './twins.ts';

const UDP_HEADER = 8;
/** After this long in silence, a translator may give a UDP port to someone else. */
const MAPPING_SECONDS = 30;

/** Reads the header and narrows the packet to its payload. False if it is cut. */
export function readUdpHeader(packet: Packet): boolean {
  const at = packet.start;
  if (at + UDP_HEADER > packet.end) return false;
  const { view } = packet.block;
  packet.sourcePort = view.getUint16(at);
  packet.destinationPort = view.getUint16(at + 2);
  const length = view.getUint16(at + 4);
  if (length >= UDP_HEADER) {
    packet.end = Math.min(packet.end, at + length);
    packet.missing = at + length - packet.end;
  }
  packet.start = at + UDP_HEADER;
  return true;
}

/** Connections of every transport share one numbering. */
interface Numbering {
  connections: number;
  reuseId(merged: TableEntry): void;
}

/** Takes the datagrams between two ports for a connection, also where a translator shows it under two addresses. */
export class UdpFlows {
  readonly table: ConnectionTable<TableEntry>;
  private readonly twins = new Twins();
  private readonly numbering: Numbering;

  constructor(numbering: Numbering, ended: (connection: Connection) => void) {
    this.numbering = numbering;
    this.table = new ConnectionTable((entry) => ended(entry.connection));
  }

  flowOf(packet: Packet): Flow {
    const { table, numbering } = this;
    let entry = table.find(packet);
    if (entry && packet.seconds - entry.lastSecond > MAPPING_SECONDS) {
      entry.toCompare = PACKETS_COMPARED;
      table.dropAliases(entry);
      entry = table.find(packet);
    }
    entry ??= table.add(new TableEntry(new Connection(++numbering.connections, 'udp', packet)), packet);
    entry.lastSecond = packet.seconds;
    const flow = table.flow as Flow;
    if (entry.toCompare === 0) return flow;
    entry.toCompare--;
    const twin = this.twins.ofDatagram(flow, packet);
    const other = twin && table.entryOf(twin.flow.connection);
    if (!other) return flow;
    other.lastSecond = packet.seconds;
    table.merge(other, twin.flow, entry, flow);
    numbering.reuseId(entry);
    return twin.flow;
  }
}
