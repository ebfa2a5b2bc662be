// A callback names state that its client holds, and the client gives back what is recalled.

import { hashText } from '../../../../state/entries.ts';
import type { Holding } from '../../../../state/holding.ts';
import type { Ledger } from '../../../../state/ledger.ts';
import { precedes } from '../../../../state/mark.ts';
import type { Observer, Use } from '../../../../state/observer.ts';
import type { Stateid } from '../../../../state/stateid.ts';
import type { Step } from '../../../../state/step.ts';
import type { FieldPlace } from '../../../../trace/marks.ts';
import { type Accuse, isKnownWhole, isWatched } from './rulebook.ts';

/** A recall may overtake the grant, or cross the return, by less than this. */
const CROSSING_SECONDS = 1;
/** A client may have much to write before it can return a layout. */
const RETURN_SECONDS = 30;
const DISOWNING: ReadonlySet<string | null> = new Set(['BAD_STATEID', 'BADHANDLE']);

export function callbackRules(accuse: Accuse, ledger: Ledger): Observer {
  /** It may report a copy from before the capture, unless the one that we know of never ends. */
  function checkStrangeCopy(step: Step, handle: FieldPlace): void {
    const { client, host, walk, mark } = step;
    const holding = host.server.files
      .get(walk.bytesAt(handle) ?? '')
      ?.holdings.find((each) => each.client === client && each.kind === 'copy');
    if (!holding?.from) return;
    const stands = (): boolean =>
      holding.copy?.outcome !== 'OK' &&
      ledger.now - mark.time > CROSSING_SECONDS &&
      !client.mayBeUnseen(holding.firstSeen.callTime, ledger.now);
    accuse(step, 'callback-other-stateid', { holding, earlier: holding.from, stands });
  }

  function checkStrange(step: Step, { handle, kinds, known }: Use): void {
    const { client, host, walk, mark, status } = step;

    if (!DISOWNING.has(status) && status !== 'NOMATCHING_LAYOUT') return;
    const holding = host.server.files
      .get(walk.bytesAt(handle) ?? '')
      ?.holdings.find((each) => each.client === client && each.kind === kinds[0]);
    // One that was given back, and then granted anew, may still be recalled under its old stateid.
    const isOutdated = holding?.from && isWatched(step, client, holding.from) && precedes(holding.from, mark);
    const isAnothers = known?.isGranted && known.client.isSurelyNot(client) && known.end === null;
    if (isAnothers) accuse(step, 'callback-other-stateid', { stateid: known });
    else if (isOutdated) accuse(step, 'callback-other-stateid', { holding, earlier: holding.from });
    else if (isKnownWhole(step)) accuse(step, 'callback-other-stateid', { earlier: client.established });
  }

  function checkOwn(step: Step, use: Use, stateid: Stateid): void {
    const { mark, status, op } = step;
    const { kind, first, client, end } = stateid;
    if (!stateid.isGranted && !DISOWNING.has(status) && !(use.isForOtherFile && kind !== null)) return;
    if (end !== null && !isWatched(step, client, end)) return;
    if (use.isForOtherFile)
      accuse(step, 'callback-other-file', { stateid, otherHandle: hashText(step.walk.bytesAt(use.handle) ?? '') });
    else if (kind !== null && !use.kinds.includes(kind)) accuse(step, 'callback-other-stateid', { stateid });
    else if (use.seqid === 0 && kind === 'layout' && stateid.seqid !== 0)
      accuse(step, 'seqid-zero', { stateid, culprit: 'server' });
    else if (
      op === 'CB_RECALL' &&
      DISOWNING.has(status) &&
      end === null &&
      stateid.isGranted &&
      mark.callTime - first.time > CROSSING_SECONDS
    ) {
      const isKept = (): boolean => (stateid.end?.callTime ?? ledger.now) - mark.time > CROSSING_SECONDS;
      accuse(step, 'recall-refused', {
        stateid,
        stands: () => isKept() && !client.mayBeUnseen(first.time, mark.time + CROSSING_SECONDS),
      });
    }
  }

  return {
    presented(step: Step, use: Use): void {
      const { known, special } = use;
      if (!step.transaction.isCallback || known?.isDoubtful) return;
      if (known?.client === step.client) checkOwn(step, use, known);
      else if (special === null && step.op === 'CB_OFFLOAD') checkStrangeCopy(step, use.handle);
      else if (special === null) checkStrange(step, use);
    },

    recalled(step: Step, holding: Holding): void {
      const { mark, client } = step;
      if (holding.kind !== 'layout' || step.status !== 'OK') return;
      const stands = (): boolean =>
        (holding.to?.callTime ?? client.lease.renewedAt) - mark.time > RETURN_SECONDS &&
        !client.mayBeUnseen(mark.callTime, mark.time + RETURN_SECONDS);
      accuse(step, 'layout-not-returned', { stateid: holding.stateid, holding, stands });
    },
  };
}
