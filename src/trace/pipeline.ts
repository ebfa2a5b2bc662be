import type { FrameSink } from '../capture/capture.ts';
import type { Frame } from '../capture/frame.ts';
import type { FrameRun, RunTaker } from '../capture/frame-run.ts';
import type { Connection, Flow, Receiver, TransportEvent } from '../net/connection.ts';
import { Network, type NetworkListener } from '../net/network.ts';
import type { Packet } from '../net/packet.ts';
import { NFS4 } from '../protocols/nfs4/compound.ts';
import { Gss } from '../rpc/gss/gss.ts';
import { type ExchangeHandler, Matcher } from '../rpc/matcher.ts';
import type { Likeness } from '../rpc/repeats.ts';
import { type Keys, NO_KEYS } from '../secrets/keys.ts';
import { KeyLog } from '../secrets/tls/key-log.ts';
import type { Message } from '../transport/message.ts';
import type { MessageSink } from '../transport/message-sink.ts';
import { Fabric } from '../transport/rdma/fabric.ts';
import { Iwarp } from '../transport/rdma/iwarp.ts';
import { MAX_CHUNK_BYTES } from '../transport/rdma/memory.ts';
import { SecretStore } from '../transport/tls/secret-store.ts';
import { TlsLayer } from '../transport/tls/tls-layer.ts';
import { Transports } from '../transport/transports.ts';
import { CaptureClock } from './capture-clock.ts';
import { ClosedTally } from './closed-traffic.ts';
import { ConnectionTally } from './connection-tally.ts';
import { Identifier } from './identify.ts';
import { compareCalls, dataAfter, placeOfChunk } from './inspect.ts';
import { noteLaterDamage } from './later-replies.ts';
import type { BodyKind } from './message-scan.ts';
import { PathTracker } from './paths/path-tracker.ts';
import { PassersBy } from './peers/passers-by.ts';
import { Peers } from './peers/peers.ts';
import { noteReply, splitWait } from './split-wait.ts';
import { summarize } from './summarize.ts';
import { Transaction } from './transaction.ts';

/** A reader that follows the whole conversation gets this much file data, the first, to compare reads with writes. */
const SAMPLE_BYTES = 32 * 1024 * 1024;

/** For a reader that writes the packets anew, and so must know where each message lay. Nothing is decrypted for it. */
export interface PipelineTap {
  createNetwork(listener: NetworkListener): Network;
  /** The sink that the transports of `flow` get in place of the matcher's. */
  wrapSink(flow: Flow, sink: MessageSink): MessageSink;
  /** See ExchangeHandler. */
  repeated(transaction: Transaction | null, copy: Message): void;
}

export interface PipelineOptions {
  /** Gets each transaction once, in the order of the calls. */
  readonly onTransaction: (transaction: Transaction) => void;
  /** Gets events as their frames are read, which is before the transactions of that time are delivered. */
  readonly onTransportEvent?: (event: TransportEvent) => void;
  /** False saves the work of following handles and names. */
  readonly paths?: boolean;
  /**
   * True also saves checking attributes, for a reader that only counts. It gets no paths, handles or
   * stateids, and must not rely on `damaged` or decode anything.
   */
  readonly brief?: boolean;
  /** True keeps the file data of every message. */
  readonly keepData?: boolean;
  /** True works out round trips and each transaction's `wait`. It is the default with `onTransportEvent`. */
  readonly timing?: boolean;
  /** With timing, gets each TCP segment that only acknowledges. */
  readonly onBareAck?: Network['onBareAck'];
  /** For krb5p and TLS. */
  readonly keys?: Keys;
  readonly tap?: PipelineTap;
}

/** Joins the layers: frames go in, transactions come out. Wholly synchronous. */
export class Pipeline implements FrameSink, RunTaker, NetworkListener, ExchangeHandler<Transaction> {
  readonly network: Network;
  readonly matcher: Matcher<Transaction>;
  readonly tally: ConnectionTally = new ConnectionTally();
  readonly closedByKerberos: ClosedTally = new ClosedTally();
  readonly paths: PathTracker | null;
  readonly clock: CaptureClock = new CaptureClock();
  readonly keepsData: boolean;
  readonly runs: RunTaker = this;
  truncatedFrames = 0;
  snapLength = 0;
  private endedAtFinish: Connection[] | null = null;
  private readonly embeddedSecrets = new KeyLog();
  private readonly transports: Transports;
  private readonly fabric: Fabric;
  private readonly identifier = new Identifier();
  private readonly peers = new Peers();
  private readonly passersBy = new PassersBy();
  private readonly options: PipelineOptions;

  constructor(options: PipelineOptions) {
    const { tap } = options;
    const { keytab, keyLog } = tap ? NO_KEYS : (options.keys ?? NO_KEYS);
    this.network = tap?.createNetwork(this) ?? new Network(this);
    const askedForTls = ({ forward, backward }: Connection): boolean =>
      this.matcher.channels.of(forward).offeredTls || this.matcher.channels.of(backward).offeredTls;
    const tls = new TlsLayer(new SecretStore(keyLog, this.embeddedSecrets), askedForTls);
    this.matcher = new Matcher(this, new Gss(keytab));
    this.keepsData = options.keepData === true;
    if (options.onTransportEvent !== undefined) this.matcher.budget.sampleBytesLeft = SAMPLE_BYTES;
    const sinkFor = (flow: Flow): MessageSink =>
      tap ? tap.wrapSink(flow, this.matcher.sinkFor(flow)) : this.matcher.sinkFor(flow);
    const chunkBudget = { bytesLeft: MAX_CHUNK_BYTES };
    this.transports = new Transports(sinkFor, [new Iwarp(sinkFor, chunkBudget), tls]);
    this.fabric = new Fabric(this.network, sinkFor, chunkBudget, (connection) => this.connectionEnded(connection));
    this.options = options;
    this.network.onBareAck = options.onBareAck;
    this.network.isTiming = options.timing ?? options.onTransportEvent !== undefined;
    this.paths = options.paths === false || options.brief ? null : new PathTracker();
  }

  frame(frame: Frame): void {
    if (frame.keyLogs !== null && !this.options.tap) for (const log of frame.keyLogs) this.embeddedSecrets.add(log);
    if (frame.timed) this.clock.note(frame);
    if (frame.wireLength > frame.end - frame.start) {
      this.truncatedFrames++;
      this.snapLength = Math.max(this.snapLength, frame.end - frame.start);
    }
    this.network.frame(frame);
  }

  get runWanted(): number {
    return this.network.runWanted;
  }

  takeRun(frame: Frame, run: FrameRun): number {
    const taken = this.network.takeRun(frame, run);
    if (taken > 0) this.clock.note(frame);
    return taken;
  }

  get openConnections(): Connection[] {
    return [...this.network.openConnections, ...this.fabric.openConnections];
  }

  /** For a pause in live input: stops waiting for what is unlikely to come. */
  settle(): void {
    this.network.settle();
    this.fabric.settle();
  }

  finish(): void {
    // Whether a connection carried RPC may be settled only by the last transactions.
    this.endedAtFinish = [];
    this.network.finish();
    this.fabric.finish();
    this.matcher.window.finish();
    for (const connection of this.endedAtFinish.splice(0)) this.tally.ended(connection);
  }

  /** Transactions that are not yet delivered, summarized as they stand. */
  waiting(): Transaction[] {
    const shown = this.matcher.window.waiting.filter(
      (transaction) => transaction.call !== null && this.matcher.isReal(transaction),
    );
    for (const transaction of shown) {
      if (transaction.reply === null) this.answered(transaction);
      else if (this.network.isTiming) splitWait(transaction);
    }
    return shown;
  }

  createReceiver(flow: Flow): Receiver {
    return this.transports.createReceiver(flow);
  }

  datagram(flow: Flow, packet: Packet): void {
    this.transports.datagram(flow, packet);
  }

  rdma(packet: Packet): void {
    this.fabric.packet(packet);
  }

  transportEvent(event: TransportEvent): void {
    this.tally.event(event);
    if (!this.options.onTransportEvent) return;
    this.peers.nameEnds(event.flow.connection);
    this.options.onTransportEvent(event);
  }

  connectionEnded(connection: Connection): void {
    if (this.endedAtFinish) this.endedAtFinish.push(connection);
    else this.tally.ended(connection);
  }

  create(): Transaction {
    return new Transaction();
  }

  compareCalls(transaction: Transaction, again: Message): Likeness {
    this.identifier.identify(transaction);
    return compareCalls(transaction.call as Message, again, transaction);
  }

  probeData(transaction: Transaction, head: Message): number {
    const kind = this.keepsData ? null : this.bodyKindOf(transaction);
    return kind === null ? 0 : dataAfter(head, kind);
  }

  placeOfChunk(transaction: Transaction, reply: Message, from: number): number {
    return placeOfChunk(reply, this.bodyKindOf(transaction), from);
  }

  heldFrom(): number {
    return Math.min(this.network.oldestHeldFrame, this.fabric.oldestHeldFrame);
  }

  answered(transaction: Transaction): void {
    transaction.origin = this.clock.origin ?? this.clock.earliest;
    transaction.path = transaction.file = null;
    this.identifier.identify(transaction);
    summarize(transaction, this.options.brief === true);
    this.identifier.learn(transaction);
    if (!this.options.brief) this.peers.follow(transaction);
    this.paths?.follow(transaction);
    if (this.network.isTiming) noteReply(transaction);
  }

  deliver(transaction: Transaction): void {
    if (transaction.call === null || transaction.reply === null) this.answered(transaction);
    if (this.network.isTiming) splitWait(transaction);
    if (transaction.duplicateReplies > 0) noteLaterDamage(transaction);
    if (transaction.call?.protection || transaction.reply?.protection)
      this.closedByKerberos.addTransaction(transaction);
    if (transaction.clientId > 0) transaction.isPasserBy = this.passersBy.isOne(transaction);
    this.options.onTransaction(transaction);
  }

  repeated(transaction: Transaction | null, copy: Message): void {
    const { tap } = this.options;
    if (!tap) return;
    if (transaction !== null) this.identifier.identify(transaction);
    tap.repeated(transaction, copy);
  }

  /** Only a COMPOUND's reply can be read without its call. */
  private bodyKindOf(transaction: Transaction): BodyKind | null {
    if (transaction.call !== null) {
      this.identifier.identify(transaction);
      return transaction;
    }
    const isNfs4 = transaction.programNumber === NFS4.number && transaction.versionNumber === NFS4.version;
    return isNfs4 ? { program: NFS4, procedureNumber: 1, wrapping: transaction.wrapping } : null;
  }
}
