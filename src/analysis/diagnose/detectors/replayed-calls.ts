// A call that is sent again is not done again, and gets the answer that it got before.

import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { RecentMap } from '../../../state/recent-map.ts';
import type { Session } from '../../../state/session.ts';
import { laterReplies } from '../../../trace/later-replies.ts';
import { argumentField, resultField } from '../../../trace/operation-field.ts';
import { NO_STATUS, OperationWalk } from '../../../trace/operation-walk.ts';
import { PerShape } from '../../../trace/per-shape.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector, Rule } from '../detector.ts';
import { hashOf, operationHash, SEQUENCE_ARGS_BYTES, SEQUENCE_RESULT_BYTES } from '../message-digest.ts';
import { type Pair, PerPair } from '../model/hosts.ts';
import { setOf } from '../names.ts';
import type { Seen } from '../seen.ts';
import { shortStatus } from '../statuses.ts';

/** Those that give another result when they are done twice. */
const NOT_IDEMPOTENT = setOf(
  'CREATE MKDIR MKNOD SYMLINK LINK REMOVE RMDIR RENAME OPEN OPEN_CONFIRM OPEN_DOWNGRADE CLOSE LOCK LOCKU DELEGRETURN FREE_STATEID LAYOUTGET LAYOUTRETURN RECLAIM_COMPLETE CREATE_SESSION SETXATTR REMOVEXATTR',
);
const HAS_EFFECT = new PerShape(({ names }) => names.some((name) => NOT_IDEMPOTENT.has(name)));
/** With these the server says that it did not take the call up, or that it has since forgotten the client. */
const NOT_TAKEN_UP = setOf(
  'DELAY JUKEBOX GRACE RESOURCE BADSESSION DEADSESSION BADSLOT SEQ_MISORDERED BAD_SEQID STALE_CLIENTID STALE_STATEID EXPIRED',
);
/** What each operation answers when it has just been done. */
const ERRORS_WHEN_DONE: Readonly<Record<string, string>> = {
  REMOVE: 'NOENT',
  RMDIR: 'NOENT',
  RENAME: 'NOENT',
  CREATE: 'EXIST',
  MKDIR: 'EXIST',
  MKNOD: 'EXIST',
  SYMLINK: 'EXIST',
  LINK: 'EXIST',
  OPEN: 'EXIST',
};
const MAX_XIDS = 8192;
/** No client waits longer before it sends a call again. */
const RETRY_SECONDS = 900;
const MAX_OWNERS = 4096;
/** Enough of a call to tell it from another, and less than is kept of any. */
const COMPARED_BYTES = 256;
const CACHE_THIS = argumentField(NFS4, 'SEQUENCE', 'sa_cachethis');
const OPEN_FLAGS = resultField(NFS4, 'OPEN', 'rflags');
const MUST_CONFIRM = 0x2;
/** NFSv4.0 numbers these for each owner (RFC 7530 section 9.1.7). */
const SEQUENCED = ['OPEN', 'OPEN_CONFIRM', 'OPEN_DOWNGRADE', 'CLOSE', 'LOCK', 'LOCKU'];
/** An owner that has had no state for a lease time is forgotten, and may begin again with the same numbers. */
const OWNER_SECONDS = 10;

export interface Replay {
  readonly form: 'done-twice' | 'other-answer' | 'cut-short' | 'not-cached' | 'false-retry' | 'first-answer-lost';
  /** What shows that the second call is the first one again. */
  readonly by: 'xid' | 'slot' | 'seqid';
  readonly first: Answer;
  readonly second: Answer;
}

export interface Answer {
  op: string;
  status: string;
  frame: number;
  bytes: number;
  /** It has a result for each operation that the server reached. */
  isWhole: boolean;
  /** The status and result of the main operation, if it is not idempotent; otherwise -1 and 0. */
  mainStatus: number;
  result: number;
  /** Of all the results after SEQUENCE, if the server was told to cache them; otherwise 0. */
  cached: number;
}

interface DoneCall {
  readonly xid: number;
  readonly pair: Pair;
  readonly request: number;
  readonly answer: Answer;
  readonly time: number;
}

/** The last call that the server accepted on a slot, with its answer. It is written over, to spare the garbage. */
class SlotUse {
  sequenceid = -1;
  request = 0;
  readonly answer = noAnswer();
}

function cachedHash(walk: OperationWalk): number {
  const { call, reply, sequencePlace, sequenceResultPlace, wrapping, isCallback } = walk.transaction;
  if (reply === null || sequencePlace === 0 || sequenceResultPlace === 0 || wrapping !== 'none' || isCallback) return 0;
  if (call?.word(sequencePlace + CACHE_THIS.path.fixedOffset) !== 1) return 0;
  const from = SEQUENCE_RESULT_BYTES - sequenceResultPlace;
  return hashOf(reply, from, Math.min(reply.end, reply.start + from + COMPARED_BYTES), 1);
}

function noAnswer(): Answer {
  return { op: '', status: '', frame: 0, bytes: 0, isWhole: false, mainStatus: NO_STATUS, result: 0, cached: 0 };
}

function answerOf(walk: OperationWalk, answer: Answer = noAnswer()): Answer {
  const { op, shape, status, failed, executed, damaged, replyFrame, replyBytes, program } = walk.transaction;
  const mainStatus = HAS_EFFECT.of(shape) && NOT_IDEMPOTENT.has(op) ? walk.status(shape.mainIndex) : NO_STATUS;
  answer.op = op;
  answer.status = status ?? '';
  answer.frame = replyFrame;
  answer.bytes = replyBytes;
  answer.isWhole = failed ? !damaged || executed > 0 : executed >= shape.length;
  answer.mainStatus = mainStatus;
  // In NFSv3 the results hold attributes, which a server may read afresh.
  answer.result = mainStatus === 0 && program !== NFS3 ? operationHash(walk, shape.mainIndex, 'reply') : 0;
  answer.cached = cachedHash(walk);
  return answer;
}

function faultOf(first: Answer, second: Answer, walk: OperationWalk): Replay['form'] | null {
  const hasSession = walk.transaction.sequencePlace !== 0;
  const status = shortStatus(second.status);
  if (first.isWhole && !second.isWhole) return 'cut-short';
  if (NOT_TAKEN_UP.has(status) || NOT_TAKEN_UP.has(shortStatus(first.status))) return null;
  if (status === 'RETRY_UNCACHED_REP') return hasSession && walk.word(0, CACHE_THIS) === 1 ? 'not-cached' : null;
  if (status === 'SEQ_FALSE_RETRY') return status === shortStatus(first.status) ? null : 'other-answer';
  const isOtherReply = first.cached !== 0 && second.cached !== 0 && first.cached !== second.cached;
  if (first.mainStatus === NO_STATUS || second.mainStatus === NO_STATUS) return isOtherReply ? 'other-answer' : null;
  if (first.mainStatus !== 0) return hasSession && second.mainStatus !== first.mainStatus ? 'other-answer' : null;
  const isOtherResult = first.result !== 0 && second.result !== 0 && first.result !== second.result;
  return second.mainStatus !== 0 || isOtherResult ? 'done-twice' : isOtherReply ? 'other-answer' : null;
}

function ruleFor({ program, sequencePlace, minorVersion, op }: Transaction): Rule | undefined {
  if (sequencePlace !== 0) return { rfc: 5661, section: '2.10.6.1' };
  if (program === NFS3) return { rfc: 1813, section: '4.5' };
  if (op === 'CREATE_SESSION') return { rfc: 5661, section: '18.36.4' };
  return minorVersion === 0 && SEQUENCED.includes(op) ? { rfc: 7530, section: '9.1.7' } : undefined;
}

export const replayedCalls: Detector<Breach<Replay>> = (watch, { ledger }) => {
  const breaches = new Breaches<Replay>('replay-mismatch');
  const bySession = new WeakMap<Session, SlotUse[]>();
  const latestSessions = new PerPair(() => ({ session: null as Session | null, slots: [] as SlotUse[] }));
  const byRequest = new RecentMap<string, { readonly answer: Answer; readonly time: number }>(MAX_OWNERS);
  const byXid = new RecentMap<number, DoneCall>(MAX_XIDS);
  const laterWalk = new OperationWalk();

  function compare(seen: Seen, by: Replay['by'], first: Answer, second: Answer): void {
    const form = faultOf(first, second, seen.walk);
    if (form)
      breaches.add(seen, {
        facts: { form, by, first, second },
        earlierFrame: first.frame,
        severity: form === 'other-answer' && first.status === second.status ? 'warning' : 'error',
        rule: ruleFor(seen.transaction),
        culprit: seen.transaction.isCallback ? 'client' : 'server',
      });
  }

  function compareCopies(seen: Seen): void {
    const { transaction, walk } = seen;
    if (transaction.program !== NFS3 && !transaction.program?.compound) return;
    for (const later of laterReplies(transaction))
      if (later.reply?.cut === null && (later.statusCode !== null || !later.failed))
        compare(seen, 'xid', answerOf(walk), answerOf(laterWalk.show(later)));
  }

  function compareWithSlot(seen: Seen, first: Answer, isSameRequest: boolean): void {
    const { transaction, walk } = seen;
    if (isSameRequest) compare(seen, 'slot', first, answerOf(walk));
    // A lone SEQUENCE is how some clients find out whether an interrupted call arrived.
    else if (!transaction.failed && transaction.shape.length > 1 && !transaction.mismatched)
      breaches.add(seen, {
        facts: { form: 'false-retry', by: 'slot', first, second: answerOf(walk) },
        earlierFrame: first.frame,
        severity: 'error',
        culprit: 'client',
        rule: ruleFor(transaction),
      });
  }

  function slotsOf(session: Session, pair: Pair): SlotUse[] {
    const latest = latestSessions.of(pair);
    if (latest.session === session) return latest.slots;
    latest.session = session;
    latest.slots = bySession.get(session) ?? [];
    bySession.set(session, latest.slots);
    return latest.slots;
  }

  watch.each((seen) => {
    const { transaction, walk } = seen;
    const { call, reply, sequencePlace, sequenceid, shape } = transaction;
    if (call?.cut !== null || reply?.cut !== null || transaction.isSealed) return;
    if (transaction.duplicateReplies > 0) compareCopies(seen);
    const { session, slot } = ledger;
    if (session === null) return;
    const slots = slotsOf(session, seen.pair);
    const from = sequencePlace + SEQUENCE_ARGS_BYTES;
    const end = transaction.wrapping === 'none' ? call.end : call.start + walk.argumentsAt(shape.length - 1);
    const request = hashOf(call, from, Math.min(end, call.start + from + COMPARED_BYTES), shape.length);
    const last = slots[slot];
    if (last?.sequenceid === sequenceid) {
      compareWithSlot(seen, { ...last.answer }, last.request === request);
    } else if (transaction.sequenceResultPlace !== 0) {
      const use = last ?? new SlotUse();
      if (last === undefined) slots[slot] = use;
      use.sequenceid = sequenceid;
      use.request = request;
      answerOf(walk, use.answer);
    }
  });

  // Without sessions, a call that comes again long after its answer is a transaction of its own, with the old xid.
  for (const program of [NFS3, NFS4]) {
    watch.mainOperation(
      program,
      [...program.operations.values()].flatMap(({ name }) => (NOT_IDEMPOTENT.has(name) ? name : [])),
      (seen, index) => {
        const { transaction, walk, pair, time } = seen;
        const { minorVersion, call, reply, xid, callFrame } = transaction;
        if (
          minorVersion > 0 ||
          call?.cut !== null ||
          reply?.cut !== null ||
          (program === NFS4 && SEQUENCED.includes(transaction.op))
        )
          return;
        const key = (xid ^ Math.imul(pair.index, 0x9e3779b1)) & 0x3fffffff;
        const request =
          operationHash(walk, index, 'call') ^ (program === NFS4 ? walk.hashAt(walk.currentHandle(index)) : 0);
        const earlier = byXid.get(key);
        const answer = answerOf(walk);
        const isAgain =
          earlier?.xid === xid &&
          earlier.pair === pair &&
          earlier.request === request &&
          earlier.answer.op === answer.op;
        if (isAgain && earlier.answer.frame < callFrame && time - earlier.time < RETRY_SECONDS)
          compare(seen, 'xid', earlier.answer, answer);
        else if (seen.succeeded(index)) byXid.set(key, { xid, pair, request, answer, time });
      },
    );
  }

  // A call is mostly sent again because its answer was lost, and then the capture lacks that answer too.
  watch.irregular((seen) => {
    const { transaction, walk } = seen;
    const { retransmissions, duplicateReplies, failed, status, repeats, reply, callFrame, program } = transaction;
    if (retransmissions === 0 || duplicateReplies > 0 || reply?.cut !== null || transaction.isSealed) return;
    if (!repeats?.some(({ isCall, frame }) => isCall && frame < reply.frame)) return;
    const answer = answerOf(walk);
    const isCutShort = Boolean(program?.compound) && !answer.isWhole && !transaction.mismatched;
    if (!isCutShort && !(failed && ERRORS_WHEN_DONE[seen.failedOperation] === shortStatus(status))) return;
    breaches.add(seen, {
      facts: { form: isCutShort ? 'cut-short' : 'first-answer-lost', by: 'xid', first: answer, second: answer },
      earlierFrame: callFrame,
      rule: ruleFor(transaction),
      severity: 'error',
      isProven: () => isCutShort,
    });
  });

  // The arguments hold the owner, or a stateid of its, and the seqid: so the same arguments are the same request.
  watch.operation(NFS4, SEQUENCED, (seen, index) => {
    const { transaction, walk, time } = seen;
    const { minorVersion, shape, damaged, reply } = transaction;
    if (minorVersion !== 0 || index !== shape.mainIndex || damaged || reply === null) return;
    const key = `${seen.pair.index} ${walk.hashAt(walk.currentHandle(index))} ${transaction.op} ${operationHash(walk, index, 'call')}`;
    const earlier = byRequest.get(key);
    if (earlier && time - earlier.time < OWNER_SECONDS) compare(seen, 'seqid', earlier.answer, answerOf(walk));
    // A server need not remember an owner that is not confirmed.
    const isUnconfirmed = transaction.op === 'OPEN' && (walk.word(index, OPEN_FLAGS) & MUST_CONFIRM) !== 0;
    if (seen.succeeded(index) && !isUnconfirmed) byRequest.set(key, { answer: answerOf(walk), time });
  });

  return () => breaches.drafts();
};
