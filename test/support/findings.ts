import { Diagnoser } from '../../src/analysis/diagnose/diagnoser.ts';
import { readAll } from './read.ts';

/** The findings for a path, a Buffer or a Wire. */
export async function diagnose(input) {
  const diagnoser = new Diagnoser();
  const { report } = await readAll(input.pcap?.() ?? input, {
    onTransaction: (transaction) => diagnoser.transaction(transaction),
    onTransportEvent: (event) => diagnoser.transportEvent(event),
  });
  return diagnoser.findings(report);
}
