// Trace Event JSON: a process for each client, and in it a thread for each session slot.
import { nanosBetween, type Timestamp } from '../../capture/frame.ts';
import { hex32 } from '../../protocols/hashes.ts';
import { SEQUENCE_OFFSETS } from '../../protocols/nfs4/sessions.ts';
import { isoTime } from '../../text/units.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Destination, Exporter } from './exporter.ts';
import { writeJsonText } from './json-text.ts';

/** Past this many tracks all are forgotten, and clients that are still active get new ones. */
const MAX_TRACKS = 100_000;
/** With more calls than this in flight outside sessions, slices share the last lane. */
const MAX_LANES = 1024;

interface Track {
  readonly pid: number;
  readonly tid: number;
  /** Nanoseconds. */
  busyUntil: number;
}

interface Client {
  readonly pid: number;
  /** Session ids, numbered from 1. */
  readonly sessions: Map<string, number>;
  readonly slots: Map<string, Track>;
  /** For calls without a slot. Slices of one track must not overlap, so each call takes the first free lane. */
  readonly lanes: Track[];
}

export class PerfettoExporter implements Exporter {
  readonly needsPaths = true;
  private text = '';
  private origin: Timestamp | null = null;
  private lastId = 0;
  private tracks = 0;
  private readonly clients = new Map<string, Client>();
  private readonly destination: Destination;

  constructor(destination: Destination) {
    this.destination = destination;
  }

  add(transaction: Transaction): void {
    const { op, status, path, latencyUs, bytesRead, bytesWritten } = transaction;
    const start = nanosBetween(transaction.origin, transaction);
    if (this.tracks >= MAX_TRACKS) {
      this.clients.clear();
      this.tracks = 0;
    }
    if (this.origin === null) this.begin(transaction.origin);
    const track = this.trackFor(transaction, start);
    track.busyUntil = Math.max(track.busyUntil, start + Math.round((latencyUs ?? 0) * 1000));
    const args = {
      xid: hex32(transaction.xid),
      status,
      path,
      compound: transaction.shape.key,
      server: transaction.server.text,
      frame: transaction.first.frame,
      bytes: bytesRead + bytesWritten,
      retransmissions: transaction.retransmissions,
    };
    const name = transaction.reply === null ? `${op} (no reply)` : transaction.failed ? `${op} ${status}` : op;
    const { pid, tid } = track;
    const cat = transaction.programName;
    const ts = start / 1000;
    this.event(
      latencyUs === null
        ? { name, cat, ph: 'i', s: 't', ts, pid, tid, args }
        : { name, cat, ph: 'X', ts, dur: latencyUs, pid, tid, args },
    );
  }

  flush(): Promise<void> {
    const { text } = this;
    this.text = '';
    return writeJsonText(this.destination, Buffer.from(text));
  }

  finish(): Promise<void> {
    const { origin } = this;
    this.text += origin ? `\n],"otherData":{"start":"${isoTime(origin)}"}}\n` : '{"traceEvents":[]}\n';
    return this.flush();
  }

  private begin(origin: Timestamp): void {
    this.origin = origin;
    this.text += '{"traceEvents":[';
  }

  private event(event: object): void {
    // The first event of all names the first client.
    this.text += `${this.lastId > 1 ? ',' : ''}\n${JSON.stringify(event)}`;
  }

  private clientAt(address: string): Client {
    let client = this.clients.get(address);
    if (!client) {
      client = { pid: ++this.lastId, sessions: new Map(), slots: new Map(), lanes: [] };
      this.clients.set(address, client);
      this.event({ name: 'process_name', ph: 'M', pid: client.pid, args: { name: `client ${address}` } });
    }
    return client;
  }

  private createTrack({ pid }: Client, name: string): Track {
    const tid = ++this.lastId;
    this.tracks++;
    this.event({ name: 'thread_name', ph: 'M', pid, tid, args: { name } });
    return { pid, tid, busyUntil: Number.NEGATIVE_INFINITY };
  }

  private trackFor(transaction: Transaction, start: number): Track {
    const client = this.clientAt(transaction.client.address);
    const slot = this.slotOf(transaction, client);
    if (slot && slot.busyUntil <= start) return slot;
    const { lanes } = client;
    const free = lanes.find((lane) => lane.busyUntil <= start);
    if (free) return free;
    if (lanes.length < MAX_LANES) lanes.push(this.createTrack(client, `lane ${lanes.length}`));
    return lanes.at(-1) as Track;
  }

  private slotOf(transaction: Transaction, client: Client): Track | null {
    const { call, sequencePlace, isCallback } = transaction;
    const { slot } = transaction;
    if (call === null || sequencePlace <= 0 || slot < 0) return null;
    const at = call.start + sequencePlace;
    const sessionId = call.block.bytes.toString('latin1', at, at + SEQUENCE_OFFSETS.sequenceid);
    const session = client.sessions.get(sessionId) ?? client.sessions.size + 1;
    client.sessions.set(sessionId, session);
    const name = `session ${session} ${isCallback ? 'callback ' : ''}slot ${slot}`;
    const track = client.slots.get(name) ?? this.createTrack(client, name);
    client.slots.set(name, track);
    return track;
  }
}
