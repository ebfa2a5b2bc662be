import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { CaptureInput } from '../capture/byte-source.ts';
import { InputError } from '../capture/input-error.ts';
import { bytesOfParser } from './pcap-parser.ts';
import type { Input, Source } from './types.ts';

function captureInput(input: Input): CaptureInput {
  if (typeof input === 'string') return input;
  if (input instanceof Uint8Array) return Readable.from([input]);
  if (input instanceof URL && input.protocol === 'file:') return fileURLToPath(input);
  if (typeof input === 'object' && input !== null) {
    // An error that comes before its turn to be read is then thrown by the reading, and does not end the process.
    if (input instanceof Readable) return input.on('error', () => {});
    if (Symbol.asyncIterator in input) return input;
    if ('on' in input) return bytesOfParser(input);
  }
  throw new InputError('a source must be a path, a file URL, bytes, a stream of bytes or a pcap-parser stream');
}

/** Call it before anything is awaited: a pcap-parser stream does not wait. */
export function inputsOf(source: Source): CaptureInput[] {
  return (Array.isArray(source) ? source : [source]).map(captureInput);
}

/** Ending a stream's iterator would wait for its next bytes, which on a silent pipe never come. */
export function closeInputs(inputs: readonly CaptureInput[]): void {
  for (const input of inputs) if (input instanceof Readable) input.destroy();
}
