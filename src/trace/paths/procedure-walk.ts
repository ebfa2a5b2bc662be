import { MARK_HANDLE } from '../../xdr/scanner.ts';
import { callScan, replyScan } from '../summarize.ts';
import type { Transaction } from '../transaction.ts';
import { type LayoutHandles, learnEntries, nameIn } from './compound-walk.ts';
import type { FileNode, Namespace } from './namespace.ts';

function calledFile(files: Namespace, nth: number, handleSize: number): FileNode | null {
  let left = nth;
  for (let mark = 0; mark < callScan.used; mark += 2) {
    if (callScan.marks[mark] === MARK_HANDLE && left-- === 0)
      return files.fileOf(callScan.message.block, callScan.marks[mark + 1] as number, handleSize);
  }
  return null;
}

function repliedFile(files: Namespace, handleSize: number): FileNode | null {
  const position = replyScan.findIn(0, MARK_HANDLE);
  return position < 0 ? null : files.fileOf(replyScan.message.block, position, handleSize);
}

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

/** Names the file of the NFSv2, NFSv3, MOUNT, NLM or NFSACL transaction last summarized, and learns from it. */
export function walkProcedure(transaction: Transaction, files: Namespace, layoutHandles: LayoutHandles): void {
  if (callScan.shape.length === 0) return;
  const { op } = transaction;
  const handleSize = transaction.program?.handleSize ?? 0;
  const succeeded = transaction.statusCode === 0;
  const name = nameIn(0);
  if (transaction.programName === 'MOUNT') {
    transaction.path = name;
    const root = succeeded ? repliedFile(files, handleSize) : null;
    if (root && name && root.parent === null) files.setRoot(root, name.replace(/(?<=.)\/+$/, ''));
    return;
  }
  const first = calledFile(files, 0, handleSize);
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
    const directory = calledFile(files, 1, handleSize);
    const newName = op === 'LINK' ? name : nameIn(0, 1);
    if (directory === null || name === null || newName === null) return;
    transaction.newPath = files.pathOf(directory.step(newName));
    if (succeeded && op === 'LINK') files.link(directory, newName, first, false);
    else if (succeeded) files.rename(first, name, directory, newName);
  } else if (succeeded && op === 'READDIRPLUS') {
    learnEntries(files, first, 0);
  } else if (succeeded && name !== null) {
    const file = repliedFile(files, handleSize);
    if (file) files.link(first, name, file, true);
    else if (op === 'REMOVE' || op === 'RMDIR') files.unlink(first, name);
  }
}
