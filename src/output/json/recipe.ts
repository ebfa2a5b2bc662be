// Runs of JSON text and XDR values, as data for one loop. Code made for each type runs a little faster, but V8's
// time to compile it outweighs that.
import type { MessageBytes } from '../../xdr/message-bytes.ts';
import type { ByteWriter } from './byte-writer.ts';
import { MAX_DIGITS, putHex, putUint32, putUint64 } from './digits.ts';
import { Literal, putLiteral } from './literal.ts';

/** Writes the value at position `at` of the message, and returns the position after it. */
export type ValueWriter = (out: ByteWriter, message: MessageBytes, at: number) => number;

const END = 0;
const UINT32 = 1;
const UINT64 = 2;
const HEX = 3;
const OTHER = 4;

/** A text and the value after it. A recipe is its first step. */
export class Step {
  readonly text: Literal;
  readonly kind: number;
  /** Of a value in hex. */
  readonly size: number;
  /** The most that the text and a value of bounded length take. */
  readonly room: number;
  readonly writer: ValueWriter | null;
  next: Step = this;

  constructor(text: string, kind: number, size = 0, writer: ValueWriter | null = null) {
    this.text = new Literal(text);
    this.kind = kind;
    this.size = size;
    this.room = this.text.length + 2 * size + MAX_DIGITS;
    this.writer = writer;
  }
}

export class RecipeBuilder {
  private readonly steps: Step[] = [];
  private pendingText = '';

  text(text: string): this {
    this.pendingText += text;
    return this;
  }

  uint32(): void {
    this.add(UINT32);
  }

  uint64(): void {
    this.text('"').add(UINT64).text('"');
  }

  hex(size: number): void {
    this.text('"').add(HEX, size).text('"');
  }

  other(writer: ValueWriter): void {
    this.add(OTHER, 0, writer);
  }

  build(): Step {
    return this.add(END).steps.reduceRight((next, step) => Object.assign(step, { next }));
  }

  private add(kind: number, size = 0, writer: ValueWriter | null = null): this {
    this.steps.push(new Step(this.pendingText, kind, size, writer));
    this.pendingText = '';
    return this;
  }
}

/** Follows a recipe from position `from` of the message, and returns the position after its last value. */
export function follow(recipe: Step, out: ByteWriter, message: MessageBytes, from: number): number {
  const source = message.block.view;
  let at = from;
  for (let step = recipe; ; step = step.next) {
    const view = out.room(step.room);
    const end = putLiteral(view, out.length, step.text);
    const { kind } = step;
    if (kind === UINT32) {
      out.length = putUint32(view, end, source.getInt32(at));
      at += 4;
    } else if (kind === UINT64) {
      out.length = putUint64(view, end, source.getInt32(at), source.getInt32(at + 4));
      at += 8;
    } else if (kind === HEX) {
      out.length = putHex(view, end, source, at, step.size);
      at += (step.size + 3) & ~3;
    } else {
      out.length = end;
      if (kind === END) return at;
      at = (step.writer as ValueWriter)(out, message, at);
    }
  }
}
