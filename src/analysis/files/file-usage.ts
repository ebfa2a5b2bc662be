import type { Transaction } from '../../trace/transaction.ts';
import { waitPart } from '../../trace/wait.ts';
import type { Access } from './accesses.ts';
import { ByteRanges } from './byte-ranges.ts';
import { combined, Growth, patternOf, RequestOrder } from './pattern.ts';
import type { Pattern } from './rows.ts';

/** Kept for one file. */
const MAX_PARTIES = 256;
const MAX_NAMES = 8;
const MAX_SIZES = 32;
const MAX_READ_RANGES = 16_384;

/** A short list without repeats. `concat` makes an array of just the right size, which matters with many files. */
function including<Item>(items: readonly Item[], item: Item, most: number): readonly Item[] {
  for (let index = 0; index < items.length; index++) if (items[index] === item) return items;
  return items.length === most ? items : items.concat([item]);
}

const NONE: readonly never[] = [];

/** The reads of a file, or its writes. */
export class Requests {
  count = 0;
  bytes = 0;
  smallest = Number.POSITIVE_INFINITY;
  largest = 0;
  /** Pairs of a size and how often it was asked for. */
  private sizes: number[] = [];
  private clients: readonly number[] = NONE;
  private orders: readonly RequestOrder[] = NONE;

  add({ offset, asked, length, bytes }: Access, clientId: number, time: number, replyTime: number): void {
    this.tally(asked, 1);
    this.bytes += bytes;
    if (length === 0) return;
    this.clients = including(this.clients, clientId, MAX_PARTIES);
    if (this.orders.length < this.clients.length) this.orders = this.orders.concat([new RequestOrder()]);
    this.orders[this.clients.indexOf(clientId)]?.add(offset, offset + length, time, replyTime);
  }

  absorb(other: Requests): void {
    for (let at = 0; at < other.sizes.length; at += 2)
      this.tally(other.sizes[at] as number, other.sizes[at + 1] as number, 0);
    this.count += other.count;
    this.bytes += other.bytes;
    this.smallest = Math.min(this.smallest, other.smallest);
    this.largest = Math.max(this.largest, other.largest);
  }

  get pattern(): Pattern | null {
    return patternOf(this.orders);
  }

  /** The size asked for most often; of two such, the larger. */
  get usualSize(): number {
    const { sizes } = this;
    let best = 0;
    for (let at = 2; at < sizes.length; at += 2) {
      const lead =
        (sizes[at + 1] as number) - (sizes[best + 1] as number) || (sizes[at] as number) - (sizes[best] as number);
      if (lead > 0) best = at;
    }
    return sizes[best] ?? 0;
  }

  /** With too many sizes the rarest gives up its place and its count, so a size that is common stays (Space-Saving). */
  private tally(size: number, times: number, requests = times): void {
    const { sizes } = this;
    this.count += requests;
    this.smallest = Math.min(this.smallest, size);
    this.largest = Math.max(this.largest, size);
    let rarest = 0;
    for (let at = 0; at < sizes.length; at += 2) {
      if (sizes[at] === size) {
        (sizes[at + 1] as number) += times;
        return;
      }
      if ((sizes[at + 1] as number) < (sizes[rarest + 1] as number)) rarest = at;
    }
    if (sizes.length < 2 * MAX_SIZES) this.sizes = sizes.concat([size, times]);
    else sizes.splice(rarest, 2, size, (sizes[rarest + 1] as number) + times);
  }
}

/** What was done with one file, or with several together. */
export class FileUsage {
  files = 1;
  isDirectory = false;
  calls = 0;
  errors = 0;
  opens = 0;
  waitUs = 0;
  firstFrame = 0;
  lastFrame = 0;
  start: number = Number.POSITIVE_INFINITY;
  end: number = Number.NEGATIVE_INFINITY;
  reads: Requests | null = null;
  writes: Requests | null = null;
  bytesReadTwice = 0;
  /** A limit made us forget some of it, so its figures may be too low. */
  isPartial = false;
  /** The paths under which its calls were listed. */
  names: readonly string[] = NONE;
  clients: readonly string[] = NONE;
  uids: readonly number[] = NONE;
  principals: readonly string[] = NONE;
  /** The size last set or reported, until the first write hands it to `growth`; -1 if there was none. */
  private size = -1;
  private growth: Growth | null = null;
  private alreadyRead: ByteRanges | null = null;
  private writingUntil = Number.NEGATIVE_INFINITY;

  count(transaction: Transaction): void {
    this.calls++;
    if (transaction.failed) this.errors++;
    this.waitUs += waitPart(transaction, 'totalUs') ?? transaction.latencyUs ?? 0;
  }

  /** Counts an access without its range. */
  countBytes({ isWrite, bytes }: Access): void {
    const side = isWrite ? 'writes' : 'reads';
    this[side] ??= new Requests();
    this[side].bytes += bytes;
  }

  /** Notes who called, and when. With `isByName`, the call is about a name in this directory. */
  describe(transaction: Transaction, isByName: boolean): void {
    const { uid, path, principal, op, time } = transaction;
    // An OPEN that is cut may only seem to be by name.
    this.isDirectory ||= (isByName && !transaction.damaged) || op === 'READDIR' || op === 'READDIRPLUS';
    if (time < this.start) this.start = time;
    if (time > this.end) this.end = time;
    this.firstFrame ||= transaction.first.frame;
    this.lastFrame = Math.max(this.lastFrame, transaction.callFrame, transaction.replyFrame);
    this.clients = including(this.clients, transaction.client.address, MAX_PARTIES);
    if (path !== null && !isByName) this.names = including(this.names, path, MAX_NAMES);
    // Callbacks come from the server's kernel, and say nothing of who uses the file.
    if (transaction.isCallback) return;
    if (uid !== null) this.uids = including(this.uids, uid, MAX_PARTIES);
    if (principal !== null) this.principals = including(this.principals, principal, MAX_PARTIES);
  }

  access(access: Access, sizeAfter: number, transaction: Transaction): void {
    const { offset, length } = access;
    const { time, clientId } = transaction;
    const replyTime = time + (transaction.latencyUs ?? 0) / 1e6;
    if (access.isWrite) {
      this.writes ??= new Requests();
      this.writes.add(access, clientId, time, replyTime);
      this.growth ??= new Growth(this.size);
      this.growth.write(offset, offset + length, sizeAfter);
      this.writingUntil = Math.max(this.writingUntil, replyTime);
      this.alreadyRead?.remove(offset, offset + length);
    } else {
      this.reads ??= new Requests();
      this.reads.add(access, clientId, time, replyTime);
      for (const piece of access.pieces) if (piece.data !== 0) this.read(piece.offset, piece.offset + piece.length);
    }
    if (this.alreadyRead !== null && this.alreadyRead.count > MAX_READ_RANGES) this.forgetReads();
  }

  resize(size: number, isSet: boolean, time: number): void {
    if (isSet) this.alreadyRead?.remove(size, Number.POSITIVE_INFINITY);
    if (this.growth === null) this.size = size;
    else if (isSet || time >= this.writingUntil) this.growth.resize(size);
  }

  get readRanges(): number {
    return this.alreadyRead?.count ?? 0;
  }

  forgetReads(): void {
    this.alreadyRead = null;
    this.isPartial = true;
  }

  get writePattern(): Pattern | null {
    return this.growth?.isAppending ? 'append' : (this.writes?.pattern ?? null);
  }

  get pattern(): Pattern | null {
    return combined(this.reads?.pattern ?? null, this.reads?.count ?? 0, this.writePattern, this.writes?.count ?? 0);
  }

  get bytes(): number {
    return (this.reads?.bytes ?? 0) + (this.writes?.bytes ?? 0);
  }

  /** Adds another's figures. Patterns cannot be added up. */
  absorb(other: FileUsage): void {
    for (const key of ['files', 'calls', 'errors', 'opens', 'waitUs', 'bytesReadTwice'] as const)
      this[key] += other[key];
    this.start = Math.min(this.start, other.start);
    this.end = Math.max(this.end, other.end);
    this.firstFrame = Math.min(this.firstFrame || other.firstFrame, other.firstFrame || this.firstFrame);
    this.lastFrame = Math.max(this.lastFrame, other.lastFrame);
    this.isPartial ||= other.isPartial;
    for (const side of ['reads', 'writes'] as const) {
      const requests = other[side];
      if (requests === null) continue;
      this[side] ??= new Requests();
      this[side].absorb(requests);
    }
    for (const client of other.clients) this.clients = including(this.clients, client, MAX_PARTIES);
    for (const uid of other.uids) this.uids = including(this.uids, uid, MAX_PARTIES);
    for (const principal of other.principals) this.principals = including(this.principals, principal, MAX_PARTIES);
  }

  private read(from: number, to: number): void {
    this.alreadyRead ??= new ByteRanges();
    this.bytesReadTwice += this.alreadyRead.bytesWithin(from, to);
    this.alreadyRead.add(from, to);
  }
}

/** For adding up. */
export function emptyUsage(): FileUsage {
  return Object.assign(new FileUsage(), { files: 0 });
}
