// Generates the JavaScript that writes a run of JSON text and XDR values.
import type { MessageBytes } from '../../xdr/message-bytes.ts';
import { padded, type XdrType } from '../../xdr/schema.ts';
import { type ByteWriter, Literal } from './byte-writer.ts';
import { MAX_DIGITS, putHex, putUint32, putUint64 } from './digits.ts';

/** Writes the value at position `at` of the message, and returns the position after it. */
export type ValueWriter = (out: ByteWriter, message: MessageBytes, at: number) => number;

let built = 0;

/**
 * Text becomes constants, and what has a bounded length shares one check for room. Only numbers enter the source, in
 * which `m` is the message's view, `v` the output's, and `p` the position in that.
 */
export class WriterSource {
  private readonly callees: ValueWriter[] = [];
  private source = '';
  /** Since the last call of another writer: the statements, the most that they write, and the bytes that they read. */
  private run = '';
  private room = 0;
  private offset = 0;
  private pendingText = '';

  text(text: string): void {
    this.pendingText += text;
  }

  /** False for a type that needs a writer of its own. */
  plainValue(type: XdrType): boolean {
    const word = (index: number): string => `m.getInt32(at + ${this.offset + 4 * index})`;
    if (type.kind === 'uint32') this.put(`putUint32(v, p, ${word(0)})`, MAX_DIGITS, 4);
    else if (type.kind === 'uint64') this.putQuoted(`putUint64(v, p, ${word(0)}, ${word(1)})`, MAX_DIGITS, 8);
    else if (type.kind === 'fixed')
      this.putQuoted(`putHex(v, p, m, at + ${this.offset}, ${type.size})`, 2 * type.size, padded(type.size));
    else return false;
    return true;
  }

  call(writer: ValueWriter): void {
    this.endRun();
    this.source += `at = f${this.callees.push(writer) - 1}(out, message, at + ${this.offset});\n`;
    this.offset = 0;
  }

  build(): ValueWriter {
    this.endRun();
    const body = `const m = message.block.view; let v, p; ${this.source} return at + ${this.offset};`;
    const names = ['putUint32', 'putUint64', 'putHex', ...this.callees.map((_, index) => `f${index}`)];
    // The count keeps V8 from sharing code between two writers of the same text.
    const make = new Function(...names, `return function write${built++}(out, message, at) { ${body} };`);
    return make(putUint32, putUint64, putHex, ...this.callees);
  }

  private put(expression: string, room: number, size: number): void {
    this.flushText();
    this.run += `p = ${expression};\n`;
    this.room += room;
    this.offset += size;
  }

  private putQuoted(expression: string, room: number, size: number): void {
    this.text('"');
    this.put(expression, room, size);
    this.text('"');
  }

  private flushText(): void {
    const { words, length } = new Literal(this.pendingText);
    for (const [index, word] of words.entries()) this.run += `v.setFloat64(p + ${index * 8}, ${word}, true); `;
    if (length > 0) this.run += `p += ${length};\n`;
    this.room += words.length * 8;
    this.pendingText = '';
  }

  private endRun(): void {
    this.flushText();
    if (this.run !== '') this.source += `v = out.room(${this.room}); p = out.length; ${this.run} out.length = p;\n`;
    this.run = '';
    this.room = 0;
  }
}
