import { MAX_FOUND_FRAGMENT_BYTES } from './record-search.ts';

/** Records found by searching, one after another, after framing was lost. They may be file data that looks like RPC. */
export class TentativeRun {
  /** It began with a segment, as real records mostly do. */
  readonly aligned: boolean;
  readonly firstFrame: number;
  /** It led to something that is no record. */
  refuted = false;
  /** The xid of its first message that was answered, or was an answer. */
  pairedXid: number | null = null;
  /** One of its records ended with a segment. */
  landed = false;
  records = 0;
  bytes = 0;
  /** The xids of its latest call and reply, by message type. */
  readonly lastXids: (number | null)[] = [null, null];

  constructor(aligned: boolean, firstFrame: number) {
    this.aligned = aligned;
    this.firstFrame = firstFrame;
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
