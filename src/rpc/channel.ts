import type { Flow } from '../net/connection.ts';
import type { Wrapping } from './header.ts';

/** How far apart two xids of one client are likely to be. */
const XID_NEIGHBOURHOOD = 4096;

function swapBytes(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

/** What is known of the calls that travel in one direction of a connection, and of their replies. */
export class Channel {
  /** The direction of the calls. */
  readonly flow: Flow;
  /** Those of the latest believed call; -1 before the first. */
  program = -1;
  version = -1;
  wrapping: Wrapping = 'none';
  /** The frame of the latest reply; 0 before the first. */
  lastReplyFrame = 0;
  /** The caller asked to start TLS (RFC 9289). */
  offeredTls = false;
  private lastXid = 0;
  private hasXid = false;

  constructor(flow: Flow) {
    this.flow = flow;
  }

  trustXid(xid: number): void {
    this.lastXid = xid;
    this.hasXid = true;
  }

  /** Clients count xids up, some of them in their own byte order. */
  isFamiliar(xid: number): boolean {
    if (!this.hasXid) return false;
    const distance = Math.abs((xid - this.lastXid) | 0);
    const swappedDistance = Math.abs((swapBytes(xid) - swapBytes(this.lastXid)) | 0);
    return Math.min(distance, swappedDistance) < XID_NEIGHBOURHOOD;
  }
}
