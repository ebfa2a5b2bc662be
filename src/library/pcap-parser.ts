// Turns the events of a pcap-parser stream back into the bytes of a pcap file, for our own reader.
import { Readable } from 'node:stream';
import { InputError } from '../capture/input-error.ts';
import type { PcapParserStream } from './types.ts';

const PCAP_MAGIC = 0xa1b2c3d4;
const PCAP_VERSION = 0x00040002;

interface Parser extends PcapParserStream {
  /** What it reads from. It cannot be paused or closed in any other way. */
  readonly stream?: Partial<Readable>;
  /** Set once it has read the file's header. */
  readonly endianness?: string | null;
}

type GlobalHeader = Readonly<Record<'snapshotLength' | 'linkLayerType', number>>;
type PacketHeader = Readonly<
  Record<'timestampSeconds' | 'timestampMicroseconds' | 'capturedLength' | 'originalLength', number>
>;

function words(...values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, index * 4);
  return bytes;
}

/** Must be called in the turn in which the parser was made, since it then starts by itself. */
export function bytesOfParser(parser: Parser): Readable {
  if (parser.endianness || parser.stream?.destroyed)
    throw new InputError('the pcap-parser stream has already begun; hand it over before awaiting anything');
  const { stream } = parser;
  const bytes = new Readable({
    read: () => void stream?.resume?.(),
    destroy: (error, done) => {
      stream?.destroy?.();
      done(error);
    },
  });
  const push = (chunk: Buffer): void => {
    if (!bytes.push(chunk)) stream?.pause?.();
  };
  // Whoever reads the bytes gets the error, even if that begins only later.
  bytes.on('error', () => {});
  parser
    .on('globalHeader', (header: GlobalHeader) =>
      push(words(PCAP_MAGIC, PCAP_VERSION, 0, 0, header.snapshotLength, header.linkLayerType)),
    )
    // Header and data are taken apart, so that a file that ends between them is seen to be cut short.
    .on('packetHeader', (header: PacketHeader) =>
      push(words(header.timestampSeconds, header.timestampMicroseconds, header.capturedLength, header.originalLength)),
    )
    .on('packetData', push)
    .on('end', () => bytes.push(null))
    .on('error', (error: Error) => bytes.destroy(new Error(`pcap-parser: ${error.message}`)));
  return bytes;
}
