import type { Draft } from '../../analysis/diagnose/detector.ts';
import type { Landmark } from '../../analysis/diagnose/finding.ts';

export interface Words {
  /** One sentence, without its full stop. */
  readonly summary: string;
  /** The summary tells only of the first of so many cases. */
  readonly firstOf?: number;
  readonly advice: string;
  /** Filter text that selects its transactions from those of its hosts: empty for all of them, null for none. */
  readonly select: string | null;
  /** Those with frame 0, which was not captured, are left out. */
  readonly landmarks?: readonly Landmark[];
}

/** A draft, with the hosts of its first pair by name; these are empty in a finding about the whole capture. */
export interface Subject extends Draft {
  readonly client: string;
  readonly server: string;
}

/** Puts what one detector found into words. */
export type Wording<Facts> = (facts: Facts, subject: Subject) => Words;
