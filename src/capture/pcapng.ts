import { type Frame, MAX_FRAME_BYTES } from './frame.ts';
import type { RecordLayout } from './frame-run.ts';
import { type ContainerParser, CorruptCapture, type ReadWindow } from './read-window.ts';

const SECTION_HEADER = 0x0a0d0d0a;
const INTERFACE_DESCRIPTION = 1;
const OBSOLETE_PACKET = 2;
const SIMPLE_PACKET = 3;
const INTERFACE_STATISTICS = 5;
const ENHANCED_PACKET = 6;
const DECRYPTION_SECRETS = 10;
const TLS_KEY_LOG = 0x544c534b;
const SECRETS_HEADER = 16;
const MAX_KEY_LOG_BYTES = 64 * 1024 * 1024;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const OPTION_TIME_RESOLUTION = 9;
const OPTION_TIME_OFFSET = 14;
const OPTION_INTERFACE_DROPS = 5;
const OPTION_SYSTEM_DROPS = 7;
const OPTION_DROP_COUNT = 4;
const UNKNOWN_DROP_COUNT = 0xffff;
const MAJOR_VERSION = 1;
const PACKET_HEADER = 28;
const MAX_INTERFACES = 65536;

interface Interface {
  readonly linkType: number;
  readonly snapLength: number;
  ticksPerSecond: number;
  offsetSeconds: number;
  /** By its statistics, and by the counts on its packets. Both tell of the same losses. */
  dropped: number;
  droppedBetweenPackets: number;
}

/** Splits a 64-bit tick count without BigInt at the resolutions that sniffers use. */
function setTime(frame: Frame, high: number, low: number, source: Interface): void {
  const perSecond = source.ticksPerSecond;
  let seconds: number;
  let nanos: number;
  if (perSecond <= 1e9) {
    // Long division in base 65536 keeps each step under 2^53.
    const upper = high * 65536 + (low >>> 16);
    const quotient = Math.floor(upper / perSecond);
    const rest = (upper - quotient * perSecond) * 65536 + (low & 0xffff);
    const lowSeconds = Math.floor(rest / perSecond);
    seconds = quotient * 65536 + lowSeconds;
    nanos = (rest - lowSeconds * perSecond) * (1e9 / perSecond);
  } else {
    const ticks = (BigInt(high) << 32n) | BigInt(low);
    const divisor = BigInt(perSecond);
    seconds = Number(ticks / divisor);
    nanos = Number(((ticks % divisor) * 1_000_000_000n) / divisor);
  }
  // Times that no calendar can show come only from corrupt blocks.
  frame.seconds = Math.min(Math.max(seconds + source.offsetSeconds, 0), 0xffffffff) >>> 0;
  frame.nanos = nanos | 0;
}

export class PcapngParser implements ContainerParser {
  dropped = 0;
  onUnreadable?: (message: string) => void;
  private isSkippingSection = false;
  private little = true;
  /** The size of the key logs that wait for the next frame. */
  private keyLogBytes = 0;
  private interfaces: Interface[] = [];

  next(window: ReadWindow, frame: Frame): boolean {
    if (this.keyLogBytes === 0) frame.keyLogs = null;
    while (window.has(12)) {
      const { view } = window.block;
      const { at } = window;
      const type = view.getUint32(at, this.little);
      if (type === SECTION_HEADER) this.readByteOrder(view, at);
      const length = view.getUint32(at + 4, this.little);
      if (length > MAX_FRAME_BYTES) {
        throw new CorruptCapture(`a block claims ${length} bytes, over the limit of ${MAX_FRAME_BYTES}`);
      }
      if (length < 12 || length % 4 !== 0) throw new CorruptCapture(`a block claims a length of ${length}`);
      if (!window.has(length)) return false;
      const end = at + length - 4;
      if (view.getUint32(end, this.little) !== length) throw new CorruptCapture("a block's two lengths differ");
      frame.block = window.block;
      const isPacket = this.readBlock(type, view, at, end, frame);
      window.at += length;
      if (!isPacket) continue;
      this.keyLogBytes = 0;
      return true;
    }
    return false;
  }

  layoutOf({ block: { view }, at: recordEnd }: ReadWindow, { start, end, timed }: Frame): RecordLayout | null {
    const { little } = this;
    const at = start - PACKET_HEADER;
    // Options may count drops.
    if (!timed || view.getUint32(at, little) !== ENHANCED_PACKET || end + 7 < recordEnd) return null;
    const nanosPerTick = 1e9 / this.interfaceAt(view.getUint32(at + 8, little)).ticksPerSecond;
    if (!Number.isInteger(nanosPerTick) || nanosPerTick === 0) return null;
    const endsAt = recordEnd - start;
    // All of the header but the time's lower word, and the length at the end.
    const fixedWords = [-28, -24, -20, -16, -8, -4, endsAt - 4];
    return { stride: recordEnd - at, endsAt, fixedWords, ticksAt: -12, nanosPerTick, little };
  }

  confirmRecord(window: ReadWindow, at: number): number {
    const { view } = window.block;
    if (view.getUint32(at, this.little) !== ENHANCED_PACKET) return 0;
    if (view.getUint32(at + 8, this.little) >= this.interfaces.length) return 0;
    const length = view.getUint32(at + 4, this.little);
    if (length < PACKET_HEADER + 4 || length > 1 << 20 || length % 4 !== 0) return 0;
    return at + length > window.end || view.getUint32(at + length - 4, this.little) === length ? length : 0;
  }

  private readByteOrder(view: DataView, at: number): void {
    const little = view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC;
    if (!little && view.getUint32(at + 8) !== BYTE_ORDER_MAGIC) {
      throw new CorruptCapture('a section header has no byte-order mark');
    }
    this.little = little;
  }

  private readBlock(type: number, view: DataView, at: number, end: number, frame: Frame): boolean {
    if (type === SECTION_HEADER) this.beginSection(view, at, end);
    if (this.isSkippingSection) return false;
    if (type === ENHANCED_PACKET || type === OBSOLETE_PACKET) {
      const id = type === ENHANCED_PACKET ? view.getUint32(at + 8, this.little) : view.getUint16(at + 8, this.little);
      const source = this.interfaceAt(id);
      this.readPacket(source, view, at, end, frame);
      if (type === OBSOLETE_PACKET || frame.end + 3 < end) this.readDropCount(source, type, view, at, end, frame);
      return true;
    }
    if (type === SIMPLE_PACKET) {
      this.readSimplePacket(view, at, end, frame);
      return true;
    }
    if (type === INTERFACE_DESCRIPTION) this.readInterface(view, at, end);
    else if (type === INTERFACE_STATISTICS) this.readStatistics(view, at, end);
    else if (type === DECRYPTION_SECRETS) this.readSecrets(view, at, end, frame);
    return false;
  }

  private readSecrets(view: DataView, at: number, end: number, frame: Frame): void {
    const start = at + SECRETS_HEADER;
    if (start > end || view.getUint32(at + 8, this.little) !== TLS_KEY_LOG) return;
    const length = Math.min(view.getUint32(at + 12, this.little), end - start);
    if (length === 0 || this.keyLogBytes + length > MAX_KEY_LOG_BYTES) return;
    this.keyLogBytes += length;
    frame.keyLogs ??= [];
    frame.keyLogs.push(Buffer.from(frame.block.bytes.subarray(start, start + length)));
  }

  /** Another major version may mean anything by its blocks, so its section is left out. */
  private beginSection(view: DataView, at: number, end: number): void {
    if (at + 16 > end) throw new CorruptCapture('a section header is too short');
    const major = view.getUint16(at + 12, this.little);
    this.interfaces = [];
    this.isSkippingSection = major !== MAJOR_VERSION;
    if (this.isSkippingSection) {
      this.onUnreadable?.(
        `has a section of pcapng version ${major}.${view.getUint16(at + 14, this.little)}, which nfscope cannot read; it was skipped`,
      );
    }
  }

  private interfaceAt(id: number): Interface {
    const found = this.interfaces[id];
    if (!found) throw new CorruptCapture(`a packet names interface ${id}, which the file does not describe`);
    return found;
  }

  private readPacket(source: Interface, view: DataView, at: number, end: number, frame: Frame): void {
    const start = at + PACKET_HEADER;
    if (start > end || view.getUint32(at + 20, this.little) > end - start) {
      throw new CorruptCapture('a packet is longer than its block');
    }
    const captured = view.getUint32(at + 20, this.little);
    setTime(frame, view.getUint32(at + 12, this.little), view.getUint32(at + 16, this.little), source);
    frame.timed = true;
    frame.start = start;
    frame.end = start + captured;
    frame.wireLength = Math.max(captured, Math.min(view.getUint32(at + 24, this.little), MAX_FRAME_BYTES));
    frame.linkType = source.linkType;
  }

  /** A simple packet has no time of its own, so the frame keeps that of the packet before it. */
  private readSimplePacket(view: DataView, at: number, end: number, frame: Frame): void {
    const source = this.interfaceAt(0);
    if (at + 12 > end) throw new CorruptCapture('a packet is longer than its block');
    frame.wireLength = Math.min(view.getUint32(at + 8, this.little), MAX_FRAME_BYTES);
    frame.start = at + 12;
    frame.end = frame.start + Math.min(frame.wireLength, source.snapLength || MAX_FRAME_BYTES, end - frame.start);
    frame.linkType = source.linkType;
    frame.timed = false;
  }

  private readInterface(view: DataView, at: number, end: number): void {
    if (at + 16 > end) throw new CorruptCapture('an interface description is too short');
    if (this.interfaces.length >= MAX_INTERFACES) throw new CorruptCapture(`over ${MAX_INTERFACES} interfaces`);
    const added: Interface = {
      linkType: view.getUint16(at + 8, this.little),
      snapLength: view.getUint32(at + 12, this.little),
      ticksPerSecond: 1e6,
      offsetSeconds: 0,
      dropped: 0,
      droppedBetweenPackets: 0,
    };
    this.eachOption(view, at + 16, end, (code, value, length) => {
      if (code === OPTION_TIME_RESOLUTION && length >= 1) {
        const exponent = view.getUint8(value);
        added.ticksPerSecond = exponent & 0x80 ? 2 ** (exponent & 0x7f) : 10 ** exponent;
      } else if (code === OPTION_TIME_OFFSET && length >= 8) {
        added.offsetSeconds = Number(view.getBigInt64(value, this.little));
      }
    });
    this.interfaces.push(added);
  }

  private readStatistics(view: DataView, at: number, end: number): void {
    const source = this.interfaces[view.getUint32(at + 8, this.little)];
    if (!source) return;
    let dropped = 0;
    this.eachOption(view, at + 20, end, (code, value, length) => {
      if ((code === OPTION_INTERFACE_DROPS || code === OPTION_SYSTEM_DROPS) && length >= 8) {
        dropped += Number(view.getBigUint64(value, this.little));
      }
    });
    // The counters run from the start of the capture.
    this.noteDrops(source, dropped, 0);
  }

  private readDropCount(source: Interface, type: number, view: DataView, at: number, end: number, frame: Frame): void {
    if (type === OBSOLETE_PACKET) {
      const count = view.getUint16(at + 10, this.little);
      if (count !== UNKNOWN_DROP_COUNT) this.noteDrops(source, 0, count);
      return;
    }
    this.eachOption(view, frame.start + ((frame.end - frame.start + 3) & ~3), end, (code, value, length) => {
      if (code === OPTION_DROP_COUNT && length === 8)
        this.noteDrops(source, 0, Number(view.getBigUint64(value, this.little)));
    });
  }

  private noteDrops(source: Interface, total: number, sinceLastPacket: number): void {
    const before = Math.max(source.dropped, source.droppedBetweenPackets);
    source.dropped = Math.max(total, source.dropped);
    source.droppedBetweenPackets += sinceLastPacket;
    this.dropped += Math.max(source.dropped, source.droppedBetweenPackets) - before;
  }

  private eachOption(
    view: DataView,
    from: number,
    end: number,
    visit: (code: number, value: number, length: number) => void,
  ): void {
    for (let at = from; at + 4 <= end; ) {
      const code = view.getUint16(at, this.little);
      const length = view.getUint16(at + 2, this.little);
      if (code === 0 || at + 4 + length > end) return;
      visit(code, at + 4, length);
      at += 4 + ((length + 3) & ~3);
    }
  }
}
