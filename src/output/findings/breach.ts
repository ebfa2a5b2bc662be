import type { Breach } from '../../analysis/diagnose/breaches.ts';
import { during, oneOf } from './selections.ts';
import type { Subject, Wording } from './wording.ts';

/** What one form of a breach says of its first case. */
export interface Account {
  readonly summary: string;
  readonly advice: string;
  /** What the earlier frame shows, and what the transaction's reply (or, if the client is at fault, its call) does. */
  readonly labels: readonly [earlier: string, later: string];
  /** Takes the second label, in place of that call or reply. */
  readonly laterFrame?: number;
}

/** Adds to an account what all breaches share: how many cases there were, the labelled frames and the filter. */
export function breachWording<Facts>(
  account: (breach: Breach<Facts>, subject: Subject) => Account,
): Wording<Breach<Facts>> {
  return (breach, subject) => {
    const { summary, advice, labels, laterFrame } = account(breach, subject);
    const { evidence, culprit } = subject;
    const { earlierFrame, callFrame, replyFrame, frames } = breach;
    return {
      summary,
      firstOf: evidence.count,
      advice,
      select: evidence.count > frames.length ? during(evidence) : oneOf('frame', frames),
      landmarks: [
        { frame: earlierFrame, label: labels[0] },
        { frame: laterFrame ?? (culprit === 'client' ? callFrame : replyFrame), label: labels[1] },
      ],
    };
  };
}

export const REPORT_IT = 'This is a bug in the server: send the capture to its vendor, and look for an update.';
