// A stateid is used only by its client, for its file and purpose, and while it lasts.

import { NFS4 } from '../../../../protocols/nfs4/compound.ts';
import { hashText } from '../../../../state/entries.ts';
import { type Holding, READ, WRITE } from '../../../../state/holding.ts';
import { precedes } from '../../../../state/mark.ts';
import type { Observer, Use } from '../../../../state/observer.ts';
import { ASKED, accessOfLockType } from '../../../../state/operations/nfs4-locks.ts';
import { IO_KINDS, isAccepting } from '../../../../state/operations/stateids.ts';
import { compareSeqids, type Stateid } from '../../../../state/stateid.ts';
import type { Step } from '../../../../state/step.ts';
import type { FieldPlace } from '../../../../trace/marks.ts';
import { argumentField } from '../../../../trace/operation-field.ts';
import { type Accuse, hasHeard, isKnownWhole, isWatched } from './rulebook.ts';

const NEW_SIZE = argumentField(NFS4, 'SETATTR', 'obj_attributes.size');
const WRITING: ReadonlySet<string> = new Set(['WRITE', 'ALLOCATE', 'DEALLOCATE', 'WRITE_SAME']);

/** The access that the operation needs of this stateid; 0 for none. */
export function accessNeeded(step: Step, { isTarget }: Use): number {
  const { op } = step;
  if (WRITING.has(op)) return WRITE;
  if (op === 'READ' || op === 'READ_PLUS') return READ;
  if (op === 'COPY' || op === 'CLONE') return isTarget ? WRITE : READ;
  if (op === 'LOCK') return accessOfLockType(step.word(ASKED.LOCK.type));
  return op === 'SETATTR' && step.place(NEW_SIZE) !== 0 ? WRITE : 0;
}

/** The client's open of the file, if the OPEN was captured and brought no delegation.  */
function undelegatedOpen(step: Step, handle: FieldPlace): Holding | undefined {
  const { host, walk, client, mark } = step;
  const own =
    host.server.files.get(walk.bytesAt(handle) ?? '')?.holdings.filter((each) => each.client === client) ?? [];
  if (own.some(({ kind }) => kind === 'delegation')) return undefined;
  return own.find(
    ({ kind, from }) => kind === 'open' && from !== null && precedes(from, mark) && isWatched(step, client, from),
  );
}

export function useRules(accuse: Accuse): Observer {
  function checkUnknown(step: Step, { special, handle }: Use): void {
    const { status, op, walk } = step;
    const isRefused = status === 'BAD_STATEID';
    if (op === 'OPEN') {
      // A client that holds a delegation for reading still sends OPEN to write, so the server must have refused the claim.
      const open = status === 'OK' || status === null || status === 'DELAY' ? undefined : undelegatedOpen(step, handle);
      if (isRefused || special !== null || open || isKnownWhole(step))
        accuse(step, 'delegation-not-granted', { earlier: open?.from });
    } else if (op === 'DELEGRETURN' && isRefused && undelegatedOpen(step, handle)) {
      accuse(step, 'delegation-not-granted', { earlier: undelegatedOpen(step, handle)?.from });
    } else if (status === 'OPENMODE' && special === null) {
      accuse(step, 'beyond-access');
    } else if (!isRefused || op === 'FREE_STATEID' || op === 'COPY' || op === 'CLONE') {
      return;
    } else if (special === null) {
      if (isKnownWhole(step) && !step.layoutsByHandle.get(walk.hashAt(handle)))
        accuse(step, 'never-granted', { earlier: step.client.established });
    } else if (special !== 'current' || step.currentStateid === undefined) {
      accuse(step, 'special-stateid');
    }
  }

  function checkFile(step: Step, { handle, kinds }: Use, stateid: Stateid): void {
    const { status, walk, host } = step;
    if (kinds === IO_KINDS && step.layoutsByHandle.get(walk.hashAt(handle)) && status !== 'BAD_STATEID') return;
    // A data server at the same address has handles of its own, and one file may have several.
    const isKnownAsAnother = host.server.files.get(walk.bytesAt(handle) ?? '')?.holdings.some(({ from }) => from);
    const isProven = Boolean(status === 'BAD_STATEID' || (stateid.isGranted && isKnownAsAnother));
    const isLikely =
      stateid.isGranted &&
      status !== null &&
      step.layoutsByHandle.isEmpty &&
      isWatched(step, stateid.client, stateid.first);
    if ((isProven || isLikely) && (stateid.end === null || isWatched(step, stateid.client, stateid.end)))
      accuse(step, 'other-file', {
        stateid,
        otherHandle: hashText(walk.bytesAt(handle) ?? ''),
        isProven: () => isProven,
      });
  }

  function checkEnded(step: Step, stateid: Stateid, ended: Stateid): void {
    const { op, status, mark } = step;
    const { end, ending, isDoubtful, client } = ended;
    if (end === null || ending !== 'released' || isDoubtful || op === 'FREE_STATEID') return;
    // Layouts are got and returned in parallel, and a server may keep their stateid. A repeated release may be a replay.
    const isInnocent =
      stateid.kind === 'layout' ? status !== 'BAD_STATEID' || !hasHeard(step, end) : status === 'OK' && op === end.op;
    if (!isInnocent && precedes(end, mark) && isWatched(step, client, end))
      accuse(step, 'after-release', { stateid, earlier: end });
  }

  function checkSeqid(step: Step, { seqid, special }: Use, stateid: Stateid): void {
    const { status } = step;
    const { changed, kind, client } = stateid;
    if (special !== null) return;
    if (seqid === 0 && (kind === 'layout' || kind === 'copy') && stateid.seqid !== 0) {
      const rule = kind === 'copy' ? { rfc: 7862, section: '4.8' } : undefined;
      accuse(step, 'seqid-zero', { stateid, rule, severity: status === 'OK' ? 'info' : 'warning' });
    }
    if (status === 'OK' || changed === null || (seqid === 0 && step.hasSessions)) return;
    const order = compareSeqids(seqid, stateid.seqid);
    const terms = { stateid, earlier: changed, due: stateid.seqid, given: seqid };
    if (order > 0 && status === 'BAD_STATEID' && isWatched(step, client, changed)) accuse(step, 'seqid-ahead', terms);
    else if (order < 0 && status === 'OLD_STATEID' && hasHeard(step, changed)) accuse(step, 'seqid-old', terms);
  }

  function checkAccess(step: Step, use: Use, stateid: Stateid): void {
    const { access, changed, client, isDoubtful } = stateid.open ?? stateid;
    const isRefused = step.status === 'OPENMODE';
    if (!isRefused && access !== READ) return;
    const needed = accessNeeded(step, use);
    if (needed === 0 || (access & needed) !== 0 || isDoubtful) return;
    // A server may allow READ under an open for writing, and any lock under any open.
    if (!isRefused && (step.status !== 'OK' || step.op === 'LOCK')) return;
    if (access === 0 && step.op !== 'COPY' && step.op !== 'CLONE')
      accuse(step, 'beyond-access', { stateid, earlier: null });
    else if (access !== 0 && changed !== null && precedes(changed, step.mark) && isWatched(step, client, changed))
      accuse(step, 'beyond-access', { stateid, earlier: changed, due: access });
  }

  function checkOwn(step: Step, use: Use, stateid: Stateid): void {
    const { status, op } = step;
    const { kind, open } = stateid;
    if (kind !== null && !use.kinds.includes(kind)) {
      // Later RFCs let a delegation stand for an open, and layout types choose what their data servers take.
      const mayFit = isAccepting(status) && (kind === 'layout' || (kind === 'delegation' && op === 'LOCK'));
      if (!mayFit) accuse(step, op === 'OPEN' ? 'delegation-not-granted' : 'other-kind', { stateid });
    } else if (use.isForOtherFile) {
      // Where a callback showed it first, the file of that is the one in doubt.
      if (!stateid.first.op.startsWith('CB_')) checkFile(step, use, stateid);
    } else if (stateid.end !== null) checkEnded(step, stateid, stateid);
    else if (open?.end) checkEnded(step, stateid, open);
    else if (stateid.isUnconfirmed && op !== 'OPEN_CONFIRM') {
      if (status === 'BAD_STATEID' && isWatched(step, stateid.client, stateid.first))
        accuse(step, 'unconfirmed', { stateid });
    } else {
      checkSeqid(step, use, stateid);
      checkAccess(step, use, stateid);
    }
  }

  return {
    presented(step: Step, use: Use): void {
      const { known } = use;
      if (step.transaction.isCallback || known?.isDoubtful) return;
      if (known === null) checkUnknown(step, use);
      else if (known.client === step.client) checkOwn(step, use, known);
      else if (known.isGranted && known.client.isSurelyNot(step.client)) {
        // With sessions, the same bits may be a good stateid of this client's, from before the capture.
        const isNotOwn = step.hasSessions ? isKnownWhole(step) : step.client.id !== null && known.client.id !== null;
        if (step.status === 'BAD_STATEID' || isNotOwn) accuse(step, 'other-client', { stateid: known });
      }
    },
  };
}
