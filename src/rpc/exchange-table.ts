import type { Endpoint } from '../net/endpoint.ts';
import type { Exchange } from './exchange.ts';

const BUCKET_BITS = 14;

/** The matcher's hold on an exchange, from its first message until it is delivered. */
export class Slot<Item extends Exchange> {
  readonly exchange: Item;
  /** The frame by which exchanges are put in order. */
  order: number;
  /** Kept bytes counted against the window. */
  weight = 0;
  /** Out of the ordering window, and waiting only for its reply. */
  parked = false;
  bucket = 0;
  next: Slot<Item> | null = null;
  previous: Slot<Item> | null = null;

  constructor(exchange: Item, order: number) {
    this.exchange = exchange;
    this.order = order;
  }
}

/** Chains of exchanges by xid and calling host, newest first. */
export class ExchangeTable<Item extends Exchange> {
  private readonly buckets = new Array<Slot<Item> | null>(1 << BUCKET_BITS).fill(null);

  first(key: number, caller: Endpoint): Slot<Item> | null {
    return this.buckets[bucketOf(key, caller)] as Slot<Item> | null;
  }

  add(slot: Slot<Item>, caller: Endpoint): void {
    slot.bucket = bucketOf(slot.exchange.key, caller);
    slot.next = this.buckets[slot.bucket] as Slot<Item> | null;
    if (slot.next !== null) slot.next.previous = slot;
    this.buckets[slot.bucket] = slot;
  }

  remove(slot: Slot<Item>): void {
    if (slot.previous !== null) slot.previous.next = slot.next;
    else this.buckets[slot.bucket] = slot.next;
    if (slot.next !== null) slot.next.previous = slot.previous;
    slot.next = slot.previous = null;
  }
}

function bucketOf(key: number, caller: Endpoint): number {
  const mixed = Math.imul(key ^ (key >>> 16) ^ caller.hostHash, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0x9e3779b1) >>> (32 - BUCKET_BITS);
}
