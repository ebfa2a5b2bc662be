/** How far apart two xids of one client are likely to be. */
const NEIGHBOURHOOD = 4096;

export const XID_SLOTS = 65536;

function swapBytes(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

/** How many calls `to` comes after `from`. Clients count xids up, some of them in their own byte order. */
export function xidDistance(from: number, to: number): number {
  const distance = (to - from) | 0;
  const swapped = (swapBytes(to) - swapBytes(from)) | 0;
  return Math.abs(distance) <= Math.abs(swapped) ? distance : swapped;
}

export function isNearXid(known: number | null, xid: number): boolean {
  if (known === null) return false;
  return Math.abs((xid - known) | 0) < NEIGHBOURHOOD || Math.abs(xidDistance(known, xid)) < NEIGHBOURHOOD;
}

/** A place in a table of XID_SLOTS. Consecutive xids, in either byte order, get neighbouring ones, which the cache likes. */
export function xidSlot(xid: number, callerHash: number): number {
  return ((xid ^ (xid >>> 24) ^ ((xid >>> 8) & 0xff00)) + (callerHash >>> 16)) & (XID_SLOTS - 1);
}
