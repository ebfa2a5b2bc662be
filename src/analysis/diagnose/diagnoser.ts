import type { Timestamp } from '../../capture/frame.ts';
import { secondsOf } from '../../capture/frame.ts';
import type { Connection, TransportEvent } from '../../net/connection.ts';
import type { Ledger } from '../../state/ledger.ts';
import { formatCount } from '../../text/units.ts';
import type { CaptureReport } from '../../trace/capture-report.ts';
import { passersByLimit } from '../../trace/peers/passers-by.ts';
import { flowToNfsPort } from '../../trace/peers/peers.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { type Conclusion, conclude } from './conclude.ts';
import type { Detector } from './detector.ts';
import * as detectors from './detectors/index.ts';
import { type Link, MAX_PAIRS } from './model/hosts.ts';
import { Model } from './model/model.ts';
import { Seen } from './seen.ts';
import { Watch } from './watch.ts';

const NFS_PROGRAM = 100003;
/** Events kept for a connection on another port or in a crowd, until a transaction shows who its client is. */
const MAX_EARLY_EVENTS = 32;
const MAX_EARLY_EVENTS_WITH_RPC = 16384;

/** Finds what went wrong, in one pass. Give it every transaction and every transport event of a trace. */
export class Diagnoser {
  /** What the transactions' times are counted from. */
  origin: Timestamp | null = null;
  private readonly watch = new Watch();
  private readonly model = new Model(this.watch);
  private readonly reporters: readonly { readonly name: string; readonly reporter: ReturnType<Detector<unknown>> }[];
  private readonly seen = new Seen();
  private readonly early = new WeakMap<Connection, TransportEvent[]>();
  private isFiltered = false;
  private passersBy = 0;

  /** `leftOut` names detectors whose findings are not wanted. They must explain none that are. */
  constructor(leftOut: readonly (keyof typeof detectors)[] = []) {
    this.reporters = Object.entries(detectors)
      .filter(([name]) => !leftOut.some((each) => each === name))
      .map(([name, detector]) => ({ name, reporter: detector(this.watch, this.model) }));
  }

  /** Who holds what, as far as the transactions given have shown it. */
  get ledger(): Ledger {
    return this.model.ledger;
  }

  /** Sentences on the limits that were reached. */
  get limits(): string[] {
    return [
      this.model.hosts.overflowed &&
        `only the first ${formatCount(MAX_PAIRS)} pairs of a client and a server were diagnosed`,
      passersByLimit(this.passersBy),
    ].filter((limit) => limit !== false);
  }

  /**
   * To apply a filter, pass its verdict as `selected` and leave nothing out: detectors need the whole conversation.
   * Only findings that concern a selected transaction are then given.
   */
  transaction(transaction: Transaction, selected = true): void {
    const { seen } = this;
    if (transaction.isPasserBy) this.passersBy++;
    const link = transaction.isPasserBy ? null : this.linkOf(transaction);
    if (!link) return;
    this.origin = transaction.origin;
    seen.show(transaction, link, selected);
    const { pair } = link;
    pair.transactions++;
    if (seen.time > pair.lastCall) pair.lastCall = seen.time;
    if (transaction.programNumber === NFS_PROGRAM) pair.nfsCalls++;
    pair.noteSelection(seen.time, selected);
    if (!selected) this.isFiltered = true;
    if (seen.time > pair.server.lastCall) pair.server.lastCall = seen.time;
    this.watch.dispatch(seen);
    const isCut = transaction.damaged && Boolean(transaction.call?.cut ?? transaction.reply?.cut);
    if (isCut || transaction.isSealed) pair.obscuredAt = seen.time;
  }

  transportEvent(event: TransportEvent): void {
    const { connection } = event.flow;
    this.model.attempts.event(event);
    const link = this.model.hosts.linkOf(connection) ?? (this.canWait(event) ? null : this.linkByPort(connection));
    if (link) {
      this.dispatchEvent(event, link);
      return;
    }
    const events = this.early.get(connection) ?? [];
    if (events.length < (connection.carriesRpc ? MAX_EARLY_EVENTS_WITH_RPC : MAX_EARLY_EVENTS)) events.push(event);
    this.early.set(connection, events);
  }

  /** What has been found so far, the costliest first. It changes nothing, so it may be asked while a capture loads. */
  conclusions(read: CaptureReport): Conclusion[] {
    // A live capture goes on while nothing is sent.
    const report = read.live ? { ...read, end: read.live.now } : read;
    this.model.overdue.forgetWaiting();
    for (const transaction of report.live?.waiting ?? []) {
      const link = this.linkOf(transaction);
      if (!link) continue;
      this.origin = transaction.origin;
      this.seen.show(transaction, link, true);
      this.model.overdue.noteWaiting(this.seen);
    }
    const verdicts = this.model.verdicts();
    const cases = this.reporters.flatMap(({ name, reporter }) =>
      reporter(report, verdicts).map((draft) => ({ ...draft, detector: name })),
    );
    return conclude(cases, this.isFiltered);
  }

  private linkOf(transaction: Transaction): Link | null {
    const connection = transaction.channel?.flow.connection;
    if (!connection) return null;
    const known = this.model.hosts.linkOf(connection);
    // Evidence may since have shown that the server is one that we know by another address.
    return known?.isCurrent ? known : this.adopt(connection, transaction);
  }

  /** In a crowd, a client that may be a passer-by gets no pair for its connection alone. */
  private canWait({ kind, flow }: TransportEvent): boolean {
    const isRoutine = kind === 'syn' || kind === 'syn-ack' || (kind === 'fin' && flow.connection.carriesRpc);
    return isRoutine && this.passersBy > 0;
  }

  private linkByPort(connection: Connection): Link | null {
    const toServer = flowToNfsPort(connection);
    if (!toServer) return null;
    const link = this.model.hosts.addLink(connection, toServer.source, toServer.destination);
    link?.pair.ports.add(toServer.destination.port);
    this.dispatchEarly(connection, link);
    return link;
  }

  private adopt(connection: Connection, { client, server, programNumber }: Transaction): Link | null {
    const link = this.model.hosts.addLink(connection, client, server);
    if (programNumber === NFS_PROGRAM) link?.pair.ports.add(server.port);
    this.dispatchEarly(connection, link);
    return link;
  }

  private dispatchEarly(connection: Connection, link: Link | null): void {
    if (link) for (const event of this.early.get(connection) ?? []) this.dispatchEvent(event, link);
    this.early.delete(connection);
  }

  private dispatchEvent(event: TransportEvent, link: Link): void {
    if (event.kind === 'gap') link.pair.gaps.add(secondsOf(event) - (event.delayNs ?? 0) / 1e9, secondsOf(event));
    this.watch.dispatchEvent(event, link);
    if (event.kind === 'fin' || event.kind === 'reset') link.closedAt ??= secondsOf(event);
  }
}
