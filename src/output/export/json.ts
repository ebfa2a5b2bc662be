import { Row } from '../../filter/row.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { ByteWriter } from '../json/byte-writer.ts';
import { Literal } from '../json/literal.ts';
import { writeTransactionJson } from '../json/transaction-json.ts';
import { waitRecord } from '../wait-record.ts';
import type { Column } from './columns.ts';
import type { Destination, Exporter } from './exporter.ts';
import { writeJsonText } from './json-text.ts';

/** One step can release thousands of transactions. Past this much text they wait as bytes, which are far smaller. */
const MAX_BUFFERED_BYTES = 4 * 1024 * 1024;

export interface JsonSettings {
  /** One array, in place of a document on each line. */
  readonly asArray: boolean;
  /** Null for the whole record. */
  readonly columns: readonly Column[] | null;
  readonly withData: boolean;
  readonly withWait?: boolean;
}

/** NDJSON or a JSON array, with a transaction on each line. */
export class JsonExporter implements Exporter {
  readonly needsPaths: boolean;
  private isEmpty = true;
  private readonly out = new ByteWriter();
  private readonly deferred: Transaction[] = [];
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
    if (this.out.length < MAX_BUFFERED_BYTES) {
      this.write(transaction);
      return;
    }
    transaction.retain();
    this.deferred.push(transaction);
  }

  async flush(): Promise<void> {
    for (const transaction of this.deferred.splice(0)) {
      if (this.out.length >= MAX_BUFFERED_BYTES) await writeJsonText(this.destination, this.out.take());
      this.write(transaction);
    }
    await writeJsonText(this.destination, this.out.take());
  }

  async finish(): Promise<void> {
    await this.flush();
    if (this.settings.asArray) await this.destination.write(Buffer.from(this.isEmpty ? '[]\n' : '\n]\n'));
  }

  private write(transaction: Transaction): void {
    const { asArray, columns, withData, withWait } = this.settings;
    if (asArray) this.out.ascii(this.isEmpty ? '[\n' : ',\n');
    this.isEmpty = false;
    if (columns) this.addColumns(columns, this.row.set(transaction));
    else writeTransactionJson(this.out, transaction, withData);
    if (withWait) this.addWait(transaction);
    if (!asArray) this.out.ascii('\n');
  }

  /** Goes before the record's closing brace. */
  private addWait(transaction: Transaction): void {
    this.out.length--;
    this.out.text(`,"wait":${JSON.stringify(waitRecord(transaction))}}`);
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
