import { MAX_FOUND_FRAGMENT_BYTES } from './record-search.ts';
import { isNearXid } from './xid.ts';

/** Records found by searching, one after another, after framing was lost. They may be file data that looks like RPC. */
export class TentativeRun {
  /** It began with a segment, as real records mostly do. */
  readonly aligned: boolean;
  readonly firstFrame: number;
  /** It led to something that is no record. */
  refuted = false;
  /** It gave way to records of another kind; see `isSupersededBy`. */
  superseded = false;
  /** The xid of its first message that was answered, or was an answer. */
  pairedXid: number | null = null;
  /** One of its records ended with a segment. */
  landed = false;
  records = 0;
  /** One of its xids is like those seen outside it. */
  anchored = false;
  private bytes = 0;
  private lastXid: number | null = null;
  /** One of its records began and ended with a segment. */
  private filled = false;

  constructor(aligned: boolean, firstFrame: number) {
    this.aligned = aligned;
    this.firstFrame = firstFrame;
  }

  add(xid: number, size: number, aligned: boolean, endsSegment: boolean): void {
    this.lastXid = xid;
    this.records++;
    this.bytes += size;
    this.landed ||= endsSegment;
    this.filled ||= aligned && endsSegment;
  }

  /** File data made of records may end exactly where the real ones go on. The xids then jump, at a segment's start. */
  isSupersededBy(xid: number): boolean {
    if (this.lastXid === null || this.refuted || this.confirmed || this.anchored || this.filled) return false;
    return !isNearXid(this.lastXid, xid);
  }

  /** It is longer than the file data of any one record. */
  get outlasted(): boolean {
    return this.bytes > MAX_FOUND_FRAGMENT_BYTES && this.records > 1;
  }

  /** Whatever follows in it is real. */
  get confirmed(): boolean {
    return this.pairedXid !== null || this.outlasted;
  }
}

/** What speaks for a message that is not known to be real. */
export interface Doubt {
  readonly run: TentativeRun;
  /** It began with a segment, and whether it also ended with one. */
  readonly aligned: boolean;
  readonly fillsSegments: boolean;
  /** An xid that its caller was known to be using when it came. */
  anchor: number | null;
}
