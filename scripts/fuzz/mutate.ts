import { gzipSync } from 'node:zlib';
import type { Random } from './random.ts';

export interface Packet {
  seconds: number;
  micros: number;
  bytes: Buffer;
  wireLength: number;
}

export interface Sample {
  readonly linkType: number;
  readonly packets: readonly Packet[];
}

const MAX_PACKETS = 120;
/** Where RPC begins in most frames of the fixtures. */
const HEADER_BYTES = 66;
const EDGE_WORDS: readonly number[] = [
  0, 1, 2, 3, 4, 7, 8, 64, 255, 256, 4097, 65535, 65536, 0x7fffffff, 0x80000000, 0x80000004, 0xfffffffc, 0xffffffff,
];
const LINK_TYPES: readonly number[] = [0, 1, 101, 113, 197, 226, 242, 258, 276];
const ETHERTYPES: readonly number[] = [0x0800, 0x86dd, 0x8100, 0x8847, 0x6558, 0x8926];
const IP_PROTOCOLS: readonly number[] = [0, 4, 17, 41, 44, 47, 51, 137];

function spoil(bytes: Buffer, at: number, random: Random): void {
  if (at < 0 || at + 4 > bytes.length) return;
  const choice = random.below(6);
  if (choice === 0) bytes.writeUInt8(bytes.readUInt8(at + 3) ^ (1 << random.below(8)), at + 3);
  else if (choice === 1) bytes.writeUInt32BE(random.word(), at);
  else if (choice === 2) bytes.writeUInt32BE(random.below(90), at);
  else if (choice === 3) bytes.writeUInt32LE(random.pick(EDGE_WORDS), at);
  else bytes.writeUInt32BE(random.pick(EDGE_WORDS), at);
}

type Mutation = (packet: Packet, packets: Packet[], random: Random) => void;

/** Counted from the frame's end, so that the word is one of XDR's whatever headers come first. */
const spoilMessage: Mutation = ({ bytes }, _, random) => {
  const words = (bytes.length - HEADER_BYTES) >> 2;
  if (words > 0) spoil(bytes, bytes.length - 4 * (words - random.below(Math.min(words, 120))), random);
};

const PACKET_MUTATIONS: readonly Mutation[] = [
  spoilMessage,
  ({ bytes }, _, random) => spoil(bytes, random.below(HEADER_BYTES + 8), random),
  ({ bytes }, _, random) => bytes.length > 24 && bytes.writeUInt16BE(random.pick(ETHERTYPES), random.pick([0, 12])),
  ({ bytes }, _, random) => bytes.length > 30 && bytes.writeUInt8(random.pick(IP_PROTOCOLS), random.pick([20, 23, 29])),
  ({ bytes }, _, random) => bytes.length > 54 && bytes.writeUInt8(random.below(32), random.pick([20, 26, 47, 53])),
  (packet, packets) => packets.splice(packets.indexOf(packet), 1),
  (packet, packets, random) => packets.splice(random.below(packets.length), 0, { ...packet }),
  (packet, packets, random) =>
    packets.splice(random.below(packets.length), 0, ...packets.splice(packets.indexOf(packet), 1)),
  (packet, _, random) => Object.assign(packet, { bytes: packet.bytes.subarray(0, random.below(300)) }),
  (packet, _, random) => Object.assign(packet, { seconds: packet.seconds + random.below(2000) - 1000 }),
  ({ bytes }, packets, random) => {
    const other = random.pick(packets).bytes.subarray(HEADER_BYTES + 4 * random.below(40));
    other.copy(bytes, Math.min(bytes.length, HEADER_BYTES + 4 * random.below(40)));
  },
];

function words(isLittle: boolean, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value >>> 0, index * 4);
  return isLittle ? bytes.swap32() : bytes;
}

function padded(bytes: Buffer): Buffer {
  return Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
}

function block(type: number, ...parts: Buffer[]): Buffer {
  const body = padded(Buffer.concat(parts));
  return Buffer.concat([words(true, type, body.length + 12), body, words(true, body.length + 12)]);
}

/** Each gives a file's header and then its records. */
const CONTAINERS: readonly ((sample: Sample) => Buffer[])[] = [
  ({ linkType, packets }) => [
    words(true, 0xa1b2c3d4, 0x40002, 0, 0, 262144, linkType),
    ...packets.map(({ seconds, micros, bytes, wireLength }) =>
      Buffer.concat([words(true, seconds, micros, bytes.length, wireLength), bytes]),
    ),
  ],
  ({ linkType, packets }) => [
    block(0x0a0d0d0a, words(true, 0x1a2b3c4d, 1, -1, -1)),
    block(1, words(true, linkType, 0, 0x10009, 6, 0x8000e, 0, 0)),
    ...packets.map(({ seconds, micros, bytes, wireLength }) => {
      const ticks = seconds * 1e6 + micros;
      return block(6, words(true, 0, ticks / 2 ** 32, ticks, bytes.length, wireLength), bytes);
    }),
  ],
  ({ packets }) => [
    Buffer.concat([Buffer.from('snoop\0\0\0'), words(false, 2, 4)]),
    ...packets.map(({ seconds, micros, bytes, wireLength }) =>
      Buffer.concat([
        words(false, wireLength, bytes.length, 24 + padded(bytes).length, 0, seconds, micros),
        padded(bytes),
      ]),
    ),
  ],
];

function spoilFile(records: Buffer[], random: Random): Buffer {
  for (let count = random.below(4); count > 0; count--) {
    spoil(random.pick(random.below(4) === 0 ? records.slice(0, 2) : records), 4 * random.below(10), random);
  }
  const file = random.below(3) === 0 ? gzipSync(Buffer.concat(records), { level: 1 }) : Buffer.concat(records);
  if (random.below(2) === 0) spoil(file, random.below(file.length), random);
  return random.below(3) === 0 ? file.subarray(0, random.below(file.length)) : file;
}

/** A stretch of the sample as a file, damaged in its messages, its packets or its container. */
export function mutate(sample: Sample, random: Random): Buffer {
  const from = random.below(3) === 0 ? 0 : random.below(Math.max(sample.packets.length - 20, 1));
  const packets = sample.packets
    .slice(from, from + MAX_PACKETS)
    .map((each) => ({ ...each, bytes: Buffer.from(each.bytes) }));
  const target = random.pick(['messages', 'messages', 'packets', 'container']);
  const mutations = target === 'messages' ? [spoilMessage] : PACKET_MUTATIONS;
  for (let count = target === 'container' ? 0 : random.below(80) + 1; count > 0 && packets.length > 0; count--) {
    random.pick(mutations)(random.pick(packets), packets, random);
  }
  const linkType = target === 'packets' && random.below(20) === 0 ? random.pick(LINK_TYPES) : sample.linkType;
  const records = random.pick(linkType === 1 ? CONTAINERS : CONTAINERS.slice(0, 2))({ linkType, packets });
  return target === 'container' ? spoilFile(records, random) : Buffer.concat(records);
}
