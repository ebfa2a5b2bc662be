// The pcapng container, little-endian, with an interface for each link type and times in nanoseconds.
import type { Moment } from '../../../net/packet.ts';

const SECTION_HEADER = 0x0a0d0d0a;
const INTERFACE_DESCRIPTION = 1;
const ENHANCED_PACKET = 6;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const OPTION_COMMENT = 1;
const OPTION_APPLICATION = 4;
const OPTION_TIME_RESOLUTION = 9;
const NANOSECONDS = '\x09';
const LINK_ETHERNET = 1;
const SECTION_COMMENT =
  'An excerpt: only selected RPC messages were kept. TCP streams were put in order, closed up and renumbered.';

/** A packet to write. Its frame is its number in the original capture. */
export interface OutputPacket extends Moment {
  readonly linkType: number;
  readonly parts: readonly Uint8Array[];
  /** Bytes after the parts that a snap length cut off. */
  readonly missing: number;
}

export class PcapngBlocks {
  private buffer = Buffer.allocUnsafe(256 * 1024);
  private length = 0;
  private readonly linkTypes: number[] = [];

  constructor() {
    this.block(SECTION_HEADER, () => {
      // Version 1.0, and a section of unknown length.
      this.words(BYTE_ORDER_MAGIC, 1, 0xffffffff, 0xffffffff);
      this.option(OPTION_COMMENT, SECTION_COMMENT);
      this.option(OPTION_APPLICATION, 'nfscope');
    });
  }

  packet({ linkType, parts, missing, frame, seconds, nanos }: OutputPacket): void {
    const interfaceId = this.interfaceFor(linkType);
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    const time = BigInt.asUintN(64, BigInt(seconds) * 1_000_000_000n + BigInt(nanos));
    this.block(ENHANCED_PACKET, () => {
      this.words(interfaceId, Number(time >> 32n), Number(time & 0xffffffffn), size, size + missing);
      this.reserve(size);
      for (const part of parts) {
        this.buffer.set(part, this.length);
        this.length += part.length;
      }
      this.pad();
      this.option(OPTION_COMMENT, `frame ${frame}`);
    });
  }

  /** The bytes so far, valid until the next packet. */
  take(): Buffer {
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  /** libpcap refuses a file without an interface, even if it has no packets. */
  end(): void {
    if (this.linkTypes.length === 0) this.interfaceFor(LINK_ETHERNET);
  }

  private interfaceFor(linkType: number): number {
    const known = this.linkTypes.indexOf(linkType);
    if (known >= 0) return known;
    this.block(INTERFACE_DESCRIPTION, () => {
      this.words(linkType, 0);
      this.option(OPTION_TIME_RESOLUTION, NANOSECONDS);
    });
    return this.linkTypes.push(linkType) - 1;
  }

  /** `fill` writes the body and at least one option. */
  private block(type: number, fill: () => void): void {
    const start = this.length;
    this.words(type, 0);
    fill();
    const size = this.length + 8 - start;
    this.words(0, size);
    this.buffer.writeUInt32LE(size, start + 4);
  }

  private option(code: number, text: string): void {
    this.words(code + text.length * 0x10000);
    this.reserve(text.length);
    this.length += this.buffer.write(text, this.length, 'latin1');
    this.pad();
  }

  private words(...values: readonly number[]): void {
    this.reserve(values.length * 4);
    for (const value of values) this.length = this.buffer.writeUInt32LE(value, this.length);
  }

  private pad(): void {
    while (this.length % 4 !== 0) this.buffer[this.length++] = 0;
  }

  /** With room for padding. */
  private reserve(count: number): void {
    const needed = this.length + count + 4;
    if (needed <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(needed * 2);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}
