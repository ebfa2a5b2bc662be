/** Bytes with a DataView over them. Everything on the hot path points into a block by offsets and never slices it. */
export class Block {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** True for a reader's buffer, which is overwritten at the next refill. */
  reused = false;
  /** The plain file that these bytes were read from, if they can be read from it again. */
  path: string | null = null;
  /** Offset of the first byte in the (decompressed) input. */
  position = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static ofSize(size: number): Block {
    return new Block(Buffer.allocUnsafeSlow(size));
  }
}

export const EMPTY_BLOCK: Block = Block.ofSize(0);

/** A range of a block. */
export interface Span {
  block: Block;
  start: number;
  end: number;
}

const SLAB_SIZE = 32 * 1024;

/** Hands out memory for small spans from shared blocks. One span keeps its whole block alive. */
export class Slabs {
  private block: Block = EMPTY_BLOCK;
  private used = 0;

  /** Points `span` at `capacity` unused bytes. */
  place(span: Span, capacity: number): void {
    if (capacity > SLAB_SIZE / 4) {
      span.block = Block.ofSize(capacity);
      span.start = 0;
      return;
    }
    if (this.used + capacity > this.block.bytes.length) {
      this.block = Block.ofSize(SLAB_SIZE);
      this.used = 0;
    }
    span.block = this.block;
    span.start = this.used;
    this.used += capacity;
  }
}

const SHORT_LIVED = new Slabs();

/** Moves a span to memory of its own, with room for `capacity` bytes. */
export function relocate(span: Span, capacity: number, slabs: Slabs = SHORT_LIVED): void {
  const { block, start, end } = span;
  slabs.place(span, capacity);
  if (end > start) block.bytes.copy(span.block.bytes, span.start, start, end);
  span.end = span.start + end - start;
}
