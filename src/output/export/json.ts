import { Row } from '../../filter/row.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { ByteWriter, Literal } from '../json/byte-writer.ts';
import { writeTransactionJson } from '../json/transaction-json.ts';
import type { Column } from './columns.ts';
import type { Destination, Exporter } from './exporter.ts';
import { writeJsonText } from './json-text.ts';

export interface JsonSettings {
  /** One array, in place of a document on each line. */
  readonly asArray: boolean;
  /** Null for the whole record. */
  readonly columns: readonly Column[] | null;
  readonly withData: boolean;
}

/** NDJSON or a JSON array, with a transaction on each line. */
export class JsonExporter implements Exporter {
  readonly needsPaths: boolean;
  private isEmpty = true;
  private readonly out = new ByteWriter();
  private readonly row = new Row();
  /** What comes before each column's value. */
  private readonly keys: readonly Literal[];
  private readonly settings: JsonSettings;
  private readonly destination: Destination;

  constructor(destination: Destination, settings: JsonSettings) {
    const { columns } = settings;
    this.destination = destination;
    this.settings = settings;
    this.needsPaths = columns?.some(({ field }) => field.needsPaths) ?? true;
    this.keys =
      columns?.map(({ name }, index) => new Literal(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`)) ?? [];
  }

  add(transaction: Transaction): void {
    const { asArray, columns, withData } = this.settings;
    if (asArray) this.out.ascii(this.isEmpty ? '[\n' : ',\n');
    this.isEmpty = false;
    if (columns) this.addColumns(columns, this.row.set(transaction));
    else writeTransactionJson(this.out, transaction, withData);
    if (!asArray) this.out.ascii('\n');
  }

  flush(): Promise<void> {
    return writeJsonText(this.destination, this.out.take());
  }

  finish(): Promise<void> {
    if (this.settings.asArray) this.out.ascii(this.isEmpty ? '[]\n' : '\n]\n');
    return this.flush();
  }

  private addColumns(columns: readonly Column[], row: Row): void {
    const { out, keys } = this;
    for (let index = 0; index < columns.length; index++) {
      const value = (columns[index] as Column).field.exported(row);
      out.literal(keys[index] as Literal);
      if (typeof value === 'string') out.jsonString(value);
      else if (typeof value === 'number') out.number(value);
      else if (value === null) out.ascii('null');
      else out.text(JSON.stringify(value));
    }
    out.ascii('}');
  }
}
