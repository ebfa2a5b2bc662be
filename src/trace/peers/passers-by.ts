import { formatCount, plural } from '../../text/units.ts';
import type { Transaction } from '../transaction.ts';

/** So many hosts with one call each are a crowd. */
export const CROWDED_HOSTS = 512;
const PROMPT_US = 100_000;
/** Operations that change nothing and hold nothing. */
const QUESTIONS: ReadonlySet<string> = new Set([
  ...['SEQUENCE', 'PUTFH', 'PUTROOTFH', 'PUTPUBFH', 'GETFH', 'GETATTR', 'LOOKUP', 'ACCESS'],
  ...['FSSTAT', 'FSINFO', 'GETPORT', 'GETADDR', 'DUMP', 'EXPORT'],
]);

function isUneventful(transaction: Transaction): boolean {
  const { latencyUs, statusCode, damaged, mismatched, repeats, shape, procedureNumber } = transaction;
  if (latencyUs === null || latencyUs > PROMPT_US || statusCode !== 0 || damaged || mismatched || repeats) return false;
  return procedureNumber === 0 || shape.names.every((name) => QUESTIONS.has(name));
}

/**
 * A scan or a health check can bring a host for every call, and following a client takes some kilobytes. So in a crowd
 * of such hosts, a client is followed only from its second call, unless the first has something to tell.
 */
export class PassersBy {
  /** By `clientId`: 0, 1, or 2 for more. */
  private calls = new Uint8Array(CROWDED_HOSTS);
  private hostsWithOneCall = 0;

  /** For each transaction once, when it is complete. */
  isOne(transaction: Transaction): boolean {
    const { clientId } = transaction;
    if (clientId >= this.calls.length) this.grow(clientId);
    const before = this.calls[clientId] as number;
    if (before === 2) return false;
    this.calls[clientId] = before + 1;
    this.hostsWithOneCall += before === 0 ? 1 : -1;
    return before === 0 && this.hostsWithOneCall > CROWDED_HOSTS && isUneventful(transaction);
  }

  private grow(clientId: number): void {
    const grown = new Uint8Array(2 * clientId);
    grown.set(this.calls);
    this.calls = grown;
  }
}

/** The sentence on this limit, for a reader that has left out `count` such calls. */
export function passersByLimit(count: number): string | false {
  return (
    count > 0 &&
    `the first call of ${plural(count, 'client')} was only counted, because it went well and over ${formatCount(CROWDED_HOSTS)} clients had made just one`
  );
}
