// The formats' names and traits. Their code is loaded only when one is used.
import { basename, extname } from 'node:path';
import { InputError } from '../../capture/input-error.ts';

interface Traits {
  readonly extensions: readonly string[];
  readonly isBinary: boolean;
  readonly takesFields: boolean;
  readonly takesData: boolean;
}

export type ExportFormat = 'ndjson' | 'json' | 'csv' | 'parquet' | 'pcapng' | 'perfetto';

export const FORMATS: Readonly<Record<ExportFormat, Traits>> = {
  ndjson: { extensions: ['.ndjson', '.jsonl'], isBinary: false, takesFields: true, takesData: true },
  json: { extensions: ['.json'], isBinary: false, takesFields: true, takesData: true },
  csv: { extensions: ['.csv'], isBinary: false, takesFields: true, takesData: false },
  parquet: { extensions: ['.parquet'], isBinary: true, takesFields: true, takesData: false },
  pcapng: { extensions: ['.pcapng'], isBinary: true, takesFields: false, takesData: false },
  perfetto: { extensions: ['.perfetto.json', '.perfetto'], isBinary: false, takesFields: false, takesData: false },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as readonly ExportFormat[];

/** The format that a file's extension stands for; NDJSON if it has none. */
export function formatOfFile(path: string): ExportFormat {
  const name = basename(path).toLowerCase();
  if (extname(name) === '') return 'ndjson';
  // From the end, so that `.perfetto.json` is tried before `.json`.
  const format = FORMAT_NAMES.findLast((each) => FORMATS[each].extensions.some((ending) => name.endsWith(ending)));
  if (format) return format;
  const known = FORMAT_NAMES.map((each) => FORMATS[each].extensions[0]).join(', ');
  throw new InputError(`${path}: no format has the extension ${extname(path)}; use one of ${known}, or give --format`);
}
