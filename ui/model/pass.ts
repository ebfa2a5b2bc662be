/** Work that is done a little at a time, so that keys are answered meanwhile. */
export interface Pass {
  /** Rows dealt with, and rows there are so far. */
  readonly done: number;
  readonly total: number;
  /** Does a few milliseconds' work at most. */
  step(): void;
}

export function isBehind(pass: Pass): boolean {
  return pass.done < pass.total;
}

/** Row numbers of the index. */
export class RowNumbers {
  items: Uint32Array = new Uint32Array(1024);
  length = 0;

  at(position: number): number {
    return this.items[position] as number;
  }

  push(row: number): void {
    this.reserve(1);
    this.items[this.length++] = row;
  }

  reserve(more: number): void {
    if (this.length + more <= this.items.length) return;
    const larger = new Uint32Array(Math.ceil((this.length + more) * 1.5));
    larger.set(this.items);
    this.items = larger;
  }
}

export const BATCH_ROWS = 4096;
