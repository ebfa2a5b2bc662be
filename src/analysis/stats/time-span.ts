import type { Summary } from '../../trace/summary.ts';

/** From the first call to the last reply, in whatever order the transactions come. */
export class TimeSpan {
  private first = Number.POSITIVE_INFINITY;
  private last = Number.NEGATIVE_INFINITY;

  add(summary: Summary): void {
    const { time } = summary;
    const end = time + (summary.latencyUs ?? 0) / 1e6;
    if (time < this.first) this.first = time;
    if (end > this.last) this.last = end;
  }

  get seconds(): number {
    return Math.max(Math.round((this.last - this.first) * 1e9) / 1e9, 0);
  }
}
