// Stateids in arguments and results, and the operations that only use one.
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import type { FieldPlace } from '../../trace/marks.ts';
import { argumentField, type OperationField, resultField } from '../../trace/operation-field.ts';
import type { Owner } from '../client.ts';
import type { Ending } from '../entry-types.ts';
import { precedes } from '../mark.ts';
import { Use } from '../observer.ts';
import type { HeldFile } from '../server.ts';
import { compareSeqids, Stateid, type StateidKind, specialOf } from '../stateid.ts';
import { type Follower, type Step, shortStatusOf } from '../step.ts';
import { renew } from './leases.ts';

export const IO_KINDS: readonly StateidKind[] = ['open', 'lock', 'delegation'];
export const ANY_KIND: readonly StateidKind[] = [...IO_KINDS, 'layout', 'copy'];

/** What an error says became of the stateid. */
const ENDINGS: ReadonlyMap<string | null, Ending> = new Map([
  ['ADMIN_REVOKED', 'revoked'],
  ['DELEG_REVOKED', 'revoked'],
  ['EXPIRED', 'lost'],
  ['STALE_STATEID', 'lost'],
  ['BAD_STATEID', 'unseen'],
]);
/** Answers that a server gives only once it has found the stateid good. */
const ACCEPTING: ReadonlySet<string | null> = new Set([
  'OK',
  'DENIED',
  'OLD_STATEID',
  'LOCKS_HELD',
  'OPENMODE',
  'LOCKED',
]);

const use = new Use();

export function isAccepting(status: string | null): boolean {
  return ACCEPTING.has(status);
}

function otherAt({ walk }: Step, place: FieldPlace): string | null {
  return place === 0 ? null : walk.bytesAt(place + Math.sign(place) * 4, 12);
}

/** The client's own stateid with this `other`, or else the latest that the server gave anyone. */
function lookUp({ client, book }: Step, other: string): Stateid | null {
  const found = client.stateids.get(other) ?? book.recentStateids.get(other);
  if (found === undefined || found.client.server !== client.server) return null;
  const { wiped } = found.client;
  if (wiped !== null && found.end === null && found.first.frame < wiped.frame) book.endStateid(found, wiped, 'lost');
  return found;
}

/** Reads a stateid in the arguments. The result is valid until the next call. Null if it was not captured. */
export function readUse(step: Step, place: FieldPlace, kinds: readonly StateidKind[], handle: FieldPlace): Use | null {
  if (step.transaction.wordAt(place, 12) < 0) return null;
  const last = step.client.lastStateid;
  use.place = place;
  use.seqid = step.transaction.wordAt(place, 0);
  use.special = null;
  use.handle = handle;
  use.kinds = kinds;
  use.isTarget = true;
  if (last !== null && last.holdings.length > 0 && step.walk.hasAt(place, 4, last.other)) {
    use.known = last;
  } else {
    const other = otherAt(step, place) as string;
    use.special = specialOf(other, use.seqid);
    if (use.special === 'current' && !step.keepsCurrentStateid) step.currentStateid = undefined;
    use.known = use.special === null ? lookUp(step, other) : (use.special === 'current' && step.currentStateid) || null;
  }
  const { known } = use;
  // Without sessions, the stateid is all that says which of a host's clients is calling.
  if (known !== null && !step.hasSessions && !known.client.isSurelyNot(step.client)) step.client = known.client;
  if (known?.client === step.client) step.client.lastStateid = known;
  use.isForOtherFile = known !== null && handle !== 0 && !step.walk.isHandleAt(handle, known.file.handle);
  return use;
}

/** Acts on what the answer says of the stateid. Gives it if it is this client's, live, and fit for the operation. */
export function settleUse(step: Step, used: Use | null): Stateid | null {
  if (used === null) return null;
  step.observers.presented.tell(step, used);
  if (used.special !== null && used.known === null) return null;
  const { status, transaction, book } = step;
  const ending = ENDINGS.get(status);
  if (!step.hasSessions && !transaction.isCallback && status !== null && ending === undefined) renew(step);
  const isValid = status === null || isAccepting(status);
  let stateid = used.known;
  // Without sessions, a client that moves to another address keeps its stateids.
  if (stateid?.client !== step.client && (step.hasSessions || !isValid)) stateid = null;
  if (stateid === null) return isValid || (ending && ending !== 'unseen') ? adopt(step, used, ending) : null;
  if (stateid.end !== null) return null;
  if (used.isForOtherFile && !(isAccepting(status) && !transaction.isCallback)) return null;
  if (stateid.kind === null && used.kinds.length === 1 && isValid)
    learnKind(step, stateid, used.kinds[0] as StateidKind);
  if (stateid.kind !== null && !used.kinds.includes(stateid.kind)) return null;
  const isSeqidAhead = used.seqid !== 0 && stateid.changed !== null && compareSeqids(used.seqid, stateid.seqid) > 0;
  if (ending === undefined || transaction.isCallback) return stateid;
  // BAD_STATEID may be about the seqid alone, or about the other stateid of a COPY.
  if (ending === 'unseen' && (isSeqidAhead || stateid.isUnconfirmed || step.op === 'COPY' || step.op === 'CLONE'))
    return null;
  book.endStateid(stateid, step.mark, ending);
  return null;
}

/** Both of the above, for a stateid that goes with the current file. */
export function present(step: Step, field: OperationField, kinds: readonly StateidKind[]): Stateid | null {
  return settleUse(step, readUse(step, step.place(field), kinds, step.walk.currentHandle(step.index)));
}

/** Takes up a stateid whose grant was not captured. */
function adopt(step: Step, { place, handle, kinds, isTarget }: Use, ending: Ending | undefined): Stateid | null {
  // What a data server is shown is held at the metadata server.
  if (kinds === IO_KINDS && !step.layoutsByHandle.isEmpty && step.layoutsByHandle.get(step.walk.hashAt(handle)))
    return null;
  const file = step.file(handle, isTarget ? step.path : null);
  if (file === null) return null;
  const kind = kinds.length === 1 ? (kinds[0] as StateidKind) : null;
  const stateid = new Stateid(otherAt(step, place) as string, step.client, file, kind, step.mark, false);
  stateid.isDoubtful = step.status === null;
  step.book.recentStateids.set(stateid.other, stateid);
  step.client.lastStateid = stateid;
  if (kind !== 'lock') step.book.add(step.holding(kind ?? 'open', file, stateid, false));
  if (ending === undefined) return stateid;
  step.book.endStateid(stateid, step.mark, ending);
  return null;
}

/** A stateid that was seen only in I/O has been listed as an open. */
function learnKind(step: Step, stateid: Stateid, kind: StateidKind): void {
  stateid.kind = kind;
  const [guess] = stateid.holdings;
  if (kind === 'open' && guess) return;
  if (guess) step.book.withdraw(guess);
  if (kind === 'lock') return;
  const holding = step.holding(
    kind,
    step.book.fileOf(step.host.server, stateid.file.handle, stateid.file.path),
    stateid,
    false,
  );
  holding.firstSeen = stateid.first;
  step.book.add(holding);
}

/** Takes the stateid at `place` in a result. Null for a special one, or if it or its file was not captured. */
export function receive(step: Step, place: FieldPlace, kind: StateidKind, file: HeldFile | null): Stateid | null {
  const other = otherAt(step, place);
  const seqid = step.transaction.wordAt(place, 0);
  if (kind !== 'delegation') {
    step.currentStateid = null;
    step.currentStateidIndex = step.index;
  }
  if (other === null || file === null || specialOf(other, seqid) !== null) return null;
  const { client, mark } = step;
  const found = lookUp(step, other);
  let stateid = found?.client === client ? found : null;
  step.observers.given.tell(step, { kind, seqid, file, known: stateid });
  if (stateid?.kind === null) learnKind(step, stateid, kind);
  if (stateid === null || stateid.end !== null || stateid.kind !== kind) {
    const hasCrossed = stateid?.end != null && !precedes(stateid.end, mark);
    if (stateid !== null) step.book.endStateid(stateid, mark, 'unseen');
    stateid = new Stateid(other, client, file, kind, mark, true);
    stateid.isDoubtful = hasCrossed;
    step.book.recentStateids.set(other, stateid);
  }
  // A file may have several handles.
  stateid.isDoubtful ||= stateid.file.handle !== file.handle;
  advance(step, stateid, seqid);
  if (kind !== 'delegation') step.currentStateid = stateid;
  return stateid;
}

export function advance(step: Step, stateid: Stateid, seqid: number): void {
  if (stateid.changed !== null && compareSeqids(seqid, stateid.seqid) < 0) return;
  stateid.seqid = seqid;
  stateid.changed = step.mark;
}

/** Ends a stateid that its client gives back. Without an answer, the server is taken to have agreed. */
export function release(step: Step, stateid: Stateid): void {
  const { mark, status } = step;
  stateid.isDoubtful ||= status === null || (stateid.changed !== null && !precedes(stateid.changed, mark));
  step.book.endStateid(stateid, mark, 'released');
}

/** NFSv4.0: counts a request of an owner (RFC 7530 section 9.1.7), and notes whether it repeats the last. */
export function sequence(step: Step, owner: Owner | null | undefined, seqid: number): void {
  if (step.hasSessions) return;
  if (!owner || seqid < 0) {
    step.client.unownedFrame = step.mark.frame;
    return;
  }
  step.observers.sequenced.tell(step, owner, seqid);
  const { last } = owner;
  const { status, op } = step;
  step.isReplay ||=
    last?.seqid === seqid && last.mark.op === op && last.status === 'OK' && status === 'OK' && seqid > 0;
  if (status !== 'BAD_SEQID') owner.last = { seqid, mark: step.mark, status };
}

function usesForIo(op: string, name: string): Follower {
  const field = argumentField(NFS4, op, name);
  return (step) => present(step, field, IO_KINDS);
}

const FREED = argumentField(NFS4, 'FREE_STATEID', 'fsa_stateid');
const TESTED = argumentField(NFS4, 'TEST_STATEID', 'ts_stateids.*');
const TEST_RESULTS = resultField(NFS4, 'TEST_STATEID', 'tsr_status_codes.*');

export const STATEID_FOLLOWERS: Readonly<Record<string, Follower>> = {
  READ: usesForIo('READ', 'stateid'),
  WRITE: usesForIo('WRITE', 'stateid'),
  SETATTR: usesForIo('SETATTR', 'stateid'),
  READ_PLUS: usesForIo('READ_PLUS', 'rpa_stateid'),
  SEEK: usesForIo('SEEK', 'sa_stateid'),
  ALLOCATE: usesForIo('ALLOCATE', 'aa_stateid'),
  DEALLOCATE: usesForIo('DEALLOCATE', 'da_stateid'),
  IO_ADVISE: usesForIo('IO_ADVISE', 'iaa_stateid'),

  FREE_STATEID(step: Step): void {
    const stateid = settleUse(step, readUse(step, step.place(FREED), ANY_KIND, 0));
    if (stateid === null || step.status !== 'OK') return;
    // A server frees a stateid that still stands for something only after it has revoked that.
    if (stateid.holdings.length > 0) step.book.endStateid(stateid, step.mark, 'revoked');
    else release(step, stateid);
  },

  TEST_STATEID(step: Step): void {
    const { walk, index, transaction } = step;
    const tested = walk.places(index, TESTED);
    for (const [nth, result] of walk.places(index, TEST_RESULTS).entries()) {
      const ending = ENDINGS.get(shortStatusOf(transaction.wordAt(result, 0)));
      const known = ending && readUse(step, tested[nth] ?? 0, ANY_KIND, 0)?.known;
      if (ending && known?.client === step.client) step.book.endStateid(known, step.mark, ending);
    }
  },
};
