import type { MessageScan } from './message-scan.ts';

/**
 * A field of the call or of the reply, in one small integer: 0 for none, its offset for the call, and its negated
 * offset for the reply. No field lies at offset 0, where the xid is.
 */
export type FieldPlace = number;

/** The places of one message's handles, names, stateids and the like, by operation and by MARK_ kind. */
export class Marks {
  /** How many operations' numbers were read. */
  readonly operations: number;
  /** Nothing in the message is missing, wrong, left over or unknown. */
  readonly isSound: boolean;
  /** For each operation, where its pairs of a kind and a place begin; then where they end. Then the pairs. */
  private readonly words: number[] = [];

  /** Without a scan there are none. */
  constructor(scan: MessageScan | null = null, side: 'call' | 'reply' = 'call') {
    this.operations = scan?.shape.length ?? 0;
    this.isSound = scan?.sound ?? true;
    if (scan === null || this.operations === 0) return;
    const { words, operations } = this;
    const { marks, firstMark, used, message } = scan;
    for (let index = 0; index <= operations; index++) words.push(operations + 1 + (firstMark[index] as number));
    for (let index = 0; index < used; index += 2) {
      const offset = (marks[index + 1] as number) - message.start;
      words.push(marks[index] as number, side === 'call' ? offset : -offset);
    }
  }

  /** The `nth` field of `kind` in operation `index`. */
  find(index: number, kind: number, nth = 0): FieldPlace {
    if (index >= this.operations) return 0;
    const { words } = this;
    let left = nth;
    for (let at = words[index] as number; at < (words[index + 1] as number); at += 2) {
      if (words[at] === kind && left-- === 0) return words[at + 1] as number;
    }
    return 0;
  }

  /** Calls `visit` for each field of `kind` in operation `index`, with the last of `leadingKind` that came before it. */
  each(index: number, kind: number, visit: (place: FieldPlace, leader: FieldPlace) => void, leadingKind = 0): void {
    if (index >= this.operations) return;
    const { words } = this;
    let leader = 0;
    for (let at = words[index] as number; at < (words[index + 1] as number); at += 2) {
      if (words[at] === leadingKind) leader = words[at + 1] as number;
      else if (words[at] === kind) visit(words[at + 1] as number, leader);
    }
  }
}
