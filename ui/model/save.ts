import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { nameOf } from '../../src/capture/byte-source.ts';
import { InputError } from '../../src/capture/input-error.ts';
import { exportTransactions, type TransactionReader } from '../../src/output/export/export.ts';
import { type ExportFormat, formatOfFile } from '../../src/output/export/formats.ts';
import { refuseInput, writeOutputFile } from '../../src/output/export/output-file.ts';
import { Trace } from '../../src/trace/trace.ts';
import { type Anchor, anchorOf, isAnchoredAt, type Ordering } from './ordering.ts';
import type { Pace } from './pace.ts';
import type { Query } from './query.ts';
import type { Session } from './session.ts';

const ROWS_A_FLUSH = 64;

/** Of a file, all that matches is saved, however early the user asks; of a live capture, what has come so far. */
async function settle(session: Session, { matches }: Query, pace: Pace): Promise<void> {
  while (session.isLoading && !session.isLive) await pace(null);
  for (const { total } = matches; matches.done < total; matches.step()) await pace(matches.done / total);
}

function isExistingFile(path: string): boolean {
  try {
    const status = statSync(path);
    // Writing to a named pipe or to the terminal would stop the screen.
    if (!status.isFile() && !status.isDirectory()) throw new InputError(`${path} is not a regular file`);
    return status.isFile();
  } catch (error) {
    if (error instanceof InputError) throw error;
    return false;
  }
}

function formatOf(path: string): ExportFormat {
  try {
    return formatOfFile(path);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message.replace(', or give --format', '')) : error;
  }
}

function fromIndex({ index }: Session, rows: Uint32Array, pace: Pace): TransactionReader {
  return async (_, { onTransaction, between }) => {
    for (const [position, row] of rows.entries()) {
      onTransaction(index.load(row));
      if (position % ROWS_A_FLUSH === 0) await between();
      await pace(position / rows.length);
    }
  };
}

/** The index does not know every packet of a message, so for pcapng the capture is read again. */
function fromCapture({ index, keys, progress }: Session, ordering: Ordering, pace: Pace): TransactionReader {
  const cursor = index.cursor();
  const isListed = (anchor: Anchor): boolean => {
    const position = ordering.positionOf(anchor);
    return position < ordering.rows.length && isAnchoredAt(anchor, cursor.moveTo(ordering.rows.at(position)));
  };
  return async (files, { onTransaction, between, ...options }) => {
    const trace = await Trace.open(files, {
      ...options,
      keys,
      onTransaction: (transaction) => {
        if (isListed(anchorOf(transaction))) onTransaction(transaction);
      },
    });
    await trace.run(async () => {
      await between();
      // The copy of a pipe gives no total, but it is as long as what the session has read.
      await pace(Math.min(trace.progress.bytes / (progress.bytes || 1), 1));
    });
  };
}

/** Writes the matches in order of time, in the format of the file's extension. Null if it must be overwritten first. */
export async function save(
  session: Session,
  query: Query,
  typed: string,
  overwrite: boolean,
  pace: Pace,
): Promise<number | null> {
  const path = typed.replace(/^~(?=\/)/, () => homedir());
  const inputs = session.inputs.map((input) => (input === '-' ? input : nameOf(input)));
  refuseInput(path, path, inputs);
  const format = formatOf(path);
  if (isExistingFile(path) && !overwrite) return null;
  await settle(session, query, pace);
  if (query.matches.unreadable > 0) throw new InputError(query.matches.failure);
  const ordering = query.ordering('time');
  for (const { total } = ordering; ordering.done < total; ordering.step()) await pace(ordering.done / total);
  const rows = ordering.rows.items.slice(0, ordering.rows.length);
  if (rows.length === 0) throw new InputError('There are no transactions to save.');

  const sources = format === 'pcapng' ? session.inputsAgain() : inputs;
  const read = format === 'pcapng' ? fromCapture(session, ordering, pace) : fromIndex(session, rows, pace);
  let hasRead = false;
  const readAll: TransactionReader = async (files, options) => {
    await read(files, options);
    hasRead = true;
  };
  await writeOutputFile(path, inputs, ({ isTerminal, write }) => {
    // A format may go on writing long after its last transaction, and that too can be cancelled.
    const pacedWrite = async (bytes: Uint8Array): Promise<void> => {
      await write(bytes);
      if (hasRead) await pace(null);
    };
    return exportTransactions({ inputs: sources, format }, { isTerminal, write: pacedWrite }, readAll);
  });
  return rows.length;
}
