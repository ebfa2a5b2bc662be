import { NFS4, NFS4_CALLBACK } from '../protocols/nfs4/compound.ts';
import type { Program } from '../protocols/operation.ts';
import { findProgram } from '../protocols/programs.ts';
import type { Channel } from '../rpc/channel.ts';
import { resultsAt } from '../rpc/header.ts';
import type { Message } from '../transport/message.ts';
import { MessageScan } from './message-scan.ts';
import type { Transaction } from './transaction.ts';

/** RFC 5531 leaves these program numbers to be chosen at run time. */
const FIRST_TRANSIENT = 0x40000000;
const LAST_TRANSIENT = 0x5fffffff;
const MAX_CALLBACK_PROGRAMS = 4096;
const MAX_CALLBACK_ROUTES = 65536;
const FIRST_CALLBACKS: readonly string[] = ['CB_GETATTR', 'CB_RECALL', 'CB_SEQUENCE'];
const FIRST_UNPRIVILEGED_PORT = 1024;
const NFS_PORT = 2049;

function carriesNfs4Calls(channel: Channel): boolean {
  return channel.program === NFS4.number && channel.version === NFS4.version;
}

/** Works out a transaction's program, and which end is the NFS client. */
export class Identifier {
  private readonly callbackPrograms = new Set<number>();
  /** The addresses of a server and of a client that it may call. */
  private readonly callbackRoutes = new Set<string>();
  private readonly trial = new MessageScan();

  identify(transaction: Transaction): void {
    const { flow } = transaction.channel as Channel;
    if (transaction.call === null) this.identifyReply(transaction, transaction.reply as Message);
    else transaction.program = this.programOf(transaction);
    const { program } = transaction;
    const isCallback =
      program === NFS4_CALLBACK ||
      (program?.name === 'NLM' && program.operations.get(transaction.procedureNumber)?.fromServer === true);
    transaction.isCallback = isCallback;
    transaction.client = isCallback ? flow.destination : flow.source;
    transaction.server = isCallback ? flow.source : flow.destination;
    transaction.connectionId = flow.connection.id;
    // iWARP's connections are TCP's.
    transaction.transport = transaction.first.rdma === null ? flow.connection.transport : 'rdma';
  }

  /** Notes the callback program that a client has asked for in a summarized call. */
  learn(transaction: Transaction): void {
    const { client, server, outline } = transaction;
    if (outline.callbackPlace === 0) return;
    if (this.callbackRoutes.size < MAX_CALLBACK_ROUTES) this.callbackRoutes.add(`${server.address} ${client.address}`);
    if (this.callbackPrograms.size < MAX_CALLBACK_PROGRAMS)
      this.callbackPrograms.add(transaction.wordAt(outline.callbackPlace, 0));
  }

  private programOf(transaction: Transaction): Program | null {
    const { programNumber, versionNumber, procedureNumber, call } = transaction;
    const known = findProgram(programNumber, versionNumber);
    if (known !== null) return known;
    if (programNumber < 0) return call?.rdma?.isBackchannel ? NFS4_CALLBACK : null;
    // The RFC says version 1, and some servers send 4.
    if ((versionNumber !== 1 && versionNumber !== 4) || procedureNumber > 1) return null;
    if (programNumber === FIRST_TRANSIENT || this.callbackPrograms.has(programNumber)) return NFS4_CALLBACK;
    if (carriesNfs4Calls((transaction.channel as Channel).opposite)) return NFS4_CALLBACK;
    if (call === null || programNumber < FIRST_TRANSIENT || programNumber > LAST_TRANSIENT) return null;
    this.trial.scanCall(call, { program: NFS4_CALLBACK, procedureNumber, wrapping: transaction.wrapping });
    return this.trial.sound && this.trial.shape.length > 0 ? NFS4_CALLBACK : null;
  }

  /** The callbacks that can come first share their numbers with operations that cannot, for lack of a file handle. */
  private beginsLikeCallback(transaction: Transaction, reply: Message): boolean {
    this.trial.scanReply(reply, { program: NFS4_CALLBACK, procedureNumber: 1, wrapping: transaction.wrapping });
    return FIRST_CALLBACKS.includes(this.trial.shape.names[0] ?? '') && !this.trial.flawed;
  }

  /** Whether the reply comes from a client that has asked this server to call it back. */
  private isFromCallbackService(transaction: Transaction): boolean {
    const { source, destination } = (transaction.channel as Channel).flow;
    return (
      destination.port >= FIRST_UNPRIVILEGED_PORT &&
      destination.port !== NFS_PORT &&
      this.callbackRoutes.has(`${source.address} ${destination.address}`)
    );
  }

  /** A COMPOUND's reply names its operations, so it can be read without the call. No other reply can. */
  private identifyReply(transaction: Transaction, reply: Message): void {
    const { opposite } = transaction.channel as Channel;
    const known = this.programOf(transaction) ?? (carriesNfs4Calls(opposite) ? NFS4_CALLBACK : null);
    transaction.program = known;
    if (known ? !known.compound : transaction.programNumber >= 0) return;
    if (resultsAt(reply) === reply.size && (known || this.isFromCallbackService(transaction))) {
      transaction.program ??= NFS4_CALLBACK;
      transaction.procedureNumber = 0;
      transaction.wrapping = 'none';
      return;
    }
    const candidate = known ?? (this.beginsLikeCallback(transaction, reply) ? NFS4_CALLBACK : NFS4);
    this.trial.scanReply(reply, { program: candidate, procedureNumber: 1, wrapping: transaction.wrapping });
    const { shape, sound, flawed } = this.trial;
    const isPlausible = shape.length > 0 && shape.operations.every((op) => candidate.operations.has(op.code));
    const isCertain = isPlausible && (sound || (reply.cut !== null && !flawed && shape.length > 1));
    if (known ? isPlausible || sound || transaction.wrapping === 'privacy' : isCertain) {
      transaction.program = candidate;
      transaction.procedureNumber = 1;
      if (!known && candidate === NFS4) transaction.programNumber = candidate.number;
      if (transaction.versionNumber < 0) transaction.versionNumber = candidate.version;
    }
  }
}
