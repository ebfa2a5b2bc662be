import { secondsOf } from '../capture/frame.ts';
import type { TransportEvent } from '../net/connection.ts';
import { NFS4, NFS4_CALLBACK } from '../protocols/nfs4/compound.ts';
import type { Program } from '../protocols/operation.ts';
import { formatCount } from '../text/units.ts';
import type { Holder } from '../trace/holder.ts';
import { passersByLimit } from '../trace/peers/passers-by.ts';
import { flowToNfsPort } from '../trace/peers/peers.ts';
import { PerShape } from '../trace/per-shape.ts';
import type { Shape } from '../trace/shape.ts';
import { isUnanswered } from '../trace/summary.ts';
import type { Transaction } from '../trace/transaction.ts';
import { MAX_HELD, MAX_HELD_ON_FILE } from './book.ts';
import type { Client, Protocol } from './client.ts';
import { MAX_HOSTS } from './clients.ts';
import { holderOf } from './entries.ts';
import type { Holding } from './holding.ts';
import { addObserver, type Observer } from './observer.ts';
import { CLIENT_ID_FOLLOWERS } from './operations/client-ids.ts';
import { COPY_FOLLOWERS } from './operations/copies.ts';
import { DELEGATION_FOLLOWERS, noteDelay, settleDelay } from './operations/delegations.ts';
import { LAYOUT_FOLLOWERS, noteLayoutUse } from './operations/layouts.ts';
import { learnLeaseTime, noteFailure } from './operations/leases.ts';
import { LOCK_FOLLOWERS } from './operations/nfs4-locks.ts';
import { followRestartNotice, lockManagerFollowers } from './operations/nlm.ts';
import { OPEN_FOLLOWERS } from './operations/opens.ts';
import { followSequence, SESSION_FOLLOWERS, sessionAt } from './operations/sessions.ts';
import { STATEID_FOLLOWERS } from './operations/stateids.ts';
import type { Server } from './server.ts';
import type { Session } from './session.ts';
import { type Follower, Step } from './step.ts';
import type { Wait } from './wait.ts';
import { MAX_WAITS } from './waits.ts';

/** Operations that change what is held. If one is not wholly captured, the ledger may be wrong afterwards. */
const CHANGING: Readonly<Record<string, Follower>> = {
  ...CLIENT_ID_FOLLOWERS,
  ...SESSION_FOLLOWERS,
  ...OPEN_FOLLOWERS,
  ...LOCK_FOLLOWERS,
  ...DELEGATION_FOLLOWERS,
  ...LAYOUT_FOLLOWERS,
  ...COPY_FOLLOWERS,
};
const NFS4_FOLLOWERS = { ...STATEID_FOLLOWERS, ...CHANGING };
const DELAYS: ReadonlySet<string | null> = new Set(['NFS4ERR_DELAY', 'NFS3ERR_JUKEBOX']);
/** Losses in quick succession are reported as one gap, with the time of the first. */
const GAP_SECONDS = 0.1;
/** A host's delayed calls are looked for again for this long. */
const DELAY_SECONDS = 120;
const MAX_HOLDERS_NAMED = 16;

function namesOf(holdings: readonly Holding[]): Holder[] {
  return holdings.slice(0, MAX_HOLDERS_NAMED).map(holderOf);
}

/** What the ledger does for one list of operations. */
interface Route {
  readonly stops: readonly { readonly index: number; readonly follow: Follower }[];
  readonly isChanging: boolean;
}

/**
 * Who holds what, and who waits for it. Give it every transaction and transport event of a trace that is read with
 * paths, whatever the user's filter.
 */
export class Ledger {
  /** The time of the latest message, in seconds since 1970. */
  now = 0;
  /** The time of the capture's first frame. */
  origin = 0;
  /** Of the transaction last followed; null and -1 if it has none. */
  client: Client | null = null;
  session: Session | null = null;
  slot = -1;
  private passersBy = 0;
  private readonly step = new Step();
  private readonly routes = new PerShape((shape) => this.route(shape));
  private readonly lockManagers = new Map<Program, Readonly<Record<string, Follower>>>();

  /** What the transaction last followed was refused or delayed for; null if nothing, or if that is not known. */
  get holders(): readonly Holding[] | null {
    return this.step.holders;
  }

  /** By the transactions' `serverId`. */
  get servers(): ReadonlyMap<number, Server> {
    return this.step.clients.servers;
  }

  /** What is held now. */
  get held(): ReadonlySet<Holding> {
    return this.step.book.held;
  }

  /** Every wait for a lock, a share reservation or a recall, ended or not. */
  get waits(): readonly Wait[] {
    return this.step.waits.contended;
  }

  /** Sentences on the limits that were reached. */
  get limits(): string[] {
    const { book, clients, waits } = this.step;
    return [
      clients.overflowed &&
        `only the state of the first ${formatCount(MAX_HOSTS)} pairs of a client and a server was followed`,
      passersByLimit(this.passersBy),
      book.forgottenHeld > 0 &&
        `${formatCount(book.forgottenHeld)} holdings were forgotten, because over ${formatCount(MAX_HELD)} were held at once, or ${formatCount(MAX_HELD_ON_FILE)} on one file`,
      waits.forgotten > 0 &&
        `the ${formatCount(waits.forgotten)} shortest waits are left out, because there were over ${formatCount(MAX_WAITS)}`,
    ].filter((limit) => limit !== false);
  }

  observe(observer: Observer): void {
    addObserver(this.step.observers, observer);
  }

  transportEvent(event: TransportEvent): void {
    const { connection, source, destination } = event.flow;
    if (event.kind !== 'gap' || !(connection.carriesRpc || flowToNfsPort(connection))) return;
    const time = secondsOf(event);
    for (const { address } of [source, destination])
      this.step.clients.blindTimesOf(address).add(time - (event.delayNs ?? 0) / 1e9, time + GAP_SECONDS);
  }

  transaction(transaction: Transaction): void {
    const { step } = this;
    const { program, reply, shape } = transaction;
    this.client = this.session = step.holders = null;
    this.slot = -1;
    step.callTime = secondsOf(transaction.first);
    step.time = reply === null ? step.callTime : secondsOf(reply);
    this.origin = secondsOf(transaction.origin);
    if (step.time > this.now) this.now = step.time;
    if (transaction.isPasserBy) this.passersBy++;
    const host = transaction.procedureNumber === 0 || transaction.isPasserBy ? null : step.clients.hostOf(transaction);
    if (host === null) return;
    step.host = host;
    step.walk.show(transaction);
    step.isReplay = false;
    step.currentStateid = undefined;
    const route = program === null ? null : this.routes.of(shape);
    if (transaction.call === null || reply === null || transaction.damaged || transaction.mismatched)
      this.noteBlindness(route);
    if (program === null || route === null || shape.length === 0) return;
    if (program.compound !== null) this.followCompound(route);
    else this.followProcedure(route);
    if (transaction.isCallback) return;
    if (!step.layoutsByHandle.isEmpty && (transaction.bytesRead > 0 || transaction.bytesWritten > 0))
      noteLayoutUse(step);
    const isDelayed = transaction.statusCode !== 0 && DELAYS.has(transaction.status);
    if (isDelayed || step.callTime - host.delayedAt < DELAY_SECONDS) this.followDelay();
    transaction.holders = step.holders && namesOf(step.holders);
  }

  private route(shape: Shape): Route {
    const { program } = shape;
    if (program === null) return { stops: [], isChanging: false };
    const followers = this.followersOf(program);
    const stops = shape.names.flatMap((name, index) => (followers[name] ? { index, follow: followers[name] } : []));
    const isChanging = program.compound === null ? stops.length > 0 : shape.names.some((name) => name in CHANGING);
    return { stops, isChanging };
  }

  private followersOf(program: Program): Readonly<Record<string, Follower>> {
    if (program === NFS4 || program === NFS4_CALLBACK) return NFS4_FOLLOWERS;
    if (program.name === 'NSM') return { NOTIFY: followRestartNotice };
    if (program.name !== 'NLM') return {};
    const followers = this.lockManagers.get(program) ?? lockManagerFollowers(program);
    this.lockManagers.set(program, followers);
    return followers;
  }

  private noteBlindness(route: Route | null): void {
    const { transaction, host, callTime, time } = this.step;
    const { call, reply, damaged, mismatched, program, shape } = transaction;
    if (transaction.isSealed || (call?.cut ?? reply?.cut)) host.obscuredAt = callTime;
    const isOpaque = route === null || shape.length === 0 || (program?.compound && (call?.cut || call === null));
    const isLacking = call === null || damaged || mismatched || isUnanswered(transaction);
    // What follows READ or WRITE in a COMPOUND is next to never about state.
    const isData = transaction.op === 'READ' || transaction.op === 'WRITE';
    if (isLacking && (route?.isChanging || (isOpaque && !isData))) host.blind.add(callTime, time);
  }

  private followCompound({ stops }: Route): void {
    const { step } = this;
    const { transaction, host } = step;
    const { failed, failedIndex, isCallback, minorVersion } = transaction;
    const place = transaction.sequencePlace || transaction.sequenceResultPlace;
    const session = place === 0 ? null : sessionAt(step, place);
    const protocol: Protocol = minorVersion > 0 || session !== null ? '4.1' : '4.0';
    step.client = session?.client ?? step.clients.usual(host, protocol);
    if (session !== null && !isCallback) {
      this.slot = followSequence(step, session);
      if (this.slot >= 0) this.session = session;
    }
    const isRefusedWhole = failed && failedIndex < 0 && transaction.executed === 0;
    for (const { index, follow } of stops) {
      if (step.isReplay || isRefusedWhole || transaction.call === null || (failedIndex >= 0 && index > failedIndex))
        break;
      this.visit(index, follow);
    }
    if (failedIndex >= 0 && !isCallback && !transaction.mismatched) {
      step.moveTo(failedIndex);
      noteFailure(step);
    } else if (host.server.leaseSeconds === null && transaction.op === 'GETATTR') {
      step.moveTo(transaction.shape.mainIndex);
      learnLeaseTime(step);
    }
    this.client = step.client;
  }

  private followProcedure({ stops: [stop] }: Route): void {
    this.client = this.step.client = this.step.clients.usual(this.step.host, 'NLM');
    if (stop !== undefined) this.visit(0, stop.follow);
  }

  private visit(index: number, follow: Follower): void {
    const { step } = this;
    step.moveTo(index);
    step.observers.operation.tell(step);
    follow(step);
  }

  private followDelay(): void {
    const { step } = this;
    const { transaction, host } = step;
    const { status, shape, failedIndex, failed } = transaction;
    if (status === null || (host.waits.isEmpty && !DELAYS.has(status))) return;
    step.moveTo(shape.mainIndex);
    if (!DELAYS.has(status)) settleDelay(step, !failed);
    else if (failedIndex >= shape.mainIndex) {
      host.delayedAt = step.time;
      noteDelay(step);
    }
  }
}
