// What detectors keep of the files and requests that they meet, since a transaction cannot be kept.

import { hex32 } from '../../protocols/hashes.ts';
import { interned } from '../../text/interned.ts';
import { quoted } from '../../text/safe-text.ts';
import type { Transaction } from '../../trace/transaction.ts';

const MAX_NAMES = 64;

/** `WRITE "/journal"` */
export function requestOf(transaction: Transaction): string {
  const { op, path, handlePlace } = transaction;
  return path === null && handlePlace === 0 ? op : `${op} ${fileOf(transaction)}`;
}

/** A path, or else a handle's hash. It is cheaper to keep than its text. */
export type FileName = string | number | null;

export function fileNameOf(transaction: Transaction): FileName {
  return transaction.path ?? transaction.handleHash;
}

export function fileText(name: FileName): string {
  if (typeof name === 'string') return quoted(name);
  return name === null ? 'an unknown file' : `handle ${hex32(name)}`;
}

export function fileOf(transaction: Transaction): string {
  return fileText(fileNameOf(transaction));
}

/** The distinct names met, in order, up to a limit. */
export class Names {
  /** There were more than it keeps. */
  overflowed = false;
  /** Most lists stay empty, and there are several for each pair of hosts. */
  private names: Set<string> | null = null;

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  get size(): number {
    return this.names?.size ?? 0;
  }

  get all(): string[] {
    return [...(this.names ?? [])];
  }

  add(name: string): void {
    this.names ??= new Set();
    if (this.names.size < MAX_NAMES) this.names.add(name);
    else this.overflowed ||= !this.names.has(name);
  }
}

/** The names in a text, with spaces between them. */
export function setOf(names: string): ReadonlySet<string> {
  return new Set(names.split(' ').map(interned));
}
