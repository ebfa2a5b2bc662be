import { nanosBetween, type Timestamp } from '../capture/frame.ts';

/** Frames from several queues or interfaces are written a little out of order; more than this is a step of the clock. */
const STEP_NS = 500e6;

/** Follows the times of a capture's frames. */
export class CaptureClock {
  /** The first frame that has a time, from which relative times count. */
  origin: Timestamp | null = null;
  readonly earliest = { seconds: 0, nanos: 0 };
  readonly latest = { seconds: 0, nanos: 0 };
  /** How often time ran backwards from one frame to the next. */
  stepsBack = 0;
  private readonly previous = { seconds: 0, nanos: 0 };

  note(now: Timestamp): void {
    const { earliest, latest, previous } = this;
    const { seconds, nanos } = now;
    if (this.origin === null) {
      this.origin = { seconds, nanos };
      Object.assign(earliest, this.origin);
    }
    if (seconds > latest.seconds || (seconds === latest.seconds && nanos >= latest.nanos)) {
      latest.seconds = seconds;
      latest.nanos = nanos;
    } else {
      if (nanosBetween(now, previous) > STEP_NS) this.stepsBack++;
      if (nanosBetween(earliest, now) < 0) Object.assign(earliest, { seconds, nanos });
    }
    previous.seconds = seconds;
    previous.nanos = nanos;
  }
}
