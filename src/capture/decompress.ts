import { type ByteSource, StreamSource } from './byte-source.ts';
import { gunzip } from './gunzip.ts';
import { causeOf, InputError } from './input-error.ts';
import type { Compression } from './signatures.ts';

type Chunks = AsyncGenerator<Uint8Array>;

const INPUT_CHUNK = 64 * 1024;
/** Compressed bytes are fed in small pieces, because a few of them can stand for megabytes. */
const ZSTD_PIECE = 2 * 1024;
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

async function* unzstd(input: Chunks): Chunks {
  const { Decompress } = await import('fzstd');
  const output: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => output.push(chunk));
  try {
    for await (const chunk of input) {
      for (let at = 0; at < chunk.length; at += ZSTD_PIECE) {
        decoder.push(chunk.subarray(at, at + ZSTD_PIECE));
        yield* output.splice(0);
      }
    }
    decoder.push(new Uint8Array(0), true);
  } catch (error) {
    yield* output;
    throw error;
  }
  yield* output;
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
  const loaded = await import('xz-decompress');
  // The package is CommonJS, and loaders differ in where they put its exports.
  const { XzReadableStream } = loaded.default ?? loaded;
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

function faultOf(compression: Compression, cause: string): string {
  if (compression !== 'xz') return `its ${compression} data is cut short or corrupt (${cause})`;
  // The decoder gives only a number, which for a SHA-256 check or a filter is XZ_OPTIONS_ERROR.
  if (!cause.endsWith('error code 6')) return 'its xz data is cut short or corrupt';
  return 'its xz data uses a check or filter that nfscope lacks; read it with: xz -dc FILE | nfscope -';
}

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
      report(faultOf(compression, causeOf(error)), total);
    }
  }
  return new StreamSource(chunks(), () => source.close());
}
