import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { causeOf, InputError } from '../../capture/input-error.ts';
import { formatBytes } from '../../text/units.ts';

const MAX_SPOOL_BYTES: number = 16 * 1024 ** 3;
const BUFFER_BYTES = 1024 * 1024;

/** Bytes that can be appended and read back. Past the first buffer they go to a temporary file that has no name. */
export class Spool {
  private buffer = Buffer.alloc(0);
  private buffered = 0;
  private written = 0;
  private descriptor: number | null = null;
  private readonly maxBytes: number;

  constructor(maxBytes: number = MAX_SPOOL_BYTES) {
    this.maxBytes = maxBytes;
  }

  get size(): number {
    return this.written + this.buffered;
  }

  /** Adds `length` bytes, for the caller to fill at once. If this throws, all that came before can still be read. */
  extend(length: number): Buffer {
    if (this.size + length > this.maxBytes)
      throw new InputError(`the temporary file has reached its limit of ${formatBytes(this.maxBytes)}`);
    if (this.buffered + length > this.buffer.length) {
      this.flush();
      const capacity = Math.max(length, BUFFER_BYTES);
      if (capacity !== this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(capacity);
    }
    this.buffered += length;
    return this.buffer.subarray(this.buffered - length, this.buffered);
  }

  /** Reads into `target`, though not across the end of what one `flush` wrote, which no `extend` straddles. */
  read(target: Buffer, position: number): number {
    if (position >= this.written) return this.buffer.copy(target, 0, position - this.written, this.buffered);
    return readSync(this.descriptor as number, target, 0, Math.min(target.length, this.written - position), position);
  }

  close(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  private flush(): void {
    if (this.buffered === 0) return;
    try {
      if (this.descriptor === null) {
        const path = join(tmpdir(), `nfscope-${randomUUID()}`);
        this.descriptor = openSync(path, 'wx+', 0o600);
        unlinkSync(path);
      }
      for (let done = 0; done < this.buffered; )
        done += writeSync(this.descriptor, this.buffer, done, this.buffered - done, this.written + done);
    } catch (error) {
      throw new InputError(
        `cannot write a temporary file in ${tmpdir()}: ${causeOf(error)} (TMPDIR chooses the place)`,
      );
    }
    this.written += this.buffered;
    this.buffered = 0;
  }
}
