// Pieces of the findings' sentences and filters.
import { hex32 } from '../../protocols/hashes.ts';
import { quoted } from '../../text/safe-text.ts';
import { formatCount, formatMicros } from '../../text/units.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Evidence } from './evidence.ts';

const NAMES_SHOWN = 3;
const MAX_NAMES = 64;

export function duration(seconds: number): string {
  return formatMicros(Math.max(Math.round(seconds * 1e6), 0));
}

export function percent(part: number, whole: number): string {
  const share = (100 * part) / whole;
  return share < 0.1 ? 'under 0.1%' : `${share.toFixed(share < 9.95 ? 1 : 0)}%`;
}

export function times(count: number): string {
  return count === 1 ? 'once' : count === 2 ? 'twice' : `${formatCount(count)} times`;
}

/** `a`, `a and b`, `a, b and c` */
export function series(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `STALE` for `NFS4ERR_STALE` and `NFS3ERR_STALE`. */
export function shortStatus(status: string | null): string {
  return (status ?? '').replace(/^NFS\d?ERR_/, '');
}

export function nfs4Errors(...names: readonly string[]): string[] {
  return names.map((name) => `NFS4ERR_${name}`);
}

/** For errors that NFSv3 and NFSv4 call by the same name. */
export function nfsErrors(...names: readonly string[]): string[] {
  return [...names.map((name) => `NFS3ERR_${name}`), ...nfs4Errors(...names)];
}

/** `WRITE "/journal"` */
export function requestOf(transaction: Transaction): string {
  const { op, path, handlePlace } = transaction;
  return path === null && handlePlace === 0 ? op : `${op} ${fileOf(transaction)}`;
}

/** The transaction's file by its path, or else by its handle's hash. */
export function fileOf({ path, handleHash }: Transaction): string {
  if (path !== null) return quoted(path);
  return handleHash === null ? 'an unknown file' : `handle ${hex32(handleHash)}`;
}

/** Filter text: `field` has one of the values. */
export function oneOf(field: string, values: Iterable<string | number>): string {
  const distinct = [...new Set(values)];
  return distinct.length === 1 ? `${field} == ${distinct[0]}` : `${field} in {${distinct.join(', ')}}`;
}

/** Filter text for the stretch of the capture that holds the evidence's transactions. */
export function during({ lowFrame, highFrame }: Evidence): string {
  return `frame in {${lowFrame}..${highFrame}}`;
}

/** The distinct names met, in order, up to a limit. */
export class Names {
  private readonly names = new Set<string>();
  private overflowed = false;

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  get size(): number {
    return this.names.size;
  }

  get all(): string[] {
    return [...this.names];
  }

  add(name: string): void {
    if (this.names.size < MAX_NAMES) this.names.add(name);
    else this.overflowed ||= !this.names.has(name);
  }

  /** `"/a", "/b", "/c" and 4 more` */
  toString(): string {
    const { all } = this;
    if (all.length <= NAMES_SHOWN + 1) return series(all);
    return series([...all.slice(0, NAMES_SHOWN), `${this.overflowed ? 'over ' : ''}${all.length - NAMES_SHOWN} more`]);
  }
}
