import type { Connection, Flow } from './connection.ts';
import { DESTINATION, type Packet } from './packet.ts';

export const MAX_OPEN_CONNECTIONS = 65536;
/** Closed connections are kept a while for data that arrives after the FIN. */
const MAX_CLOSED_CONNECTIONS = 4096;
const BUCKET_BITS = 15;

export interface TableEntry<Self> {
  readonly connection: Connection;
  next: Self | null;
  bucket: number;
  lastFrame: number;
}

function bucketOf(packet: Packet): number {
  const from = Math.imul(packet.hostHash(0) + packet.sourcePort, 0x85ebca6b);
  const to = Math.imul(packet.hostHash(DESTINATION) + packet.destinationPort, 0x85ebca6b);
  const sum = ((from ^ (from >>> 15)) + (to ^ (to >>> 15))) | 0;
  return Math.imul(sum, 0x9e3779b1) >>> (32 - BUCKET_BITS);
}

/** Finds a packet's connection without building a key, and forgets the idlest when there are too many. */
export class ConnectionTable<Entry extends TableEntry<Entry>> {
  /** The direction of the packet last found. */
  flow: Flow | null = null;
  /** Connections dropped at the limit while still open. */
  evicted = 0;
  private readonly buckets = new Array<Entry | null>(1 << BUCKET_BITS).fill(null);
  private readonly entries = new Set<Entry>();
  private closed: Entry[] = [];
  private readonly release: (entry: Entry) => void;

  constructor(release: (entry: Entry) => void) {
    this.release = release;
  }

  get connections(): Connection[] {
    return Array.from(this.entries, (entry) => entry.connection);
  }

  find(packet: Packet): Entry | null {
    for (let entry = this.buckets[bucketOf(packet)] as Entry | null; entry !== null; entry = entry.next) {
      this.flow = entry.connection.flowOf(packet);
      if (this.flow !== null) {
        entry.lastFrame = packet.frame;
        return entry;
      }
    }
    return null;
  }

  add(entry: Entry, packet: Packet): Entry {
    if (this.entries.size >= MAX_OPEN_CONNECTIONS) this.evictIdlest();
    entry.bucket = bucketOf(packet);
    entry.next = this.buckets[entry.bucket] as Entry | null;
    entry.lastFrame = packet.frame;
    this.buckets[entry.bucket] = entry;
    this.entries.add(entry);
    this.flow = entry.connection.forward;
    return entry;
  }

  /** Notes that both sides are done, so that the entry goes before any open one. */
  retire(entry: Entry): void {
    if (this.closed.push(entry) < 2 * MAX_CLOSED_CONNECTIONS) return;
    for (const old of this.closed.splice(0, MAX_CLOSED_CONNECTIONS)) this.remove(old);
  }

  remove(entry: Entry): void {
    if (!this.entries.delete(entry)) return;
    let previous = this.buckets[entry.bucket] as Entry;
    if (previous === entry) {
      this.buckets[entry.bucket] = entry.next;
    } else {
      while (previous.next !== entry) previous = previous.next as Entry;
      previous.next = entry.next;
    }
    entry.next = null;
    this.release(entry);
  }

  clear(): void {
    for (const entry of this.entries) this.remove(entry);
    this.closed = [];
  }

  private evictIdlest(): void {
    const idlestFirst = [...this.entries].sort((a, b) => a.lastFrame - b.lastFrame);
    for (const entry of idlestFirst.slice(0, MAX_OPEN_CONNECTIONS / 4)) {
      if (!entry.connection.closed) this.evicted++;
      this.remove(entry);
    }
  }
}
