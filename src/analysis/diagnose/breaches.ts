// For rules that one transaction can break: gathers the cases, and makes one draft for each pair and form.
import type { Draft, Role, Rule } from './detector.ts';
import { Evidence } from './evidence.ts';
import type { FindingId, Severity } from './finding.ts';
import { PerPair } from './model/hosts.ts';
import { fileOf, requestOf } from './names.ts';
import type { Seen } from './seen.ts';

/** Of one form, for one pair. Further ones are counted with the last. */
const MAX_CASES = 256;
/** With this many kept for all pairs together, each gets fewer, so that memory does not go with their number. */
const CROWDED_CASES = 2048;
const MAX_CASES_IN_A_CROWD = 4;
const MAX_LISTED_FRAMES = 8;

/** What a detector says of one case. */
export interface Charge<Facts> {
  readonly facts: Facts;
  readonly rule?: Rule;
  /** The server, unless this says otherwise; null if the capture does not show who is at fault. */
  readonly culprit?: Role | null;
  /** `warning`, unless this says otherwise. */
  readonly severity?: Severity;
  /** For a case that someone outside the capture could explain: whether that is ruled out. If not, it is only likely. */
  readonly isProven?: () => boolean;
  /** An earlier frame that the transaction contradicts. */
  readonly earlierFrame?: number;
  /** For a case that later traffic can prove or explain: whether it stands so far. */
  readonly stands?: () => boolean;
}

/** The facts of the first case, and where it lies. */
export type Breach<Facts> = Facts & {
  readonly request: string;
  readonly file: string;
  readonly earlierFrame: number;
  readonly callFrame: number;
  readonly replyFrame: number;
  /** The calls of the first few cases. */
  readonly frames: readonly number[];
};

interface Entry<Facts> extends Charge<Facts> {
  readonly evidence: Evidence;
  readonly place: Pick<Breach<unknown>, 'request' | 'file' | 'callFrame' | 'replyFrame'>;
}

function stands(entry: Entry<unknown>): boolean {
  return entry.stands?.() ?? true;
}

export class Breaches<Facts extends { readonly form: string }> {
  private readonly id: FindingId;
  private kept = 0;
  private readonly byPair = new PerPair(() => new Map<string, Entry<Facts>[]>());

  constructor(id: FindingId) {
    this.id = id;
  }

  add(seen: Seen, charge: Charge<Facts>): void {
    const forms = this.byPair.of(seen.pair);
    const entries = forms.get(charge.facts.form) ?? [];
    forms.set(charge.facts.form, entries);
    if (entries.length >= (this.kept < CROWDED_CASES ? MAX_CASES : MAX_CASES_IN_A_CROWD)) {
      const last = entries.at(-1) as Entry<Facts>;
      if (stands(last)) {
        last.evidence.add(seen);
        return;
      }
      entries.pop();
    } else this.kept++;
    const { transaction } = seen;
    const { callFrame, replyFrame } = transaction;
    const place = { request: requestOf(transaction), file: fileOf(transaction), callFrame, replyFrame };
    entries.push({ ...charge, place, evidence: new Evidence().add(seen) });
  }

  drafts(): Draft<Breach<Facts>>[] {
    return this.byPair.flatMap((forms, pair) =>
      [...forms].flatMap(([form, all]): Draft<Breach<Facts>>[] => {
        const entries = all.filter(stands);
        const first = entries.find((entry) => (entry.isProven?.() ?? true) && entry.severity !== 'info') ?? entries[0];
        if (!first) return [];
        const { facts, place, rule, culprit = 'server', earlierFrame = 0 } = first;
        const likely = first.isProven?.() === false;
        const severity = likely ? 'warning' : (first.severity ?? 'warning');
        const frames = entries.slice(0, MAX_LISTED_FRAMES).map((entry) => entry.place.callFrame);
        return [
          {
            id: this.id,
            form,
            severity,
            likely,
            culprit: culprit ?? undefined,
            rule,
            facts: { ...place, ...facts, earlierFrame, frames },
            evidence: Evidence.of(entries.map((entry) => entry.evidence)),
            pairs: [pair],
          },
        ];
      }),
    );
  }
}
