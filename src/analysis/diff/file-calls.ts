import { type Profile, stablePath } from './profile.ts';

/** Pairs of a path and an operation. At the limit, all but the busiest tenth are dropped. */
const MAX_COUNTS = 50_000;
const LISTED_COUNTS = 1000;

function compareTexts(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

/** Counts the calls of each operation on each file. */
export class FileCalls {
  private readonly byOperation = new Map<string, Map<string, { count: number }>>();
  private size = 0;
  private hasDropped = false;

  add(op: string, path: string): void {
    if (this.size >= MAX_COUNTS) this.dropLesser();
    let counts = this.byOperation.get(op);
    if (counts === undefined) {
      counts = new Map();
      this.byOperation.set(op, counts);
    }
    const known = counts.get(path);
    if (known !== undefined) {
      known.count++;
      return;
    }
    this.size++;
    counts.set(path, { count: 1 });
  }

  busiest(): Pick<Profile, 'files' | 'unlistedFileCalls'> {
    const rows = [...this.byOperation]
      .flatMap(([op, counts]) => Array.from(counts, ([path, { count }]) => ({ op, path, count })))
      .sort((a, b) => b.count - a.count || compareTexts(a.path, b.path) || compareTexts(a.op, b.op));
    const listed = rows.slice(0, LISTED_COUNTS);
    const files = new Map<string, Map<string, number>>();
    for (const { op, path, count } of listed) {
      const counts = files.get(stablePath(path)) ?? new Map<string, number>();
      files.set(stablePath(path), counts.set(op, (counts.get(op) ?? 0) + count));
    }
    const isPartial = this.hasDropped || rows.length > listed.length;
    return { files, unlistedFileCalls: isPartial ? (listed.at(-1)?.count ?? 1) : 0 };
  }

  private dropLesser(): void {
    const sorted = Float64Array.from(
      [...this.byOperation.values()].flatMap((counts) => Array.from(counts.values(), ({ count }) => count)),
    ).sort();
    const threshold = sorted[Math.ceil(sorted.length * 0.9) - 1] as number;
    this.hasDropped = true;
    this.size = 0;
    for (const [op, counts] of this.byOperation) {
      const kept = new Map([...counts].filter(([, { count }]) => count > threshold));
      if (kept.size > 0) this.byOperation.set(op, kept);
      else this.byOperation.delete(op);
      this.size += kept.size;
    }
  }
}
