import type { CaptureReport } from '../../trace/capture-report.ts';
import type { Evidence } from './evidence.ts';
import type { FindingId, Severity } from './finding.ts';
import type { Pair } from './model/hosts.ts';
import type { Model } from './model/model.ts';
import type { Verdicts } from './model/verdicts.ts';
import type { Watch } from './watch.ts';

/** A finding as its detector states it, before repeats are folded. */
export interface Draft {
  readonly id: FindingId;
  /** The form that the trouble took, where it has several. It becomes part of the finding's key. */
  readonly form?: string;
  readonly severity: Severity;
  readonly likely?: boolean;
  /** One sentence, without its full stop. */
  readonly summary: string;
  readonly advice: string;
  readonly evidence: Evidence;
  /** Empty for a finding about the whole capture. */
  readonly pairs: readonly Pair[];
  /** Filter text that selects its transactions from those of `pairs`: empty for all of them, null for none. */
  readonly select: string | null;
  /** Seconds that calls lost. */
  readonly cost?: number;
  /** Keys of findings that are left out where they fall on the same hosts and time, since this is their cause. */
  readonly explains?: readonly string[];
}

/** Says what has been found so far. It may be called at any time, and changes nothing. */
export type Reporter = (report: CaptureReport, verdicts: Verdicts) => Draft[];

export type Detector = (watch: Watch, model: Model) => Reporter;
