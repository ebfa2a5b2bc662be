import type { Shape } from '../../trace/shape.ts';
import type { Summary } from '../../trace/summary.ts';

/** Real clients use a few hundred lists of operations. Past this many, their counts are added up early. */
const MAX_PENDING_SHAPES = 4096;
/** Each unknown operation number has a name of its own. */
const MAX_NAMES = 4096;

export interface OperationCount {
  readonly op: string;
  /** How often it stands in a call, how often the reply has its result, and how often that is an error. */
  count: number;
  executed: number;
  errors: number;
}

/** Counts every operation, wherever it stands in its COMPOUND. */
export class OperationCounts {
  private readonly totals = new Map<string, OperationCount>();
  /** For each shape, its transactions by how many operations were executed, and then by which one failed. */
  private readonly pending = new Map<Shape, Float64Array>();

  add({ shape, executed, failedIndex }: Summary): void {
    const { length } = shape;
    const outcomes = this.pending.get(shape) ?? this.open(shape);
    (outcomes[Math.min(executed, length)] as number)++;
    if (failedIndex >= 0 && failedIndex < length) (outcomes[length + 1 + failedIndex] as number)++;
  }

  /** The most frequent first. */
  rows(): OperationCount[] {
    this.addUp();
    return [...this.totals.values()]
      .map((total) => ({ ...total }))
      .sort((a, b) => b.count - a.count || (a.op < b.op ? -1 : 1));
  }

  private open(shape: Shape): Float64Array {
    if (this.pending.size >= MAX_PENDING_SHAPES) this.addUp();
    const outcomes = new Float64Array(shape.length * 2 + 1);
    this.pending.set(shape, outcomes);
    return outcomes;
  }

  private addUp(): void {
    for (const [{ names, length }, outcomes] of this.pending) {
      const calls = outcomes.subarray(0, length + 1).reduce((sum, count) => sum + count, 0);
      let reaching = calls;
      for (const [index, name] of names.entries()) {
        const op = this.totals.has(name) || this.totals.size < MAX_NAMES ? name : '(others)';
        const total = this.totals.get(op) ?? { op, count: 0, executed: 0, errors: 0 };
        reaching -= outcomes[index] as number;
        total.count += calls;
        total.executed += reaching;
        total.errors += outcomes[length + 1 + index] as number;
        this.totals.set(op, total);
      }
    }
    this.pending.clear();
  }
}
