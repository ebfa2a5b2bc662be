import { Row } from '../../filter/row.ts';
import { safeText } from '../../text/safe-text.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Value } from '../../xdr/values.ts';
import { csvCell } from '../csv.ts';
import { type Column, needPaths, valueText } from './columns.ts';
import type { Destination, Exporter } from './exporter.ts';

const LINE_END = '\r\n';
/** Control characters, except the three that a quoted cell holds safely. */
const CONTROLS = /[^\P{Cc}\t\r\n]/gu;
const PLAIN = /^[\w/[][\w/.:[\]]*$/;
const NEGATIVE_INTEGER = /^-\d+$/;

/** RFC 4180, with a header. */
export class CsvExporter implements Exporter {
  readonly needsPaths: boolean;
  private text: string;
  private readonly row = new Row();
  private readonly columns: readonly Column[];
  private readonly destination: Destination;

  constructor(destination: Destination, columns: readonly Column[]) {
    this.destination = destination;
    this.columns = columns;
    this.needsPaths = needPaths(columns);
    this.text = columns.map(({ name }) => csvCell(name)).join(',') + LINE_END;
  }

  add(transaction: Transaction): void {
    const row = this.row.set(transaction);
    const line = this.columns.map(({ field }) => this.cell(field.exported(row), field.type === 'number')).join(',');
    // Readers skip a blank line, so a lone empty cell is written out.
    this.text += (line || '""') + LINE_END;
  }

  async flush(): Promise<void> {
    const { text } = this;
    this.text = '';
    if (text) await this.destination.write(Buffer.from(text));
  }

  finish(): Promise<void> {
    return this.flush();
  }

  private cell(value: Value, isNumber: boolean): string {
    if (value === null) return '';
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    const text = Array.isArray(value) ? value.map(valueText).join(',') : valueText(value);
    // 64-bit integers come as text, and a negative one is no formula.
    if (PLAIN.test(text) || (isNumber && NEGATIVE_INTEGER.test(text))) return text;
    return csvCell(this.destination.isTerminal ? safeText(text) : text.replace(CONTROLS, safeText));
  }
}
