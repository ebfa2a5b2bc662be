export type ByteRange = readonly [from: number, to: number];

/** A set of bytes of one file, as ranges that neither overlap nor touch. */
export class ByteRanges {
  /** In order: where the first range begins, where it ends, where the second begins, and so on. */
  private edges: number[] = [];

  get count(): number {
    return this.edges.length / 2;
  }

  /** The offset after the last byte; 0 if there is none. */
  get end(): number {
    return this.edges.at(-1) ?? 0;
  }

  add(from: number, to: number): void {
    this.paint(from, to, 0);
  }

  remove(from: number, to: number): void {
    this.paint(from, to, 1);
  }

  /** The parts of the set that lie between `from` and `to`. */
  within(from = 0, to = Number.POSITIVE_INFINITY): ByteRange[] {
    const { edges } = this;
    const found: ByteRange[] = [];
    for (let index = this.edgesUpTo(from) & ~1; from < to && (edges[index] ?? to) < to; index += 2)
      found.push([Math.max(edges[index] as number, from), Math.min(edges[index + 1] as number, to)]);
    return found;
  }

  bytesWithin(from = 0, to = Number.POSITIVE_INFINITY): number {
    return this.within(from, to).reduce((sum, [start, end]) => sum + end - start, 0);
  }

  /** An even number of edges lies before a byte outside the set. Only where that is `opposite` is a new edge needed. */
  private paint(from: number, to: number, opposite: 0 | 1): void {
    if (from >= to) return;
    const upTo = this.edgesUpTo(from);
    const before = upTo > 0 && this.edges[upTo - 1] === from ? upTo - 1 : upTo;
    const through = this.edgesUpTo(to);
    const endsHere = (through & 1) === opposite;
    const added = (before & 1) === opposite ? (endsHere ? [from, to] : [from]) : endsHere ? [to] : [];
    if (this.edges.length === 0) this.edges = added;
    else this.edges.splice(before, through - before, ...added);
  }

  private edgesUpTo(offset: number): number {
    let low = 0;
    for (let high = this.edges.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.edges[middle] as number) <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
