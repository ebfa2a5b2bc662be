import { secondsOf } from '../../capture/frame.ts';
import { type DecodedTransaction, decodeTransaction } from '../../trace/decode.ts';
import { OperationWalk } from '../../trace/operation-walk.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Message } from '../../transport/message.ts';
import { childAt, type TreeNode } from '../../xdr/tree.ts';
import type { Link, Pair } from './model/hosts.ts';

/** The transaction in hand, as detectors see it. One object serves for all, so nothing may keep it. */
export class Seen {
  /** Reads the fields of any operation, without decoding. */
  readonly walk: OperationWalk = new OperationWalk();
  link!: Link;
  pair!: Pair;
  /** It passed the user's filter. */
  selected = true;
  /** Of the call, and of the reply; the one stands in for the other if that is missing. */
  time = 0;
  replyTime = 0;
  private tree: DecodedTransaction | null = null;

  show(transaction: Transaction, link: Link, selected: boolean): void {
    this.walk.show(transaction);
    this.link = link;
    this.pair = link.pair;
    this.selected = selected;
    this.time = secondsOf(transaction.first);
    this.replyTime = transaction.reply === null ? this.time : secondsOf(transaction.reply);
    this.tree = null;
  }

  get transaction(): Transaction {
    return this.walk.transaction;
  }

  /** Slow: for rare transactions only. */
  get decoded(): DecodedTransaction {
    this.tree ??= decodeTransaction(this.transaction);
    return this.tree;
  }

  /** A hash for the file of the main operation on this server; -1 if the transaction shows no handle. */
  get fileKey(): number {
    return this.keyWith(this.pair.server.index);
  }

  /** The same, and different for each client. */
  get clientFileKey(): number {
    return this.keyWith(this.pair.index);
  }

  /** The twelve bytes that name the main operation's stateid, whatever its seqid; null if it has none. */
  get stateidKey(): string | null {
    const { transaction } = this;
    const place = transaction.stateidPlace;
    return place === 0 ? null : [4, 8, 12].map((offset) => transaction.wordAt(place, offset)).join();
  }

  /** The name of the operation that failed, or else of the main one. */
  get failedOperation(): string {
    const { shape, failedIndex, op } = this.transaction;
    return shape.names[failedIndex] ?? op;
  }

  succeeded(index: number): boolean {
    return this.walk.succeeded(index);
  }

  /** A decoded field of the arguments of operation `index`. */
  argument(index: number, ...names: readonly string[]): TreeNode | undefined {
    return childAt(this.decoded.ops[index]?.args, ...names);
  }

  result(index: number, ...names: readonly string[]): TreeNode | undefined {
    return childAt(this.decoded.ops[index]?.result, ...names);
  }

  /** The word `offset` bytes into the arguments of operation `index`, or -1. */
  argumentWord(index: number, offset: number): number {
    const at = this.walk.argumentsAt(index);
    return at < 0 ? -1 : (this.transaction.call as Message).word(at + offset);
  }

  /** The word `offset` bytes into the successful result of operation `index`, or -1. */
  resultWord(index: number, offset: number): number {
    const at = this.succeeded(index) ? this.walk.resultAt(index) : -1;
    return at < 0 ? -1 : (this.transaction.reply as Message).word(at + offset);
  }

  /** A small integer, which a Map looks up several times faster than any other number. */
  private keyWith(index: number): number {
    const { transaction, walk } = this;
    if (transaction.handlePlace === 0) return -1;
    const hash = transaction.program?.handleSize ? -1 : walk.hashAt(transaction.handlePlace);
    return (hash < 0 ? (transaction.handleHash as number) >>> 2 : hash) ^ (Math.imul(index, 0x9e3779b1) >>> 2);
  }
}
