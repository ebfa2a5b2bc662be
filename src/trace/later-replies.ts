import type { Message } from '../transport/message.ts';
import { summarize } from './summarize.ts';
import { Transaction } from './transaction.ts';

/** The transaction as it would be with each further reply in the place of its first. Only the first few are kept. */
export function laterReplies(transaction: Transaction): Transaction[] {
  const replies = transaction.repeats?.flatMap(({ isCall, message }) => (isCall || !message ? [] : message)) ?? [];
  return replies.map((reply) => answeredWith(transaction, reply));
}

function answeredWith(transaction: Transaction, reply: Message): Transaction {
  const other = Object.assign(new Transaction(), transaction);
  other.reply = reply;
  other.file = other.repeats = null;
  other.duplicateReplies = 0;
  summarize(other);
  return other;
}

/** A problem in any of its replies is the transaction's. */
export function noteLaterDamage(transaction: Transaction): void {
  transaction.damaged ||= laterReplies(transaction).some(({ damaged }) => damaged);
}
