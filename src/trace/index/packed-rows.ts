export type Cell = null | boolean | number | string | object;

/** A cell's first byte. From WHOLE on it also counts the bytes of a whole number. */
const NULL = 0;
const FALSE = 1;
const TRUE = 2;
const DOUBLE = 3;
const TEXT = 4;
const SHARED = 5;
const WHOLE = 6;
const MAX_WHOLE_BYTES = 6;
const SHARED_INDEX_BYTES = 3;
const MAX_TEXT_BYTES = 255;
const MAX_CELL_BYTES = 2 + MAX_TEXT_BYTES;
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

class CellWriter {
  readonly shared = new Map<Cell, number>();
  bytes = Buffer.allocUnsafe(64 * 1024);
  length = 0;
  private readonly texts = new Set<string>();

  write(cell: Cell): void {
    if (this.length + MAX_CELL_BYTES > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.length);
    const { bytes, shared } = this;
    const tag = this.length++;
    if (cell === null || typeof cell === 'boolean') {
      bytes[tag] = cell === null ? NULL : cell ? TRUE : FALSE;
    } else if (typeof cell === 'number') {
      bytes[tag] = this.number(cell);
    } else if (typeof cell === 'string' && this.isWrittenOut(cell)) {
      this.texts.add(cell);
      bytes[tag] = TEXT;
      bytes[this.length++] = cell.length;
      this.length += bytes.write(cell, this.length, 'latin1');
    } else {
      if (!shared.has(cell)) shared.set(cell, shared.size);
      bytes[tag] = SHARED;
      this.length = bytes.writeUIntLE(shared.get(cell) as number, this.length, SHARED_INDEX_BYTES);
    }
  }

  /** A text that comes a second time is likely to come often. */
  private isWrittenOut(text: string): boolean {
    return text.length <= MAX_TEXT_BYTES && !this.texts.has(text) && !BEYOND_LATIN1.test(text);
  }

  private number(value: number): number {
    if (!Number.isInteger(value) || value < 0 || value >= 256 ** MAX_WHOLE_BYTES || Object.is(value, -0)) {
      this.length = this.bytes.writeDoubleLE(value, this.length);
      return DOUBLE;
    }
    let size = 0;
    for (let rest = value; rest > 0; rest = Math.floor(rest / 256), size++) this.bytes[this.length++] = rest % 256;
    return WHOLE + size;
  }
}

/** Rows that are kept as bytes outside the heap, and read in any order. An object in a cell is kept as itself. */
export class PackedRows<Row extends readonly Cell[]> {
  private readonly bytes: Buffer;
  private readonly ends: Uint32Array;
  private readonly shared: readonly Cell[];

  constructor(rows: readonly Row[]) {
    const writer = new CellWriter();
    this.ends = Uint32Array.from(rows, (row) => {
      for (const cell of row) writer.write(cell);
      return writer.length;
    });
    this.bytes = Buffer.from(writer.bytes.subarray(0, writer.length));
    this.shared = [...writer.shared.keys()];
  }

  at(index: number): Row {
    const { bytes, ends } = this;
    const row: Cell[] = [];
    for (let at = ends[index - 1] ?? 0; at < (ends[index] as number); ) {
      const tag = bytes[at++] as number;
      if (tag >= WHOLE) {
        row.push(tag === WHOLE ? 0 : bytes.readUIntLE(at, tag - WHOLE));
        at += tag - WHOLE;
      } else if (tag === SHARED) {
        row.push(this.shared[bytes.readUIntLE(at, SHARED_INDEX_BYTES)] as Cell);
        at += SHARED_INDEX_BYTES;
      } else if (tag === TEXT) {
        const length = bytes[at++] as number;
        row.push(bytes.toString('latin1', at, at + length));
        at += length;
      } else if (tag === DOUBLE) {
        row.push(bytes.readDoubleLE(at));
        at += 8;
      } else row.push(tag === NULL ? null : tag === TRUE);
    }
    return row as readonly Cell[] as Row;
  }
}
