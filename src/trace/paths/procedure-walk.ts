import { MARK_HANDLE } from '../../xdr/scanner.ts';
import type { Transaction } from '../transaction.ts';
import type { LayoutHandles } from './compound-walk.ts';
import { fileAt, learnEntries, nameIn } from './marked-values.ts';
import type { Namespace } from './namespace.ts';

const NAMING: ReadonlySet<string> = new Set([
  'LOOKUP',
  'CREATE',
  'MKDIR',
  'SYMLINK',
  'MKNOD',
  'REMOVE',
  'RMDIR',
  'RENAME',
]);

/** Names the file of a summarized NFSv2, NFSv3, MOUNT, NLM or NFSACL transaction, and learns from it. */
export function walkProcedure(transaction: Transaction, files: Namespace, layoutHandles: LayoutHandles): void {
  const { call, reply } = transaction.outline;
  if (call.operations === 0) return;
  const { op } = transaction;
  const handleSize = transaction.program?.handleSize ?? 0;
  const succeeded = transaction.statusCode === 0;
  const name = nameIn(transaction, 0);
  if (transaction.programName === 'MOUNT') {
    transaction.path = name;
    const root = succeeded ? fileAt(transaction, files, reply.find(0, MARK_HANDLE), handleSize) : null;
    if (root && name && root.parent === null) files.setRoot(root, name.replace(/(?<=.)\/+$/, ''));
    return;
  }
  const first = fileAt(transaction, files, call.find(0, MARK_HANDLE), handleSize);
  if (first === null) return;
  if (handleSize === 0 && transaction.handlePlace > 0) transaction.file = first;
  const isNfs = transaction.programName === 'NFS';
  if (isNfs && NAMING.has(op)) {
    if (name === null) return;
    transaction.path = files.pathOf(name === '.' ? first : (name === '..' && first.parent) || first.step(name));
  } else {
    transaction.path = (first.name === '' && layoutHandles.pathOf(first)) || files.pathOf(first);
  }
  if (!isNfs) return;
  if (op === 'RENAME' || op === 'LINK') {
    const directory = fileAt(transaction, files, call.find(0, MARK_HANDLE, 1), handleSize);
    const newName = op === 'LINK' ? name : nameIn(transaction, 0, 1);
    if (directory === null || name === null || newName === null) return;
    transaction.newPath = files.pathOf(directory.step(newName));
    if (succeeded && op === 'LINK') files.link(directory, newName, first, false);
    else if (succeeded) files.rename(first, name, directory, newName);
  } else if (succeeded && op === 'READDIRPLUS') {
    learnEntries(transaction, files, first, 0);
  } else if (succeeded && name !== null) {
    const file = fileAt(transaction, files, reply.find(0, MARK_HANDLE), handleSize);
    if (file) files.link(first, name, file, true);
    else if (op === 'REMOVE' || op === 'RMDIR') files.unlink(first, name);
  }
}
