import type { Timestamp } from '../../capture/frame.ts';
import type { Summary } from '../../trace/summary.ts';
import { toNanosecond } from './latencies.ts';

export interface SlowCall {
  readonly xid: number;
  readonly frame: number;
  /** Seconds since the capture's first frame, and the same moment by the clock. */
  readonly start: number;
  readonly time: Timestamp;
  readonly client: string;
  readonly server: string;
  readonly op: string;
  readonly path: string | null;
  readonly status: string | null;
  readonly retransmissions: number;
  /** Waiting and receiving together; sending comes before it. */
  readonly latencyUs: number;
  readonly sendUs: number;
  readonly waitUs: number;
  readonly receiveUs: number;
}

function slowCall(summary: Summary, latencyUs: number): SlowCall {
  const receiveUs = Math.min(summary.receiveUs ?? 0, latencyUs);
  return {
    xid: summary.xid,
    frame: summary.callFrame,
    start: summary.time,
    time: { seconds: summary.seconds, nanos: summary.nanos },
    client: summary.client.text,
    server: summary.server.text,
    op: summary.op,
    path: summary.path,
    status: summary.status,
    retransmissions: summary.retransmissions,
    latencyUs,
    sendUs: summary.sendUs ?? 0,
    waitUs: toNanosecond(latencyUs - receiveUs),
    receiveUs,
  };
}

/** The transactions with the highest latency; among equals, those that came first. */
export class Slowest {
  private readonly wanted: number;
  private readonly candidates: SlowCall[] = [];
  private toBeat = -1;

  constructor(wanted: number) {
    this.wanted = wanted;
  }

  add(summary: Summary): void {
    const { latencyUs } = summary;
    if (latencyUs === null || latencyUs <= this.toBeat) return;
    if (this.candidates.push(slowCall(summary, latencyUs)) >= this.wanted * 2) this.trim();
  }

  /** Slowest first. */
  calls(): SlowCall[] {
    this.trim();
    return [...this.candidates];
  }

  private trim(): void {
    this.candidates.sort((a, b) => b.latencyUs - a.latencyUs).splice(this.wanted);
    this.toBeat = this.candidates[this.wanted - 1]?.latencyUs ?? -1;
  }
}
