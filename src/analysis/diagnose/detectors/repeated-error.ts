// An error that no other detector looks at, and that dominates an operation or a file.

import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { resultField } from '../../../trace/operation-field.ts';
import type { Shape } from '../../../trace/shape.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import type { Detector, Draft } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import type { FindingId, Severity } from '../finding.ts';
import { type Link, type Pair, PerPair } from '../model/hosts.ts';
import { fileOf, Names, setOf } from '../names.ts';
import type { Seen } from '../seen.ts';
import { shortStatus } from '../statuses.ts';

/** Answers to questions, and errors that other detectors judge. */
const IGNORED = setOf(
  'NOENT EXIST NOTEMPTY SAME NOXATTR NXIO DENIED SHARE_DENIED DEADLOCK DELAY JUKEBOX GRACE STALE NOSPC DQUOT IO WRONGSEC CLID_INUSE BADOWNER CB_PATH_DOWN SEQ_MISORDERED SEQ_FALSE_RETRY BADSLOT RETRY_UNCACHED_REP BAD_SEQID NO_GRACE RECLAIM_BAD RECLAIM_CONFLICT ADMIN_REVOKED DELEG_REVOKED NOMATCHING_LAYOUT',
);
/** One peer cannot make sense of the other, or has failed inside. Once is too often. */
const GRAVE = setOf(
  'SERVERFAULT BADXDR GARBAGE_ARGS SYSTEM_ERR OP_ILLEGAL NOFILEHANDLE RESTOREFH SEQUENCE_POS OP_NOT_IN_SESSION NOT_ONLY_OP REQ_TOO_BIG REP_TOO_BIG REP_TOO_BIG_TO_CACHE TOO_MANY_OPS ERR_CHUNK ERR_VERS',
);
/** Clients meet these in races and in finding out what the server can do, and then mend their ways. */
const PASSING = setOf(
  'NOTSUPP ATTRNOTSUPP MINOR_VERS_MISMATCH PROG_UNAVAIL PROG_MISMATCH PROC_UNAVAIL OLD_STATEID STALE_STATEID STALE_CLIENTID EXPIRED BADSESSION CONN_NOT_BOUND_TO_SESSION COMPLETE_ALREADY CLIENTID_BUSY BAD_COOKIE NOT_SAME TOOSMALL LOCKS_HELD LOCKED FHEXPIRED MOVED LEASE_MOVED LAYOUTTRYLATER LAYOUTUNAVAILABLE RECALLCONFLICT RETURNCONFLICT DIRDELEG_UNAVAIL OFFLOAD_NO_REQS NOT_SYNC',
);
/** Programs cause these by what they ask for. */
const USERS = setOf(
  'ACCES ACCESS PERM ROFS XDEV NOTDIR ISDIR SYMLINK WRONG_TYPE NAMETOOLONG MLINK FILE_OPEN BADNAME BADCHAR XATTR2BIG',
);
/** By then a program's rights have been checked, so an error comes as a surprise to it. */
const TRANSFERS = setOf('READ READ_PLUS WRITE COMMIT');
/** No client can do without these. */
const ESSENTIAL = setOf(
  'READ WRITE COMMIT OPEN OPEN_CONFIRM CLOSE CREATE MKDIR REMOVE RENAME LOOKUP GETATTR SETATTR ACCESS READDIR READDIRPLUS LOCK LOCKU PUTFH PUTROOTFH SEQUENCE EXCHANGE_ID CREATE_SESSION SETCLIENTID SETCLIENTID_CONFIRM RECLAIM_COMPLETE FSINFO MNT',
);
/** A client does not probe with these, so a program fails. */
const CREATIONS = setOf('OPEN CREATE MKDIR');
/** A client that gets these tries another version, or gives up. */
const WRONG_VERSION = setOf('MINOR_VERS_MISMATCH PROG_MISMATCH PROG_UNAVAIL');
/** One retry mends these, so a third in turn is a loop. */
const MENDABLE = setOf('OLD_STATEID CONN_NOT_BOUND_TO_SESSION TOOSMALL FHEXPIRED LOCKS_HELD CLIENTID_BUSY');
const NEEDED = { once: 1, odd: 3, passing: 5, users: 10 } as const;
const MAX_KINDS = 64;
const SHORT_CAPTURE_CALLS = 100;
/** An error about a stateid or a callback may be a race with one of these. */
const STATE_CHANGES = ['OPEN', 'OPEN_DOWNGRADE', 'CLOSE', 'LOCKU', 'DELEGRETURN', 'LAYOUTRETURN'];
/** A callback may overtake a reply inside the client, after the capture has seen both. */
const OVERTAKING_SECONDS = 0.05;
const MAX_SHAPES = 1024;
/** A client that follows a referral asks for its locations at once. */
const REFERRAL_SECONDS = 2;
const LOCATIONS = resultField(NFS4, 'GETATTR', 'obj_attributes.fs_locations');
/** Findings that account for the errors of their time and hosts. */
const CAUSES: readonly FindingId[] = [
  'server-restart',
  'lease-expired',
  'state-lost',
  'bad-stateid-loop',
  'stateid-misuse',
  'replay-mismatch',
  'duplicate-client-id',
  'auth-failure',
  'too-many-groups',
  'malformed-message',
  'protocol-violation',
  'pnfs-fallback',
  'lock-contention',
];

export interface Failures {
  readonly op: string;
  /** Without its prefix. */
  readonly status: string;
  readonly isCallback: boolean;
  readonly files: Names;
  /** All the calls with that operation. */
  readonly calls: number;
}

class Tally {
  readonly evidence = new Evidence();
  readonly files = new Names();
  /** Failures in a row for one file, and the most there have been. */
  fileKey = -1;
  run = 0;
  longestRun = 0;
  /** Those of the run that were sent after the one before had failed, and the most there have been. */
  rounds = 0;
  mostRounds = 0;
  /** That of the latest failure. */
  link: Link | null = null;
  /** Failures that no change of state crossed, and until when one could still cross the latest of them. */
  uncrossed = 0;
  crossableUntil = 0;
  readonly op: string;
  readonly status: string;
  readonly isCallback: boolean;

  constructor(op: string, status: string, isCallback: boolean) {
    this.op = op;
    this.status = status;
    this.isCallback = isCallback;
  }

  /** How many failures make a warning, if they dominate. */
  get needed(): number {
    if (this.status.endsWith('NOTSUPP') && CREATIONS.has(this.op)) return NEEDED.once;
    if (PASSING.has(this.status)) return NEEDED.passing;
    if (USERS.has(this.status) && !TRANSFERS.has(this.op)) return NEEDED.users;
    return ESSENTIAL.has(this.op) ? NEEDED.once : NEEDED.odd;
  }
}

function isJudged({ status, procedureNumber, statusCode, program, mismatched }: Transaction, op: string): boolean {
  const short = shortStatus(status);
  if (program === null || procedureNumber === 0 || mismatched || IGNORED.has(short) || op.endsWith('VERIFY'))
    return false;
  // RPC's refusals of a caller, and those of MOUNT and of the lock manager, have detectors of their own.
  if (statusCode === null) return GRAVE.has(short) || PASSING.has(short);

  if (program.name === 'NLM') return /NOLOCKS|FAILED|STALE_FH/.test(short);
  return status !== 'MNT3ERR_ACCES' && !op.startsWith('DESTROY_') && op !== 'FREE_STATEID';
}

interface ShapeCount {
  readonly shape: Shape;
  calls: number;
}

function countOf(shape: Shape, counts: Map<Shape, ShapeCount>): ShapeCount {
  const count = counts.get(shape) ?? { shape, calls: 0 };
  if (count.calls === 0 && counts.size < MAX_SHAPES) counts.set(shape, count);
  return count;
}

export const repeatedError: Detector<Failures> = (watch) => {
  const byPair = new PerPair(() => ({
    shapes: new Map<Shape, ShapeCount>(),
    latest: null as ShapeCount | null,
    tallies: new Map<string, Tally>(),
    hasFollowed: false,
    /** The server has done some NFS call for this client. */
    hasGotIn: false,
    /** The latest reply to one of STATE_CHANGES. */
    changedAt: 0,
  }));

  function noteFailure(seen: Seen, tallies: Map<string, Tally>): void {
    const { transaction, failedOperation: op } = seen;
    if (!isJudged(transaction, op)) return;
    const { fileKey } = seen;
    const status = shortStatus(transaction.status);
    const tally = tallies.get(`${op} ${status}`) ?? new Tally(op, status, transaction.isCallback);
    if (tallies.size < MAX_KINDS) tallies.set(`${op} ${status}`, tally);
    const isInTurn = seen.time >= tally.evidence.end;
    tally.evidence.add(seen);
    tally.link = seen.link;
    if (transaction.path !== null || fileKey >= 0) tally.files.add(fileOf(transaction));
    const margin = transaction.isCallback ? OVERTAKING_SECONDS : 0;
    const mayRace = transaction.isCallback || status === 'BAD_STATEID';
    if (!mayRace || byPair.of(seen.pair).changedAt + margin < seen.time) {
      tally.uncrossed++;
      if (mayRace) tally.crossableUntil = seen.replyTime;
    }
    tally.run = fileKey === tally.fileKey ? tally.run + 1 : 1;
    tally.fileKey = fileKey;
    tally.longestRun = Math.max(tally.longestRun, tally.run);
    tally.rounds = tally.run === 1 ? 1 : tally.rounds + Number(isInTurn);
    tally.mostRounds = Math.max(tally.mostRounds, tally.rounds);
  }

  watch.each((seen) => {
    const { shape, failed, statusCode, op } = seen.transaction;
    const state = byPair.of(seen.pair);
    const { shapes, tallies } = state;
    if (state.latest?.shape !== shape) state.latest = countOf(shape, shapes);
    state.latest.calls++;
    if (failed) noteFailure(seen, tallies);
    state.hasGotIn ||=
      statusCode === 0 && seen.transaction.programNumber === NFS4.number && seen.transaction.procedureNumber !== 0;
    if (tallies.size === 0 || failed || statusCode === null) return;
    for (const tally of tallies.values())
      if (tally.run > 0 && shape.names.includes(tally.op) && (tally.fileKey < 0 || tally.fileKey === seen.fileKey))
        tally.run = 0;
    if (op === 'GETATTR' || op === 'LOOKUP')
      state.hasFollowed ||=
        shape.last?.name === 'GETATTR' &&
        seen.transaction.program === NFS4 &&
        seen.walk.place(shape.length - 1, LOCATIONS) !== 0;
  });

  watch.operation(NFS4, STATE_CHANGES, (seen) => {
    if (seen.transaction.failed) return;
    const state = byPair.of(seen.pair);
    state.changedAt = Math.max(state.changedAt, seen.replyTime);
    for (const tally of state.tallies.values()) {
      if (seen.time >= tally.crossableUntil) continue;
      tally.uncrossed--;
      tally.crossableUntil = 0;
    }
  });

  function severityOf(tally: Tally, calls: number, isFollowed: boolean, pair: Pair): Severity | null {
    const { evidence, status, needed, longestRun } = tally;
    if (GRAVE.has(status)) return evidence.count >= NEEDED.odd ? 'error' : 'warning';
    if (tally.isCallback && status === 'BAD_STATEID' && tally.uncrossed === 0) return null;
    if (MENDABLE.has(status) && tally.mostRounds >= NEEDED.odd) return 'warning';
    if (status === 'MOVED') {
      const isOverdue = evidence.count >= NEEDED.odd || pair.lastCall - evidence.start > REFERRAL_SECONDS;
      return isOverdue && !isFollowed && !pair.mayLackAnswer(evidence.start) ? 'warning' : null;
    }
    const dominates =
      (evidence.count >= needed && evidence.count * 2 > calls) || longestRun >= Math.max(needed, NEEDED.odd);
    // A short capture was taken for the sake of what went wrong in it.
    const standsOut = needed <= NEEDED.odd && tally.uncrossed * SHORT_CAPTURE_CALLS >= pair.transactions;
    return dominates || standsOut ? 'warning' : needed <= NEEDED.odd ? 'info' : null;
  }

  return () =>
    byPair.flatMap(({ shapes, tallies, hasFollowed, hasGotIn }, pair) =>
      [...tallies.values()].flatMap((tally): Draft<Failures>[] => {
        const { op, status, isCallback, files, evidence } = tally;
        const counted = [...shapes].reduce(
          (sum, [shape, each]) => sum + (shape.names.includes(op) ? each.calls : 0),
          0,
        );
        const calls = Math.max(counted, evidence.count);
        const isLockedOut =
          WRONG_VERSION.has(status) &&
          !hasGotIn &&
          pair.nfsCalls > 0 &&
          !pair.mayLackAnswer(evidence.start) &&
          (evidence.count > 1 || tally.link?.closedAt !== null);
        const severity = isLockedOut ? 'warning' : severityOf(tally, calls, hasFollowed, pair);
        if (severity === null) return [];
        const form = status.toLowerCase().replaceAll('_', '-');
        return [
          {
            id: 'repeated-error',
            form,
            severity,
            facts: { op, status, isCallback, files, calls },
            evidence,
            pairs: [pair],
            explainedBy: CAUSES,
          },
        ];
      }),
    );
};
