// A second pass needs the same bytes again, so what is read from a pipe is also kept in a spool.
import {
  type CaptureInput,
  canBeReadOnce,
  nameOf,
  openStored,
  refuseStdinTwice,
  type StoredSource,
} from '../capture/byte-source.ts';
import { InputError } from '../capture/input-error.ts';
import { formatBytes } from '../text/units.ts';
import { Spool } from './index/spool.ts';

const CHUNK_BYTES = 256 * 1024;

/** Passes a pipe's bytes on, and keeps them. Not a generator, which cannot be closed while it waits for a silent pipe. */
class CopyingPipe implements AsyncIterableIterator<Uint8Array> {
  /** The name that errors give. */
  readonly path: string;
  private failure: string | null = null;
  private source: StoredSource | null = null;
  private readonly chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  private readonly spool = new Spool(Number.POSITIVE_INFINITY);
  private readonly input: CaptureInput;
  private readonly maxBytes: number;

  constructor(input: CaptureInput, maxBytes: number) {
    this.path = nameOf(input);
    this.input = input;
    this.maxBytes = maxBytes;
  }

  /** Throws InputError if the copy was given up. */
  get copy(): Spool {
    if (this.failure !== null) throw new InputError(`the packets of ${this.path} were not kept: ${this.failure}`);
    return this.spool;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    this.source ??= await openStored(this.input);
    const value = this.chunk.subarray(0, await this.source.read(this.chunk, 0));
    if (value.length === 0) return this.return();
    if (this.failure === null) this.keep(value);
    return { value };
  }

  /** Ends the first reading. The copy stays. */
  async return(): Promise<IteratorResult<Uint8Array>> {
    this.source?.close();
    return { done: true, value: undefined };
  }

  close(): void {
    this.source?.close();
    this.giveUp('it has been closed');
  }

  private keep(bytes: Uint8Array): void {
    try {
      if (this.spool.size + bytes.length > this.maxBytes) this.giveUp(`they are over ${formatBytes(this.maxBytes)}`);
      else this.spool.extend(bytes.length).set(bytes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.giveUp(error.message);
    }
  }

  private giveUp(reason: string): void {
    this.failure ??= reason;
    this.spool.close();
  }
}

/** What a pipe had given when this was made. Like a file, it can be read any number of times. */
class Replay implements AsyncIterable<Uint8Array> {
  readonly path: string;
  private readonly pipe: CopyingPipe;
  private readonly size: number;

  constructor(pipe: CopyingPipe) {
    this.path = pipe.path;
    this.pipe = pipe;
    this.size = pipe.copy.size;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let position = 0; position < this.size; ) {
      // A live pipe goes on meanwhile, so its copy may grow or be given up.
      const count = this.pipe.copy.read(chunk.subarray(0, this.size - position), position);
      position += count;
      yield chunk.subarray(0, count);
    }
  }
}

/** Inputs that can be read again, whether they are files or pipes. Close it afterwards. */
export class Rereadable {
  /** For the first reading, in place of those given. */
  readonly inputs: readonly CaptureInput[];

  /** A copy that fails or passes `maxBytes` does not stop the first reading. */
  constructor(given: readonly CaptureInput[], maxBytes: number = Number.POSITIVE_INFINITY) {
    refuseStdinTwice(given);
    this.inputs = given.map((input) =>
      canBeReadOnce(input) && !(input instanceof Replay) ? new CopyingPipe(input, maxBytes) : input,
    );
  }

  /** Inputs with all that has been read so far. Throws InputError if the copy of a pipe was given up. */
  again(): CaptureInput[] {
    return this.inputs.map((input) => (input instanceof CopyingPipe ? new Replay(input) : input));
  }

  close(): void {
    for (const input of this.inputs) if (input instanceof CopyingPipe) input.close();
  }
}
