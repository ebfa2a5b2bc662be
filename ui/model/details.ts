import { InputError } from '../../src/capture/input-error.ts';
import { describeTransaction, remarksOn, subjectOf } from '../../src/output/describe.ts';
import { type TreeItem, transactionTree } from '../../src/output/transaction-tree.ts';
import { type DecodedTransaction, decodeTransaction } from '../../src/trace/decode.ts';
import type { Transaction } from '../../src/trace/transaction.ts';

/** A transaction in full. */
export interface Detail {
  readonly transaction: Transaction;
  readonly decoded: DecodedTransaction;
  readonly items: readonly TreeItem[];
}

/** What a row of the list says beyond its summary. */
export interface Caption {
  /** The file, which may be shortened at its beginning, and the words after it. */
  readonly subject: string;
  readonly rest: string;
  readonly remarks: readonly string[];
}

/** Reading a transaction back fails if the capture has changed; that costs the row, and not the session. */
export function orFailure<Result>(read: () => Result): Result | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export function detailOf(transaction: Transaction): Detail {
  const decoded = decodeTransaction(transaction);
  return { transaction, decoded, items: transactionTree(transaction, decoded) };
}

export function captionOf(transaction: Transaction, decoded = decodeTransaction(transaction)): Caption {
  const whole = describeTransaction(transaction, decoded);
  const subject = subjectOf(transaction, undefined);
  const length = whole.startsWith(subject) ? subject.length : 0;
  return { subject: whole.slice(0, length), rest: whole.slice(length), remarks: remarksOn(transaction, decoded) };
}
