// The Parquet type of each column. It depends on the field alone, so that the parts of one data set always agree.
import type { SchemaElement } from 'hyparquet-writer';
import { isList } from '../../filter/field.ts';
import type { Row } from '../../filter/row.ts';
import { SHORT_FIELDS } from '../../filter/short-fields.ts';
import type { Value } from '../../xdr/values.ts';
import { type Column, RECORD_KEYS, valueText } from './columns.ts';

export type Cell = null | boolean | number | bigint | string | Cell[];

export interface ParquetColumn {
  readonly name: string;
  readonly schema: readonly SchemaElement[];
  cell(row: Row): Cell;
}

type Kind = Omit<SchemaElement, 'name'>;

const TEXT: Kind = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const BOOLEAN: Kind = { type: 'BOOLEAN' };
const DOUBLE: Kind = { type: 'DOUBLE' };
const INT32: Kind = { type: 'INT32' };
const INT64: Kind = { type: 'INT64' };
/** Holds both signed and unsigned 64-bit integers. */
const HYPER: Kind = {
  type: 'FIXED_LEN_BYTE_ARRAY',
  type_length: 9,
  converted_type: 'DECIMAL',
  precision: 20,
  scale: 0,
};
/** Microseconds, because not every engine reads nanoseconds. */
const TIMESTAMP: Kind = {
  type: 'INT64',
  converted_type: 'TIMESTAMP_MICROS',
  logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
};

/** Our own fields have one value in a transaction, but for these. Any other field may have several. */
const REPEATED_SHORT_FIELDS: readonly string[] = ['ops', 'name', 'problem'];
const KINDS_BY_NAME: Readonly<Record<string, Kind>> = {
  time: TIMESTAMP,
  xid: TEXT,
  latencyUs: DOUBLE,
  'client.port': INT32,
  'server.port': INT32,
  retransmissions: INT32,
  duplicateReplies: INT32,
};

// Cells live until their row group is written, so the common ones are shared.
const SMALL_INTEGERS: readonly bigint[] = Array.from({ length: 4096 }, (_, value) => BigInt(value));
const NO_VALUES: Cell[] = [];

function kindOf({ name, type }: Column['field'], integer: Kind): Kind {
  if (type === 'number') return KINDS_BY_NAME[name] ?? integer;
  if (type === 'boolean') return BOOLEAN;
  return KINDS_BY_NAME[name] ?? (type === 'duration' || type === 'time' || type === 'date' ? DOUBLE : TEXT);
}

function scalarCell(field: Column['field'], kind: Kind): ParquetColumn['cell'] {
  if (kind === TIMESTAMP)
    return ({ summary }) => BigInt(summary.seconds) * 1_000_000n + BigInt(Math.floor(summary.nanos / 1000));
  return (row) => {
    const value = field.exported(row);
    if (value === null) return null;
    if (kind === TEXT) return valueText(value);
    return kind === INT64 ? (SMALL_INTEGERS[value as number] ?? BigInt(value as number)) : (value as number | boolean);
  };
}

function listOf(value: Value): Value[] {
  return Array.isArray(value) ? value : value === null ? [] : [value];
}

function listCell(field: Column['field'], kind: Kind): (row: Row) => Cell[] {
  if (kind === TEXT) return (row) => listOf(field.exported(row)).map(valueText);
  if (field.type === 'duration') return (row) => listOf(field.exported(row)).map(Number);
  // The exported form of a number may be hex or a date; what the filter compares is the number itself.
  return (row) => {
    const reading = field.read(row);
    const data = isList(reading) ? reading : reading === null ? [] : [reading];
    return data.map((datum) => (kind === HYPER ? BigInt(datum) : kind === BOOLEAN ? Boolean(datum) : Number(datum)));
  };
}

export function parquetColumn({ name, field }: Column): ParquetColumn {
  const isOurs = [...SHORT_FIELDS, ...RECORD_KEYS].some((each) => each === field);
  if (isOurs && !REPEATED_SHORT_FIELDS.includes(field.name)) {
    const kind = kindOf(field, INT64);
    return { name, schema: [{ name, repetition_type: 'OPTIONAL', ...kind }], cell: scalarCell(field, kind) };
  }
  const kind = kindOf(field, HYPER);
  const schema: SchemaElement[] = [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', ...kind },
  ];
  const read = listCell(field, kind);
  const cell = (row: Row): Cell => {
    const values = read(row);
    return values.length > 0 ? values : NO_VALUES;
  };
  return { name, schema, cell };
}
