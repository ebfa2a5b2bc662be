import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { Row } from '../../filter/row.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { type Column, needPaths } from './columns.ts';
import type { Destination, Exporter } from './exporter.ts';
import { type Cell, type ParquetColumn, parquetColumn } from './parquet-types.ts';

/** A row group is held in memory until it is written. It ends at this many rows, or at about this much text. */
const GROUP_ROWS = 8192;
const GROUP_CHARACTERS = 8 * 1024 * 1024;
const CHARACTERS_A_LIST_ELEMENT = 16;

function weightOf(cell: Cell): number {
  if (typeof cell === 'string') return cell.length;
  return Array.isArray(cell)
    ? cell.reduce((sum: number, each) => sum + weightOf(each) + CHARACTERS_A_LIST_ELEMENT, 0)
    : 0;
}

export class ParquetExporter implements Exporter {
  readonly needsPaths: boolean;
  private rows = 0;
  private characters = 0;
  private readonly row = new Row();
  private readonly columns: readonly ParquetColumn[];
  private readonly cells: Cell[][];
  private readonly bytes = new ByteWriter();
  private readonly writer: ParquetWriter;
  private readonly destination: Destination;

  constructor(destination: Destination, columns: readonly Column[]) {
    this.destination = destination;
    this.needsPaths = needPaths(columns);
    this.columns = columns.map(parquetColumn);
    this.cells = columns.map(() => []);
    const schema = [{ name: 'root', num_children: columns.length }, ...this.columns.flatMap((each) => each.schema)];
    this.writer = new ParquetWriter({ writer: this.bytes, schema });
  }

  add(transaction: Transaction): void {
    const row = this.row.set(transaction);
    for (let index = 0; index < this.columns.length; index++) {
      const cell = (this.columns[index] as ParquetColumn).cell(row);
      (this.cells[index] as Cell[]).push(cell);
      this.characters += weightOf(cell);
    }
    if (++this.rows === GROUP_ROWS || this.characters > GROUP_CHARACTERS) this.endGroup();
  }

  async flush(): Promise<void> {
    if (this.bytes.index === 0) return;
    await this.destination.write(this.bytes.getBytes());
    this.bytes.index = 0;
  }

  finish(): Promise<void> {
    if (this.rows > 0) this.endGroup();
    this.writer.finish();
    return this.flush();
  }

  private endGroup(): void {
    const columnData = this.columns.map(({ name }, index) => ({ name, data: this.cells[index] as Cell[] }));
    this.writer.write({ columnData, rowGroupSize: this.rows });
    for (const cells of this.cells) cells.length = 0;
    this.rows = 0;
    this.characters = 0;
  }
}
