import { createGunzip } from 'node:zlib';
import { type ByteSource, StreamSource } from './byte-source.ts';
import { causeOf, InputError } from './input-error.ts';
import type { Compression } from './signatures.ts';

type Chunks = AsyncGenerator<Uint8Array>;

const INPUT_CHUNK = 64 * 1024;
/** Compressed bytes are fed in small pieces, because a few of them can stand for megabytes. */
const GZIP_PIECE = 16 * 1024;
const ZSTD_PIECE = 2 * 1024;
/** The checksum and length that end a gzip member. */
const GZIP_TRAILER = 8;
/** The last two bytes of an xz stream. */
const XZ_END = Buffer.from('YZ');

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

/** zlib discards the output of a write that fails, so what may be a wrong checksum is written by itself. */
async function* withTrailersApart(input: Chunks): Chunks {
  for await (const chunk of input) {
    yield chunk.subarray(0, -GZIP_TRAILER);
    yield chunk.subarray(-GZIP_TRAILER);
  }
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
    yield* pushThrough(withTrailersApart(input), GZIP_PIECE, output, push);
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

/** The decoder stops after one stream and drops the rest of its piece, so a piece ends wherever a stream might. */
async function* cutAtXzEnds(input: Chunks): Chunks {
  for await (const chunk of input) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let from = 0; from < bytes.length; ) {
      const found = bytes.indexOf(XZ_END, from);
      let to = found < 0 ? bytes.length : found + XZ_END.length;
      if (from === 0 && bytes[0] === XZ_END[1]) to = 1;
      yield bytes.subarray(from, to);
      from = to;
    }
  }
}

async function* unxz(input: Chunks): Chunks {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  // The package lets one stream at a time use its WebAssembly instance, so a merge of two xz files would
  // wait for ever. Each stream gets an instance of its own instead, which makes the lock needless.
  const internals = XzReadableStream as unknown as XzInternals;
  internals._contextMutex = { acquire: () => {}, release: () => {} };
  await internals._getModuleInstance();
  const pieces = cutAtXzEnds(input);
  for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
    // Zeros may stand between streams.
    const start = next.value.findIndex((byte) => byte !== 0);
    if (start < 0) continue;
    const first = next.value.subarray(start);
    const compressed = new ReadableStream<Uint8Array>(
      {
        start: (controller) => controller.enqueue(first),
        async pull(controller) {
          const piece = await pieces.next();
          if (piece.done) controller.close();
          else controller.enqueue(piece.value);
        },
      },
      { highWaterMark: 0 },
    );
    yield* new XzReadableStream(compressed);
  }
}

const DECODERS: Readonly<Record<Compression, (input: Chunks) => Chunks>> = { gzip: gunzip, zstd: unzstd, xz: unxz };

/** The decompressed bytes of `source`. Damage ends them early and is told to `report`. */
export function decompress(
  compression: Compression,
  alreadyRead: Uint8Array,
  source: ByteSource,
  report: (cause: string, unpacked: number) => void,
): ByteSource {
  async function* chunks(): Chunks {
    let total = 0;
    try {
      for await (const chunk of DECODERS[compression](compressedChunks(alreadyRead, source))) {
        total += chunk.length;
        yield chunk;
      }
    } catch (error) {
      // An inner layer of compression passes on what the outer one has already said.
      if (error instanceof InputError) throw error;
      report(`its ${compression} data is cut short or corrupt (${causeOf(error)})`, total);
    }
  }
  return new StreamSource(chunks(), () => source.close());
}
