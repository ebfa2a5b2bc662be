// One export from start to end, for any front end.
import { setFlagsFromString } from 'node:v8';
import type { CaptureInput } from '../../capture/byte-source.ts';
import { InputError } from '../../capture/input-error.ts';
import type { PipelineOptions } from '../../trace/pipeline.ts';
import type { Destination, Exporter, ExportSettings } from './exporter.ts';
import { type ExportFormat, FORMATS } from './formats.ts';

export interface ExportRequest extends ExportSettings {
  readonly inputs: readonly CaptureInput[];
  readonly format: ExportFormat;
}

/** Reads the inputs to their end, hands on the transactions that are wanted, and awaits `between` after each step. */
export type TransactionReader = (
  inputs: readonly CaptureInput[],
  options: PipelineOptions & { readonly between: () => Promise<void> },
) => Promise<unknown>;

function check({ format, fields, data, waits }: ExportRequest, destination: Destination): void {
  const { isBinary, takesFields, takesData } = FORMATS[format];
  if (fields && !takesFields) throw new InputError(`--fields does not apply to ${format}`);
  if (data && (fields || !takesData)) throw new InputError('--data needs ndjson or json, without --fields');
  if (waits && (fields || !takesData))
    throw new InputError(
      '--waits needs ndjson or json, without --fields; the fields are wait.server, wait.network and wait.loss',
    );
  if (isBinary && destination.isTerminal)
    throw new InputError(`${format} is binary and would garble the terminal; give -o FILE or a pipe`);
}

async function createExporter(request: ExportRequest, destination: Destination): Promise<Exporter> {
  const { format, fields, data } = request;
  if (format === 'perfetto') return new (await import('./perfetto.ts')).PerfettoExporter(destination);
  if (format === 'csv' || format === 'parquet') {
    const { resolveColumns } = await import('./columns.ts');
    const columns = resolveColumns(fields);
    if (format === 'csv') return new (await import('./csv.ts')).CsvExporter(destination, columns);
    return new (await import('./parquet.ts')).ParquetExporter(destination, columns);
  }
  const columns = fields ? (await import('./columns.ts')).resolveColumns(fields) : null;
  const { JsonExporter } = await import('./json.ts');
  return new JsonExporter(destination, {
    asArray: format === 'json',
    columns,
    withData: data === true,
    withWait: request.waits === true,
  });
}

async function needsTiming({ fields, waits }: ExportRequest): Promise<boolean> {
  if (!fields) return waits === true;
  return (await import('./columns.ts')).resolveColumns(fields).some(({ field }) => field.needsTiming);
}

async function run(
  exporter: Exporter,
  inputs: readonly CaptureInput[],
  read: TransactionReader,
  {
    keepData,
    timing,
    hasHolders,
  }: Pick<PipelineOptions, 'keepData' | 'timing'> & { readonly hasHolders?: boolean } = {},
): Promise<void> {
  const onTransaction: PipelineOptions['onTransaction'] = (transaction) => exporter.add(transaction);
  await read(inputs, {
    paths: exporter.needsPaths,
    keepData,
    timing,
    ...(hasHolders ? (await import('../../state/naming-holders.ts')).namingHolders(onTransaction) : { onTransaction }),
    between: () => exporter.flush(),
  });
  await exporter.finish();
}

export async function exportTransactions(
  request: ExportRequest,
  destination: Destination,
  read: TransactionReader,
): Promise<void> {
  check(request, destination);
  // Row groups and waiting packets outlive the young heap, and V8 would let dead ones reach four times the live heap.
  if (FORMATS[request.format].isBinary) setFlagsFromString('--heap-growing-percent=30');
  if (request.format !== 'pcapng') {
    const hasHolders = FORMATS[request.format].takesData && !request.fields;
    const options = { keepData: request.data, timing: await needsTiming(request), hasHolders };
    return run(await createExporter(request, destination), request.inputs, read, options);
  }
  const [{ Rereadable }, { PcapngExporter }] = await Promise.all([
    import('../../trace/rereadable.ts'),
    import('./pcapng/pcapng.ts'),
  ]);
  const captures = new Rereadable(request.inputs);
  return run(new PcapngExporter(destination, captures), captures.inputs, read).finally(() => captures.close());
}
