import { createGunzip } from 'node:zlib';
import { type ByteSource, StreamSource } from './byte-source.ts';
import { causeOf } from './input-error.ts';
import type { Compression } from './signatures.ts';

type Chunks = AsyncGenerator<Uint8Array>;

const INPUT_CHUNK = 64 * 1024;
/** Compressed bytes are fed in small pieces, because a few of them can stand for megabytes. */
const GZIP_PIECE = 16 * 1024;
const ZSTD_PIECE = 2 * 1024;

async function* compressedChunks(alreadyRead: Uint8Array, source: ByteSource): Chunks {
  yield alreadyRead;
  for (;;) {
    const chunk = Buffer.allocUnsafe(INPUT_CHUNK);
    const count = await source.read(chunk, 0);
    if (count === 0) return;
    yield chunk.subarray(0, count);
  }
}

/** Drives a push decoder; what it put out before an error is still handed on. */
async function* pushThrough(
  input: Chunks,
  pieceSize: number,
  output: Uint8Array[],
  push: (piece: Uint8Array | null) => void | Promise<void>,
): Chunks {
  try {
    for await (const chunk of input) {
      for (let at = 0; at < chunk.length; at += pieceSize) {
        await push(chunk.subarray(at, at + pieceSize));
        yield* output.splice(0);
      }
    }
    await push(null);
  } catch (error) {
    yield* output.splice(0);
    throw error;
  }
  yield* output.splice(0);
}

async function* gunzip(input: Chunks): Chunks {
  const output: Uint8Array[] = [];
  const decoder = createGunzip({ chunkSize: INPUT_CHUNK });
  let fail: (error: Error) => void = () => {};
  let finish: () => void = () => {};
  decoder.on('data', (chunk: Buffer) => output.push(chunk));
  decoder.on('error', (error: Error) => fail(error));
  decoder.on('end', () => finish());
  const push = (piece: Uint8Array | null): Promise<void> =>
    new Promise((resolve, reject) => {
      fail = reject;
      finish = resolve;
      if (decoder.errored) reject(decoder.errored);
      else if (decoder.readableEnded) resolve();
      else if (piece) decoder.write(piece, (error) => (error ? reject(error) : resolve()));
      else decoder.end();
    });
  try {
    yield* pushThrough(input, GZIP_PIECE, output, push);
  } finally {
    decoder.destroy();
  }
}

async function* unzstd(input: Chunks): Chunks {
  const { Decompress } = await import('fzstd');
  const output: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => output.push(chunk));
  yield* pushThrough(input, ZSTD_PIECE, output, (piece) => decoder.push(piece ?? new Uint8Array(0), piece === null));
}

interface XzInternals {
  _contextMutex: { acquire(): void; release(): void };
  _getModuleInstance(): Promise<void>;
}

async function* unxz(input: Chunks): Chunks {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  // The package lets one stream at a time use its WebAssembly instance, so a merge of two xz files would
  // wait for ever. Each stream gets an instance of its own instead, which makes the lock needless.
  const internals = XzReadableStream as unknown as XzInternals;
  internals._contextMutex = { acquire: () => {}, release: () => {} };
  await internals._getModuleInstance();
  const compressed = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await input.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  yield* new XzReadableStream(compressed);
}

const DECODERS: Readonly<Record<Compression, (input: Chunks) => Chunks>> = { gzip: gunzip, zstd: unzstd, xz: unxz };

/** The decompressed bytes of `source`. Damage ends them early and is told to `report`. */
export function decompress(
  compression: Compression,
  alreadyRead: Uint8Array,
  source: ByteSource,
  report: (problem: string) => void,
): ByteSource {
  async function* chunks(): Chunks {
    let total = 0;
    try {
      for await (const chunk of DECODERS[compression](compressedChunks(alreadyRead, source))) {
        total += chunk.length;
        yield chunk;
      }
    } catch (error) {
      const problem = `${compression} data is cut short or corrupt (${causeOf(error)})`;
      if (total === 0) throw new Error(`its ${problem}`);
      report(`cannot be unpacked past byte ${total}: its ${problem}`);
    }
  }
  return new StreamSource(chunks(), () => source.close());
}
