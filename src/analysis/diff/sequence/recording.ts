import { decodeTransaction } from '../../../trace/decode.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import { KEEP_ALIVES } from '../gates.ts';
import { stablePath } from '../profile.ts';
import { stableFields } from './stable-fields.ts';

const MAX_RECORDED_CALLS = 1_000_000;
/** Characters of distinct text in one recording. */
const MAX_RECORDED_TEXT = 128 * 1024 * 1024;

/** Keeps each distinct text once, under a number. */
export class Texts {
  characters = 0;
  private readonly numbers = new Map<string, number>();
  private readonly texts: string[] = [];

  numberOf(text: string): number {
    let number = this.numbers.get(text);
    if (number === undefined) {
      number = this.texts.push(text) - 1;
      this.numbers.set(text, number);
      this.characters += text.length;
    }
    return number;
  }

  textOf(number: number): string {
    return this.texts[number] as string;
  }
}

/** One client's calls, a column for each property. Texts are given by their numbers. */
export interface ClientCalls {
  readonly address: string;
  readonly frames: number[];
  /** The operation and the file: what two calls must share to be aligned. */
  readonly titles: number[];
  readonly statuses: number[];
  /** The numbers of each operation's fields, joined by spaces. */
  readonly details: number[];
}

/** The calls of one run, without what is volatile. Two recordings can be compared if they share their `texts`. */
export class Recording {
  readonly texts: Texts;
  readonly clients: Map<string, ClientCalls> = new Map();
  /** Calls that came after a limit was reached. */
  omitted = 0;
  private readonly ignored: ReadonlySet<string>;
  private calls = 0;
  private characters = 0;

  constructor(texts: Texts, ignored: ReadonlySet<string> = new Set()) {
    this.texts = texts;
    this.ignored = ignored;
  }

  add(transaction: Transaction): void {
    const { texts } = this;
    const { op, path, status, client, shape } = transaction;
    if (KEEP_ALIVES.has(op) || this.ignored.has(op)) return;
    if (this.calls++ >= MAX_RECORDED_CALLS || this.characters > MAX_RECORDED_TEXT) {
      this.omitted++;
      return;
    }
    const { address } = client;
    const calls = this.clients.get(address) ?? { address, frames: [], titles: [], statuses: [], details: [] };
    const { characters } = texts;
    const fields = decodeTransaction(transaction).ops.map(
      ({ name, args, result }) => stableFields(args, `${name}.args`) + stableFields(result, `${name}.result`),
    );
    const parts = [`operations\t${shape.key}\n`, ...fields].map((text) => texts.numberOf(text));
    calls.frames.push(transaction.callFrame || transaction.replyFrame);
    calls.titles.push(texts.numberOf(path === null ? op : `${op} ${stablePath(path)}`));
    calls.statuses.push(texts.numberOf(status ?? 'no reply'));
    calls.details.push(texts.numberOf(parts.join(' ')));
    this.clients.set(address, calls);
    this.characters += texts.characters - characters;
  }
}

/** A call's fields by name. Those of an operation that comes again in the COMPOUND are numbered. */
export function fieldsOf(texts: Texts, details: number): Map<string, string> {
  const fields = new Map<string, string>();
  const lines = texts
    .textOf(details)
    .split(' ')
    .flatMap((part) => texts.textOf(Number(part)).split('\n').slice(0, -1));
  const seen = new Map<string, number>();
  for (const line of lines) {
    const [name, value] = line.split('\t') as [string, string];
    const times = (seen.get(name) ?? 0) + 1;
    seen.set(name, times);
    fields.set(times > 1 ? name.replace('.', `#${times}.`) : name, value);
  }
  return fields;
}
