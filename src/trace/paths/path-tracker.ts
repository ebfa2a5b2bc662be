import { NFS4, NFS4_CALLBACK } from '../../protocols/nfs4/compound.ts';
import { MARK_HANDLE } from '../../xdr/scanner.ts';
import type { Transaction } from '../transaction.ts';
import { CompoundWalk, type LayoutHandles } from './compound-walk.ts';
import { fileAt, fileOfStateid } from './marked-values.ts';
import { type FileNode, Namespace } from './namespace.ts';
import { walkProcedure } from './procedure-walk.ts';

/** Handles and names kept for all servers together. At the limit they are forgotten and learnt afresh. */
export const MAX_KNOWN_FILES = 1_500_000;
/** An empty namespace takes about as much memory as this many files. */
const NAMESPACE_WEIGHT = 8;

/** Gives each transaction the path of its file, from what earlier replies have shown. */
export class PathTracker implements LayoutHandles {
  /** How often the limit was reached. */
  resets = 0;
  /** By server. One export may have different paths in NFSv4's tree and for MOUNT. */
  private readonly version4 = new Map<number, Namespace>();
  private readonly older = new Map<number, Namespace>();
  /** Handles that layouts gave out for use on data servers. */
  private readonly layoutHandles = new Map<string, FileNode>();
  private readonly compound = new CompoundWalk(this);
  private size = 0;

  follow(transaction: Transaction): void {
    const { program } = transaction;
    if (program === null || transaction.shape.length === 0) return;
    if (this.size + this.layoutHandles.size > MAX_KNOWN_FILES) this.forget();
    const files = this.namespaceOf(program.compound ? this.version4 : this.older, transaction);
    transaction.namespace = files;
    const before = files.size;
    if (program === NFS4) this.compound.walk(transaction, files);
    else if (program === NFS4_CALLBACK) this.nameCallback(transaction, files);
    else walkProcedure(transaction, files, this);
    this.size += files.size - before;
  }

  add(file: FileNode, handle: string | null): void {
    if (handle !== null) this.layoutHandles.set(handle, file);
  }

  pathOf(node: FileNode): string | null {
    const known =
      node.hasHandle && this.layoutHandles.size > 0 ? this.layoutHandles.get(node.handle as string) : undefined;
    if (known === undefined) return null;
    const file = known.sameAs ?? known;
    if (file !== node) node.standsFor = file;
    return file.namespace.pathOf(file);
  }

  private namespaceOf(servers: Map<number, Namespace>, { serverId, server }: Transaction): Namespace {
    let files = servers.get(serverId);
    if (!files) {
      files = new Namespace(server.address);
      servers.set(serverId, files);
      this.size += NAMESPACE_WEIGHT;
    }
    return files;
  }

  private nameCallback(transaction: Transaction, files: Namespace): void {
    const main = transaction.shape.mainIndex;
    const byHandle = fileAt(transaction, files, transaction.outline.call.find(main, MARK_HANDLE));
    const file = byHandle?.name ? byHandle : (fileOfStateid(transaction, files, main) ?? byHandle);
    transaction.path = file && files.pathOf(file);
  }

  private forget(): void {
    this.version4.clear();
    this.older.clear();
    this.layoutHandles.clear();
    this.size = 0;
    this.resets++;
  }
}
