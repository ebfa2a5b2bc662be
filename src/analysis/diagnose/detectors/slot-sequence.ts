import { NFS4_CALLBACK } from '../../../protocols/nfs4/compound.ts';
import { SEQUENCE_OFFSETS } from '../../../protocols/nfs4/sessions.ts';
import { RecentMap } from '../../../state/recent-map.ts';
import type { Detector, Draft, Role } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import { PerPair } from '../model/hosts.ts';
import { requestOf } from '../names.ts';
import type { Seen } from '../seen.ts';
import { nfs4Errors, shortStatus } from '../statuses.ts';

export const MISMATCH = 'mismatched-reply';
const MAX_LISTED_FRAMES = 16;
const ERRORS = nfs4Errors('SEQ_MISORDERED', 'SEQ_FALSE_RETRY', 'BADSLOT', 'RETRY_UNCACHED_REP', 'BAD_SEQID');

const MAX_CALLBACK_SLOTS = 4096;
const MISORDERED = 'SEQ_MISORDERED';

/** The last sequence id that was accepted on a slot: 0 for an unused one of a session whose creation was captured. */
interface Accepted {
  readonly sequenceid: number;
  readonly frame: number;
  readonly time: number;
}

export interface SlotRefusal {
  readonly status: string;
  readonly request: string;
  /** Both are -1 without a session. */
  readonly slot: number;
  readonly sent: number;
  readonly callFrame: number;
  /** Null where the capture does not show it. */
  readonly before: Accepted | null;
  /** Failing that, the first that was accepted afterwards. */
  after: Accepted | null;
  /** For SEQ_MISORDERED: who lost count, if that can be told. */
  readonly culprit?: Role;
}

/** The first call that showed the fault. */
export type SequenceExample =
  SlotRefusal | { readonly operations: string; readonly asked: string | null; readonly answered: string | null };

export interface SequenceFault {
  readonly example: SequenceExample;
  readonly isCallback: boolean;
  /** Of the first few calls. */
  readonly frames: number[];
}

function slotKeyOf({ walk, pair, transaction }: Seen): string {
  const { sequencePlace, isCallback } = transaction;
  return `${pair.index} ${isCallback} ${transaction.slot} ${walk.bytesAt(sequencePlace, SEQUENCE_OFFSETS.sequenceid)}`;
}

function acceptedIn({ transaction, replyTime }: Seen): Accepted {
  return {
    sequenceid: transaction.wordAt(transaction.sequenceResultPlace, SEQUENCE_OFFSETS.sequenceid),
    frame: transaction.replyFrame,
    time: replyTime,
  };
}

export const slotSequence: Detector<SequenceFault> = (watch, model) => {
  const byPair = new PerPair(() => new Map<string, SequenceFault & { readonly evidence: Evidence }>());
  /** The ledger keeps the slots of the fore channel. */
  const callbackSlots = new RecentMap<string, Accepted>(MAX_CALLBACK_SLOTS);
  /** At most one refusal of each pair. */
  const unsettled = new Map<string, SlotRefusal>();

  function note(seen: Seen, form: string, describe: () => SequenceExample): void {
    const cases = byPair.of(seen.pair);
    const { isCallback, callFrame } = seen.transaction;
    const known = cases.get(form) ?? { evidence: new Evidence(), frames: [], example: describe(), isCallback };
    cases.set(form, known);
    known.evidence.add(seen);
    if (known.frames.length < MAX_LISTED_FRAMES) known.frames.push(callFrame);
  }

  function acceptedBefore(seen: Seen, slot: number): Accepted | null {
    if (seen.transaction.isCallback) return callbackSlots.get(slotKeyOf(seen)) ?? null;
    const { session } = model.ledger;
    const sequenceid = session?.accepted[slot] ?? -1;
    if (session && sequenceid >= 0)
      return { sequenceid, frame: session.acceptedFrame[slot] as number, time: session.busyUntil[slot] as number };
    const created = session?.holding?.from;
    return created ? { sequenceid: 0, frame: created.frame, time: created.time } : null;
  }

  function refusalOf(seen: Seen): SlotRefusal {
    const { transaction, pair, time } = seen;
    const { slot, sequenceid: sent, failedIndex, callFrame, isCallback } = transaction;
    const status = shortStatus(transaction.status);
    const last = slot < 0 || failedIndex > 0 ? null : acceptedBefore(seen, slot);
    const before = last && !pair.mayHaveGap(last.time, time) && pair.obscuredAt < last.time ? last : null;
    const refusal = { status, request: requestOf(transaction), slot, sent, callFrame, before, after: null };
    if (status !== MISORDERED || slot < 0) return refusal;
    if (before === null) {
      unsettled.set(slotKeyOf(seen), refusal);
      awaitAcceptance();
      return refusal;
    }
    // The next id is a new call and the same one a retry, and neither may be refused. A slot that was retired begins at 1.
    const isInOrder = (sent - before.sequenceid) >>> 0 === 1 || (sent === before.sequenceid && sent > 0);
    const mayBeRetired =
      sent === 1
        ? before.sequenceid > 1
        : !isCallback && slot >= (model.ledger.session?.slots || Number.POSITIVE_INFINITY);
    return mayBeRetired ? refusal : { ...refusal, culprit: isInOrder === isCallback ? 'client' : 'server' };
  }

  const awaitAcceptance = watch.eachOnceArmed((seen) => {
    const refusal =
      unsettled.size === 0 || seen.transaction.sequenceResultPlace === 0 ? undefined : unsettled.get(slotKeyOf(seen));
    if (!refusal) return;
    refusal.after = acceptedIn(seen);
    unsettled.delete(slotKeyOf(seen));
  });
  watch.operation(NFS4_CALLBACK, ['CB_SEQUENCE'], (seen) => {
    if (seen.transaction.sequenceResultPlace !== 0) callbackSlots.set(slotKeyOf(seen), acceptedIn(seen));
  });
  watch.status(ERRORS, (seen) => note(seen, shortStatus(seen.transaction.status), () => refusalOf(seen)));
  watch.irregular((seen) => {
    const { mismatched, status, shape } = seen.transaction;
    if (!mismatched || ERRORS.includes(status ?? '')) return;
    note(seen, MISMATCH, () => {
      const other = seen.decoded.ops.find((op) => op.repliedAs !== null);
      return { operations: shape.key, asked: other?.name ?? null, answered: other?.repliedAs ?? null };
    });
  });

  return () =>
    byPair.flatMap((cases, pair) =>
      [...cases].map(
        ([form, { evidence, ...facts }]): Draft<SequenceFault> => ({
          id: 'slot-sequence',
          form: form.toLowerCase().replaceAll('_', '-'),
          severity: form === MISMATCH ? 'error' : 'warning',
          ...('culprit' in facts.example && {
            culprit: facts.example.culprit,
            rule: { rfc: 5661, section: '2.10.6.1' },
          }),
          facts,
          evidence,
          pairs: [pair],
        }),
      ),
    );
};
