import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { causeOf, InputError } from './input-error.ts';

/** A path, `-` for standard input, or the bytes of a capture file. */
export type CaptureInput = string | AsyncIterable<Uint8Array>;

export interface ByteSource {
  /** Set when the bytes are those of a plain file, so that they can be read again by position. */
  readonly path: string | null;
  /** Reads into `target` from `at`; 0 means the end. */
  read(target: Buffer, at: number): number | Promise<number>;
  close(): void;
}

/** An input as it is stored, before any decompression. */
export interface StoredSource extends ByteSource {
  /** Null for a pipe. */
  readonly size: number | null;
  consumed: number;
}

class FileSource implements StoredSource {
  readonly path: string | null;
  readonly size: number;
  consumed = 0;
  private descriptor: number;

  constructor(descriptor: number, path: string | null, size: number) {
    this.descriptor = descriptor;
    this.path = path;
    this.size = size;
  }

  read(target: Buffer, at: number): number {
    const count = readSync(this.descriptor, target, at, target.length - at, null);
    this.consumed += count;
    return count;
  }

  close(): void {
    if (this.descriptor > 0) closeSync(this.descriptor);
    this.descriptor = -1;
  }
}

export class StreamSource implements StoredSource {
  readonly path: null = null;
  readonly size: null = null;
  consumed = 0;
  private readonly chunks: AsyncIterator<Uint8Array>;
  private readonly release: () => void;
  private chunk: Uint8Array = new Uint8Array(0);

  constructor(chunks: AsyncIterable<Uint8Array>, release: () => void) {
    this.chunks = chunks[Symbol.asyncIterator]();
    this.release = release;
  }

  async read(target: Buffer, at: number): Promise<number> {
    while (this.chunk.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return 0;
      if (!(next.value instanceof Uint8Array)) throw new InputError('the stream gives text or objects, not bytes');
      this.chunk = next.value;
    }
    const count = Math.min(this.chunk.length, target.length - at);
    target.set(this.chunk.subarray(0, count), at);
    this.chunk = this.chunk.subarray(count);
    this.consumed += count;
    return count;
  }

  close(): void {
    this.release();
    // The input is being abandoned, so a failure to end it tidily tells the user nothing.
    this.chunks.return?.().catch(() => {});
  }
}

export function nameOf(input: CaptureInput): string {
  // A file's stream knows its path.
  if (typeof input !== 'string') return 'path' in input && typeof input.path === 'string' ? input.path : 'stream';
  return input === '-' ? 'standard input' : input;
}

/** A file stream would wait for a silent pipe in a worker thread, and keep the process from exiting. */
async function pipeStream(descriptor: number): Promise<Readable> {
  const { Socket } = await import('node:net');
  return new Socket({ fd: descriptor, readable: true, writable: false });
}

export async function openStored(input: CaptureInput): Promise<StoredSource> {
  if (typeof input !== 'string') return new StreamSource(input, () => {});
  try {
    const descriptor = input === '-' ? 0 : openSync(input, 'r');
    const status = fstatSync(descriptor);
    if (status.isFile()) return new FileSource(descriptor, input === '-' ? null : input, status.size);
    if (status.isDirectory()) {
      closeSync(descriptor);
      throw new Error('is a directory; name the capture files in it');
    }
    if (input === '-' && process.stdin.isTTY) throw new Error('is a terminal; pipe a capture into it or name a file');
    let stream: Readable;
    if (input === '-') stream = process.stdin;
    else stream = status.isFIFO() ? await pipeStream(descriptor) : createReadStream('', { fd: descriptor });
    return new StreamSource(stream, () => stream.destroy());
  } catch (error) {
    throw new InputError(`${nameOf(input)}: ${causeOf(error)}`);
  }
}

/** A pipe, a device or a stream, which a second pass needs a copy of. */
export function canBeReadOnce(input: CaptureInput): boolean {
  if (typeof input !== 'string' || input === '-') return true;
  try {
    const status = statSync(input);
    return !status.isFile() && !status.isDirectory();
  } catch {
    // Opening it gives the error.
    return false;
  }
}

export function refuseStdinTwice(inputs: readonly (CaptureInput | undefined)[]): void {
  if (inputs.indexOf('-') !== inputs.lastIndexOf('-')) throw new InputError('standard input can be read only once');
}
