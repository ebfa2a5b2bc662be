import { nanosBetween, type Timestamp } from '../capture/frame.ts';
import type { Flow, Transport } from '../net/connection.ts';
import { Endpoint } from '../net/endpoint.ts';
import { crc32, stateidHash } from '../protocols/hashes.ts';
import { handleLength, type Program } from '../protocols/operation.ts';
import { programName } from '../protocols/programs.ts';
import type { Channel } from '../rpc/channel.ts';
import type { Exchange, Repeat } from '../rpc/exchange.ts';
import { FLAVOR_AT, uidAt, type Wrapping } from '../rpc/header.ts';
import type { Message } from '../transport/message.ts';
import { isSealed } from '../transport/protection.ts';
import type { Holder } from './holder.ts';
import type { FieldPlace } from './marks.ts';
import { Outline } from './outline.ts';
import type { FileNode, Namespace } from './paths/namespace.ts';
import type { Shape } from './shape.ts';
import type { Summary } from './summary.ts';
import type { Wait } from './wait.ts';

const NOWHERE = new Endpoint(new Int32Array(4), 0, 0, 0);
const EPOCH: Timestamp = { seconds: 0, nanos: 0 };
const NO_OUTLINE = new Outline();

function transferUs(message: Message | null): number | null {
  if (message === null || !message.endSeen) return null;
  return message.began === null ? 0 : Math.max(nanosBetween(message.began, message), 0) / 1000;
}

/**
 * A call with its reply. Its messages point into the reader's buffer, so to decode it after the callback that
 * delivered it has returned, `retain` it first.
 */
export class Transaction implements Exchange, Summary {
  // These are declared here and not inherited, because V8 builds an instance of a subclass more slowly.
  key = 0;
  call: Message | null = null;
  reply: Message | null = null;
  channel: Channel | null = null;
  replyFlow: Flow | null = null;
  programNumber = -1;
  versionNumber = -1;
  procedureNumber = -1;
  wrapping: Wrapping = 'none';
  retransmissions = 0;
  duplicateReplies = 0;
  repeats: Repeat[] | null = null;

  /** The time of the capture's first frame. */
  origin: Timestamp = EPOCH;
  client: Endpoint = NOWHERE;
  server: Endpoint = NOWHERE;
  /**
   * Small integers from 1, equal for one client host and for one server; see Peers. Handles belong to a server.
   * Both are 0 in a brief scan.
   */
  clientId = 0;
  serverId = 0;
  /** Its client is not worth following yet; see PassersBy. Never set in a brief scan. */
  isPasserBy = false;
  isCallback = false;
  connectionId = 0;
  transport: Transport = 'tcp';
  program: Program | null = null;
  outline: Outline = NO_OUTLINE;
  minorVersion = -1;
  procedure = 'UNKNOWN';
  op = 'UNKNOWN';
  shape: Shape = NO_OUTLINE.shape;
  executed = 0;
  failedIndex = -1;
  /** How many operations, from the first, are known to have succeeded. */
  succeeded = 0;
  status: string | null = null;
  statusCode: number | null = null;
  failed = false;
  /** The reply's operations are not those of the call. */
  mismatched = false;
  damaged = false;
  bytesRead = 0;
  bytesWritten = 0;
  wait: Wait | null = null;
  path: string | null = null;
  /** The files of its server; null if the trace is read without paths. */
  namespace: Namespace | null = null;
  /** Where RENAME moves the file, or LINK's new name. */
  newPath: string | null = null;
  /** What it was refused or delayed for. Only a ledger that follows the trace sets this. */
  holders: readonly Holder[] | null = null;
  /** The handle of the main operation's file if the transaction shows it, else of the directory it was sought in. */
  handlePlace: FieldPlace = 0;
  /** The file of that handle; null if it has not been looked up. */
  file: FileNode | null = null;
  stateidPlace: FieldPlace = 0;
  /** The session id in the leading SEQUENCE's arguments, and in its result; see SEQUENCE_OFFSETS. */
  sequencePlace: FieldPlace = 0;
  sequenceResultPlace: FieldPlace = 0;
  /** From those arguments and that result, which many read; -1 where they are lacking. */
  slot = -1;
  sequenceid = -1;
  highestSlot = -1;
  targetSlot = -1;
  /** Callbacks have none. */
  statusFlags = -1;

  get xid(): number {
    return this.key >>> 0;
  }

  /** The call, or the reply where that was not captured. */
  get first(): Message {
    return (this.call ?? this.reply) as Message;
  }

  get seconds(): number {
    return this.first.seconds;
  }

  get nanos(): number {
    return this.first.nanos;
  }

  get time(): number {
    return nanosBetween(this.origin, this.first) / 1e9;
  }

  get programName(): string {
    return this.program?.name ?? programName(this.programNumber);
  }

  get callFrame(): number {
    return this.call?.frame ?? 0;
  }

  get replyFrame(): number {
    return this.reply?.frame ?? 0;
  }

  get callBytes(): number {
    return this.call?.size ?? 0;
  }

  get replyBytes(): number {
    return this.reply?.size ?? 0;
  }

  get latencyUs(): number | null {
    const { call, reply } = this;
    if (call === null || reply === null || !call.endSeen || !reply.endSeen) return null;
    const nanos = nanosBetween(call, reply);
    return nanos < 0 ? null : nanos / 1000;
  }

  get sendUs(): number | null {
    return transferUs(this.call);
  }

  get receiveUs(): number | null {
    return transferUs(this.reply);
  }

  get flavor(): number {
    return this.call?.word(FLAVOR_AT) ?? -1;
  }

  get uid(): number | null {
    const at = this.call === null ? -1 : uidAt(this.call);
    const uid = at < 0 ? -1 : (this.call as Message).word(at);
    return uid < 0 ? null : uid;
  }

  get principal(): string | null {
    return this.call?.protection?.principal ?? this.reply?.protection?.principal ?? null;
  }

  /** Its operations are hidden: it was sent under krb5p, and not decrypted. */
  get isSealed(): boolean {
    return this.wrapping === 'privacy' && this.procedureNumber !== 0 && isSealed(this.first);
  }

  /** Why the lack of a Kerberos key kept it from being decrypted or checked; null if none was lacking. */
  get closure(): string | null {
    return this.procedureNumber === 0
      ? null
      : (this.call?.protection?.closure ?? this.reply?.protection?.closure ?? null);
  }

  /** Whether the callee's TCP acknowledged the whole call; null over UDP or if its side was not captured. */
  get callAcknowledged(): boolean | null {
    const flow = this.channel?.flow;
    if (!flow || this.call === null || this.transport === 'udp' || flow.reverse.packets === 0) return null;
    const repeated = this.repeats?.some((copy) => copy.isCall && copy.flow.acknowledged >= copy.streamEnd) ?? false;
    return repeated || flow.acknowledged >= this.call.streamEnd;
  }

  get handleHash(): number | null {
    if (this.handlePlace === 0) return null;
    const { block, start } = this.messageAt(this.handlePlace);
    const at = start + Math.abs(this.handlePlace);
    return crc32(block.bytes, at + 4, at + 4 + handleLength(this.program, block.view, at));
  }

  get stateidHash(): number | null {
    if (this.stateidPlace === 0) return null;
    const { block, start } = this.messageAt(this.stateidPlace);
    return stateidHash(block.bytes, start + Math.abs(this.stateidPlace));
  }

  /** The word `offset` bytes into the field at `place`; -1 if there is no such field. */
  wordAt(place: FieldPlace, offset: number): number {
    return place === 0 ? -1 : this.messageAt(place).word(Math.abs(place) + offset);
  }

  messageAt(place: FieldPlace): Message {
    return (place > 0 ? this.call : this.reply) as Message;
  }

  retain(): void {
    this.call?.retain();
    this.reply?.retain();
  }
}
