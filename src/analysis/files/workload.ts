import type { FileNode } from '../../trace/paths/namespace.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Access } from './accesses.ts';
import { FIGURES, rowOf } from './figures.ts';
import { FileEvents, type FileListener, hasAccess } from './file-events.ts';
import { emptyUsage, FileUsage } from './file-usage.ts';
import type { FileRow, FileSortKey, Pattern } from './rows.ts';

/** At this many files, the half that cost least is added up in one row. */
export const MAX_FILES = 60_000;
/** Ranges kept for all files together, to tell what is read twice. */
const MAX_READ_RANGES = 1_000_000;

export interface WorkloadQuery {
  readonly sort?: FileSortKey;
  readonly top?: number;
  /** Adds each file to its directory; with a number, to the one at that depth. */
  readonly byDirectory?: boolean | number;
}

export interface FileTable {
  readonly rows: readonly FileRow[];
  /** What `top` or the limit left out. */
  readonly others: FileRow | null;
  readonly total: FileRow;
  readonly overflowed: boolean;
}

interface Entry {
  readonly file: FileNode | null;
  readonly usage: FileUsage;
  readonly path: string;
  readonly server: string;
  /** For a directory: bytes moved under each pattern. */
  readonly patterns?: Map<Pattern, number>;
}

/** The share of a directory's bytes that one pattern needs to be the directory's. */
const PREVAILING_SHARE = 0.8;

function prevailing(patterns: ReadonlyMap<Pattern, number>): Pattern | null {
  const all = [...patterns.values()].reduce((sum, bytes) => sum + bytes, 0);
  return [...patterns].find(([, bytes]) => bytes >= all * PREVAILING_SHARE)?.[0] ?? (all > 0 ? 'mixed' : null);
}

function isDirectory({ file, usage }: Entry): boolean {
  return usage.isDirectory || Boolean(file?.children) || (file?.parent === null && file.name !== '');
}

function directoryOf(entry: Entry, depth: number): string {
  const parts = entry.path.split('/');
  const isWhole = isDirectory(entry) || parts.length === 1;
  return parts.slice(0, Math.min(depth + 1, isWhole ? parts.length : parts.length - 1)).join('/') || '/';
}

function rollUp(entries: readonly Entry[], depth: number): Entry[] {
  const directories = new Map<string, Required<Entry>>();
  for (const entry of entries) {
    const { server, usage } = entry;
    const path = directoryOf(entry, depth);
    const key = `${server} ${path}`;
    const directory = directories.get(key) ?? { file: null, path, server, usage: emptyUsage(), patterns: new Map() };
    directories.set(key, directory);
    directory.usage.absorb(usage);
    const { pattern } = usage;
    if (pattern) directory.patterns.set(pattern, (directory.patterns.get(pattern) ?? 0) + usage.bytes);
  }
  return [...directories.values()];
}

/** What was done with each file, in one pass. The trace must be read with paths. */
export class Workload implements FileListener {
  private readonly usages = new Map<FileNode, FileUsage>();
  private readonly events = new FileEvents(this);
  /** The files that were added up to make room. */
  private readonly lesser = emptyUsage();
  private readonly dropped = new WeakSet<FileNode>();
  private readonly isDetailed: boolean;
  private readRanges = 0;

  /** Unless `isDetailed`, the table has only each file's calls, errors, bytes and waiting, which takes a third of the time. */
  constructor(isDetailed = true) {
    this.isDetailed = isDetailed;
  }

  add(transaction: Transaction): void {
    const { events, isDetailed } = this;
    const file = events.mainFile(transaction);
    if (this.usages.size >= MAX_FILES) this.makeRoom();
    if (file !== null && transaction.programName !== 'MOUNT') {
      const usage = this.usageOf(file);
      usage.count(transaction);
      if (isDetailed) usage.describe(transaction, events.isByName(transaction));
    }
    if (isDetailed || hasAccess(transaction.shape)) events.follow(transaction);
  }

  access(file: FileNode, access: Access, sizeAfter: number): void {
    const usage = this.usageOf(file);
    if (!this.isDetailed) {
      usage.countBytes(access);
      return;
    }
    const before = usage.readRanges;
    usage.access(access, sizeAfter, this.events.walk.transaction);
    this.readRanges += usage.readRanges - before;
    if (this.readRanges <= MAX_READ_RANGES) return;
    for (const each of this.usages.values()) if (each.readRanges > 1) each.forgetReads();
    this.readRanges = 0;
  }

  opened(file: FileNode): void {
    this.usageOf(file).opens++;
  }

  resized(file: FileNode, size: number): void {
    this.usages.get(file)?.resize(size, true, this.events.walk.transaction.time);
  }

  sized(file: FileNode, size: number): void {
    this.usages.get(file)?.resize(size, false, this.events.walk.transaction.time);
  }

  /** It changes nothing, so it may be asked while a capture loads. */
  table({ sort = 'bytes', top = Number.POSITIVE_INFINITY, byDirectory = false }: WorkloadQuery = {}): FileTable {
    const files = [...this.usages].map(([file, usage]): Entry => {
      const { namespace } = file;
      return { file, usage, path: namespace.pathOf(file), server: namespace.server };
    });
    const entries = byDirectory === false ? files : rollUp(files, byDirectory === true ? Infinity : byDirectory);
    const figure = sort === 'path' ? () => 0 : FIGURES[sort];
    entries.sort(
      (a, b) =>
        figure(b.usage) - figure(a.usage) ||
        (sort === 'path' ? 0 : b.usage.waitUs - a.usage.waitUs) ||
        (a.path < b.path ? -1 : a.path > b.path ? 1 : 0),
    );
    const others = emptyUsage();
    others.absorb(this.lesser);
    for (const { usage } of entries.slice(top)) others.absorb(usage);
    const shown = entries.slice(0, top);
    const total = emptyUsage();
    for (const usage of [others, ...shown.map((entry) => entry.usage)]) total.absorb(usage);
    return {
      rows: shown.map((entry) => ({
        ...rowOf(entry.path, entry.server, entry.usage),
        directory: entry.patterns !== undefined || isDirectory(entry),
        ...(entry.patterns && { pattern: prevailing(entry.patterns) }),
      })),
      others: others.calls > 0 ? rowOf('(others)', null, others) : null,
      total: rowOf('total', null, total),
      overflowed: this.lesser.files > 0,
    };
  }

  private usageOf(file: FileNode): FileUsage {
    let usage = this.usages.get(file);
    if (usage === undefined) {
      usage = new FileUsage();
      if (this.lesser.files > 0 && this.dropped.has(file)) {
        usage.isPartial = true;
        usage.files = 0;
      }
      this.usages.set(file, usage);
    }
    return usage;
  }

  /** Keeps the files that moved most bytes, and those that were waited for longest. */
  private makeRoom(): void {
    const all = [...this.usages.values()];
    const kept = new Set(
      [FIGURES.bytes, FIGURES.time].flatMap((figure) =>
        all.sort((a, b) => figure(b) - figure(a)).slice(0, MAX_FILES / 4),
      ),
    );
    for (const [file, usage] of this.usages) {
      if (kept.has(usage)) continue;
      this.lesser.absorb(usage);
      this.dropped.add(file);
      this.usages.delete(file);
    }
  }
}
