import type { Flow } from '../../net/connection.ts';
import { NEGLIGIBLE_US } from '../../net/timing/leg.ts';
import { legMicros, roundTripOf } from '../../net/timing/round-trip.ts';
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Wait } from '../../trace/wait.ts';
import { Activity } from './activity.ts';
import { Mount } from './mount.ts';
import type { ConnectionRow, MountRow, OperationRow } from './rows.ts';
import { WaitSums } from './wait-sums.ts';

/** Past these, the half that waited least is forgotten. The totals still hold them. */
export const MAX_CONNECTIONS = 2048;
const MAX_MOUNTS = 20_000;
const MAX_OPERATIONS = 512;

/** Times by the clock, added up over the clients. */
export interface ClientTime {
  /** With a call under way, and with none. */
  readonly busyUs: number;
  readonly quietUs: number;
  /** The part of `busyUs` of clients that were busy much of their time, or in long runs. */
  readonly pressedUs: number;
  readonly delayUs: number;
  readonly graceUs: number;
}

/** A client with a call under way for less of its time than this is not held up by NFS. */
const BUSY_SHARE = 0.2;

interface ConnectionWaits {
  readonly flow: Flow;
  readonly sums: WaitSums;
  readonly mount: Mount;
  readonly activity: Activity;
  isNfs: boolean;
  calls: number;
}

function costliestFirst<Entry extends { readonly sums: WaitSums }>(entries: Iterable<Entry>): Entry[] {
  return [...entries].sort((a, b) => b.sums.totalUs - a.sums.totalUs);
}

function halve<Key>(entries: Map<Key, { readonly sums: WaitSums }>): void {
  const kept = new Set(costliestFirst(entries.values()).slice(0, entries.size / 2));
  for (const [key, entry] of entries) if (!kept.has(entry)) entries.delete(key);
}

/** Where the clients' waiting went, in one pass. The trace must be read with timing. Asking changes nothing. */
export class Waits {
  readonly total: WaitSums = new WaitSums();
  /** Some connections or mounts were forgotten. */
  overflowed = false;
  /** Selected calls that are only in the totals. */
  passersBy = 0;
  private readonly byConnection = new Map<number, ConnectionWaits>();
  private readonly byMount = new Map<string, Mount>();
  private readonly byClient = new Map<number, Activity>();
  private readonly byOperation = new Map<string, WaitSums>();
  private readonly counted = new WeakSet<Flow>();

  /** Give it every transaction, with the filter's verdict. */
  add(transaction: Transaction, selected = true): void {
    const { wait, channel } = transaction;
    if (wait === null || channel === null || transaction.isCallback) return;
    const connection = transaction.isPasserBy ? null : this.follow(transaction, wait, channel.flow, selected);
    if (!selected || transaction.latencyUs === null) return;
    if (connection === null) this.passersBy++;
    this.total.add(wait);
    connection?.sums.add(wait);
    connection?.mount.sums.add(wait);
    this.operationOf(transaction)?.add(wait);
  }

  /** Those of NFS itself, or else any. The costliest is first, here and below. */
  connections(): ConnectionRow[] {
    const used = [...this.byConnection.values()].filter(({ calls }) => calls > 0);
    const shown = used.some(({ isNfs }) => isNfs) ? used.filter(({ isNfs }) => isNfs) : used;
    return costliestFirst(shown).map(({ flow, calls, sums }) => ({
      connection: flow.connection.id,
      client: flow.source.text,
      server: flow.destination.text,
      transport: flow.connection.transport,
      ...roundTripOf(flow),
      calls,
      waitUs: sums.parts,
    }));
  }

  mounts(): MountRow[] {
    const rows = costliestFirst(this.byMount.values()).map((mount) => mount.row());
    return rows.filter(({ calls }) => calls > 0);
  }

  operations(): OperationRow[] {
    const entries = Array.from(this.byOperation, ([op, sums]) => ({ op, sums }));
    return costliestFirst(entries).map(({ op, sums }) => ({ op, calls: sums.calls, waitUs: sums.parts }));
  }

  clientTime(): ClientTime {
    const time = { busyUs: 0, quietUs: 0, pressedUs: 0, delayUs: 0, graceUs: 0 };
    for (const { busyUs, quietUs, pressedUs, delayUs, graceUs } of this.byClient.values()) {
      time.busyUs += Math.round(busyUs);
      time.quietUs += Math.round(quietUs);
      time.pressedUs += Math.round(busyUs >= BUSY_SHARE * (busyUs + quietUs) ? busyUs : pressedUs);
      time.delayUs += Math.round(delayUs);
      time.graceUs += Math.round(graceUs);
    }
    return time;
  }

  /**
   * The part of the network's time that may be the hosts' own: where a short round trip was timed only by the
   * applications' answers, it holds their least time too.
   */
  doubtfulNetworkUs(): number {
    let sum = 0;
    for (const { flow, sums } of this.byConnection.values()) {
      const legs = [flow.timing?.leg, flow.reverse.timing?.leg];
      for (const [index, leg] of legs.entries()) {
        const other = legs[1 - index];
        if (leg && other && !leg.isPrompt && leg.micros <= NEGLIGIBLE_US)
          sum += (legMicros(leg, other) ?? 0) * sums.calls;
      }
    }
    return sum;
  }

  private follow(transaction: Transaction, wait: Wait, flow: Flow, selected: boolean): ConnectionWaits {
    const connection = this.byConnection.get(transaction.connectionId) ?? this.open(transaction, flow);
    connection.activity.add(transaction, wait, selected);
    if (!selected) return connection;
    connection.calls++;
    connection.mount.add(transaction);
    if (!connection.isNfs && transaction.programNumber === NFS4.number) {
      connection.isNfs = true;
      if (!this.counted.has(flow)) connection.mount.noteConnection(transaction);
      this.counted.add(flow);
    }
    return connection;
  }

  private operationOf(transaction: Transaction): WaitSums | undefined {
    const { op, programNumber } = transaction;
    const name = programNumber === NFS4.number ? op : `${transaction.programName} ${op}`;
    const known = this.byOperation.get(name);
    if (known || this.byOperation.size >= MAX_OPERATIONS) return known;
    return this.byOperation.set(name, new WaitSums()).get(name);
  }

  private open(transaction: Transaction, flow: Flow): ConnectionWaits {
    const { connectionId, clientId, serverId } = transaction;
    this.overflowed ||= this.byConnection.size >= MAX_CONNECTIONS || this.byMount.size >= MAX_MOUNTS;
    if (this.byConnection.size >= MAX_CONNECTIONS) halve(this.byConnection);
    if (this.byMount.size >= MAX_MOUNTS) halve(this.byMount);
    const key = `${clientId} ${serverId}`;
    const mount = this.byMount.get(key) ?? new Mount(transaction);
    this.byMount.set(key, mount);
    const activity = this.byClient.get(clientId) ?? new Activity();
    if (this.byClient.size < MAX_MOUNTS) this.byClient.set(clientId, activity);
    const connection = { flow, sums: new WaitSums(), mount, activity, isNfs: false, calls: 0 };
    this.byConnection.set(connectionId, connection);
    return connection;
  }
}
