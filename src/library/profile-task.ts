import { type ProfiledCapture, Profiler } from '../analysis/diff/profiler.ts';
import { findingsOf } from '../output/findings/findings.ts';
import { type ReadingTask, readingTask } from '../trace/second-reading.ts';
import { LONG_STEP_BYTES } from '../trace/trace.ts';
import { filterOf } from './read.ts';

/** The second capture of `diff`. */
export const PROFILE: ReadingTask<never, ProfiledCapture> = readingTask('profile', (filter) => {
  const profiler = new Profiler(findingsOf, filterOf(filter));
  return {
    options: {
      stepBytes: LONG_STEP_BYTES,
      onTransaction: (transaction) => profiler.transaction(transaction),
      onTransportEvent: (event) => profiler.transportEvent(event),
    },
    finish: (report) => ({ profile: profiler.profile(report), report }),
  };
});
