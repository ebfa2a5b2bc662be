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
let slab: Block = EMPTY_BLOCK;
let slabUsed = 0;

/** Moves a span to memory of its own, with room for `capacity` bytes. Small spans share a slab. */
export function relocate(span: Span, capacity: number): void {
  let block: Block;
  let start = 0;
  if (capacity > SLAB_SIZE / 4) {
    block = Block.ofSize(capacity);
  } else {
    if (slabUsed + capacity > slab.bytes.length) {
      slab = Block.ofSize(SLAB_SIZE);
      slabUsed = 0;
    }
    block = slab;
    start = slabUsed;
    slabUsed += capacity;
  }
  const length = span.end - span.start;
  if (length > 0) span.block.bytes.copy(block.bytes, start, span.start, span.end);
  span.block = block;
  span.start = start;
  span.end = start + length;
}
