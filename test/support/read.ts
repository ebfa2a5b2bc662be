import { Readable } from 'node:stream';
import { transactionRecord } from '../../src/output/record.ts';
import { Trace } from '../../src/trace/trace.ts';

/** Reads paths or Buffers to the end. The transactions are retained, so they can still be decoded. */
export async function readAll(inputs, options = {}) {
  const transactions = [];
  const events = [];
  const warnings = [];
  const sources = [inputs].flat().map((input) => (Buffer.isBuffer(input) ? Readable.from([input]) : input));
  const trace = await Trace.open(sources, {
    onTransaction(transaction) {
      transaction.retain();
      transactions.push(transaction);
    },
    onTransportEvent: (event) => events.push(event),
    onWarning: (warning) => warnings.push(warning),
    ...options,
  });
  await trace.run();
  return { transactions, events, warnings, report: trace.report() };
}

/** What `export` would print. */
export async function readRecords(inputs) {
  return (await readAll(inputs)).transactions.map((transaction) => transactionRecord(transaction));
}
