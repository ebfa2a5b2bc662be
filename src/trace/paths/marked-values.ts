// The files, names and stateids that lie at the marks of a transaction's outline.
import { MARK_HANDLE, MARK_NAME, MARK_STATEID } from '../../xdr/scanner.ts';
import { bytesToText, latin1 } from '../../xdr/values.ts';
import type { FieldPlace } from '../marks.ts';
import type { Transaction } from '../transaction.ts';
import type { FileNode, Namespace } from './namespace.ts';

/** Null for no place. */
export function fileAt(transaction: Transaction, files: Namespace, place: FieldPlace, handleSize = 0): FileNode | null {
  if (place === 0) return null;
  const { block, start } = transaction.messageAt(place);
  return files.fileOf(block, start + Math.abs(place), handleSize);
}

/** The counted bytes at a place, as `read` gives them. */
export function countedAt(transaction: Transaction, place: FieldPlace, read: typeof latin1): string {
  const { block, start } = transaction.messageAt(place);
  const from = start + Math.abs(place) + 4;
  return read(block.bytes, from, from + block.view.getUint32(from - 4));
}

/** The `nth` name in the arguments of operation `index`, or null if it has none or it was cut off. */
export function nameIn(transaction: Transaction, index: number, nth = 0): string | null {
  const place = transaction.outline.call.find(index, MARK_NAME, nth);
  return place === 0 ? null : countedAt(transaction, place, bytesToText);
}

/** Learns the entries of a directory listing that come with handles. */
export function learnEntries(transaction: Transaction, files: Namespace, directory: FileNode, index: number): void {
  const link = (handle: FieldPlace, name: FieldPlace): void => {
    if (name === 0) return;
    const file = fileAt(transaction, files, handle) as FileNode;
    files.link(directory, countedAt(transaction, name, bytesToText), file, false);
  };
  transaction.outline.reply.each(index, MARK_HANDLE, link, MARK_NAME);
}

/** The twelve bytes of a stateid that stay the same while its seqid counts up, and the client, to which it belongs. */
export function stateidKey(transaction: Transaction, place: FieldPlace): string {
  const { block, start } = transaction.messageAt(place);
  const at = start + Math.abs(place);
  return latin1(block.bytes, at + 4, at + 16) + transaction.clientId;
}

/** The file that the stateid in operation `index` was given for. */
export function fileOfStateid(transaction: Transaction, files: Namespace, index: number): FileNode | null {
  const place = transaction.outline.call.find(index, MARK_STATEID);
  return place === 0 ? null : files.fileOfStateid(stateidKey(transaction, place));
}
