import { isUnanswered, type Summary } from '../../trace/summary.ts';
import { Distribution } from './distribution.ts';

/** The counters of a set of transactions. */
export class Tally {
  count = 0;
  errors = 0;
  unanswered = 0;
  /** Copies of calls after the first. */
  retransmissions = 0;
  bytesRead = 0;
  bytesWritten = 0;
  readonly latency: Distribution;

  constructor(exactSamples?: number) {
    this.latency = new Distribution(exactSamples);
  }

  add(summary: Summary): void {
    this.count++;
    if (summary.failed) this.errors++;
    this.retransmissions += summary.retransmissions;
    this.bytesRead += summary.bytesRead;
    this.bytesWritten += summary.bytesWritten;
    const { latencyUs } = summary;
    if (latencyUs !== null) this.latency.add(latencyUs);
    else if (isUnanswered(summary)) this.unanswered++;
  }

  merge(other: Tally): void {
    this.count += other.count;
    this.errors += other.errors;
    this.unanswered += other.unanswered;
    this.retransmissions += other.retransmissions;
    this.bytesRead += other.bytesRead;
    this.bytesWritten += other.bytesWritten;
    this.latency.merge(other.latency);
  }
}
