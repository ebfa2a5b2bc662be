import type { MessageBytes } from '../../xdr/message-bytes.ts';
import type { ByteWriter } from './byte-writer.ts';
import { follow, type Step } from './recipe.ts';

const SLOTS = 256;
const LONGEST_VALUE = 512;

interface Written {
  readonly words: readonly number[];
  readonly json: Buffer;
}

function wordsOf({ block: { view } }: MessageBytes, from: number, to: number): number[] {
  const words = new Array<number>((to - from) >> 2);
  for (let index = 0; index < words.length; index++) words[index] = view.getInt32(from + (index << 2));
  return words;
}

function beginsWith({ block: { view }, end }: MessageBytes, at: number, words: readonly number[]): boolean {
  if (at + words.length * 4 > end) return false;
  for (let index = 0; index < words.length; index++) {
    if (view.getInt32((at + (index << 2)) | 0) !== words[index]) return false;
  }
  return true;
}

/** A part of a transaction's JSON. Where its value often comes again unchanged, as attributes do, the text is kept and copied. */
export class Passage {
  private readonly recipe: Step;
  private readonly slots: (Written | null)[] | null;

  /** A value that `repeats` must hold no file data, and its text must depend on nothing outside it. */
  constructor(recipe: Step, repeats: boolean) {
    this.recipe = recipe;
    this.slots = repeats ? new Array<Written | null>(SLOTS).fill(null) : null;
  }

  /** As `follow`. Values with the same `hint` are likely to be the same. */
  write(out: ByteWriter, message: MessageBytes, at: number, hint: number): number {
    const { recipe, slots } = this;
    if (slots === null) return follow(recipe, out, message, at);
    const slot = hint & (SLOTS - 1);
    const known = slots[slot] as Written | null;
    if (known !== null && beginsWith(message, at, known.words)) {
      out.copy(known.json);
      return at + known.words.length * 4;
    }
    const from = out.length;
    const end = follow(recipe, out, message, at);
    if (end - at <= LONGEST_VALUE) slots[slot] = { words: wordsOf(message, at, end), json: out.copyFrom(from) };
    return end;
  }
}
