// A client and a server go through one step of housekeeping again and again, at once, and do no work in between.

import { NFS4, NFS4_CALLBACK } from '../../../protocols/nfs4/compound.ts';
import { argumentField } from '../../../trace/operation-field.ts';
import type { Detector, Draft } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import type { FindingId } from '../finding.ts';
import { operationHash } from '../message-digest.ts';
import { type Pair, PerPair } from '../model/hosts.ts';
import { Names, requestOf } from '../names.ts';
import type { Seen } from '../seen.ts';
import { shortStatus } from '../statuses.ts';

const MIN_ROUNDS = 5;
const MIN_QUICK_ROUNDS = 10;
/** A lone SEQUENCE or RENEW is also how tools time a server. */
const MIN_PINGS = 500;
/** The longest pause between two rounds. Clients wait a second before they try to recover again. */
const PAUSE_SECONDS = 2;
const QUICK_PAUSE_SECONDS = 0.2;
const MAX_RUNS = 16;
/** A pair that falls silent, as after an unmount, would keep its runs. Each time so many have begun, old ones go. */
const RUNS_BETWEEN_SWEEPS = 4096;
const STALE_SECONDS = 60;
const LAYOUT_OFFSET = argumentField(NFS4, 'LAYOUTGET', 'loga_offset');

const RECOVERY = [
  'EXCHANGE_ID',
  'CREATE_SESSION',
  'SETCLIENTID',
  'BIND_CONN_TO_SESSION',
  'RECLAIM_COMPLETE',
  'TEST_STATEID',
  'FREE_STATEID',
  'DELEGRETURN',
];
const QUICK = ['SEQUENCE', 'RENEW', 'LAYOUTGET', 'GETDEVICEINFO'];
/** These are the same step only with the same arguments. */
const WITH_ARGUMENTS: ReadonlySet<string> = new Set([
  'TEST_STATEID',
  'FREE_STATEID',
  'DELEGRETURN',
  'GETDEVICEINFO',
  'CB_RECALL',
]);
/** Operations that may go round with a loop, and are no sign of work. */
const HOUSEKEEPING: ReadonlySet<string> = new Set([
  ...RECOVERY,
  ...QUICK,
  'NULL',
  'SETCLIENTID_CONFIRM',
  'DESTROY_SESSION',
  'DESTROY_CLIENTID',
  'LAYOUTRETURN',
  'LAYOUTERROR',
]);
const CAUSES: readonly FindingId[] = [
  'duplicate-client-id',
  'slot-sequence',
  'bad-stateid-loop',
  'stateid-misuse',
  'delay-storm',
  'protocol-violation',
  'auth-failure',
];

export interface Loop {
  readonly op: string;
  readonly request: string;
  /** The errors that the pair got meanwhile, with their operations. */
  readonly errors: Names;
  /** The status flags of SEQUENCE meanwhile. */
  flags: number;
}

interface Run extends Loop {
  readonly evidence: Evidence;
}

function roundsNeeded({ op, errors, flags }: Loop): number {
  if (!QUICK.includes(op)) return MIN_ROUNDS;
  const mayBePing = (op === 'SEQUENCE' || op === 'RENEW') && errors.size === 0 && flags === 0;
  return mayBePing ? MIN_PINGS : MIN_QUICK_ROUNDS;
}

export const recoveryLoops: Detector<Loop> = (watch) => {
  const byPair = new PerPair(() => ({ runs: new Map<string, Run>(), longest: null as Run | null }));
  /** Data servers are other pairs, so I/O under a layout is counted for all. */
  let lastTransfer = 0;
  let begun = 0;

  function forgetBefore(time: number): void {
    byPair.forEach(({ runs, longest }) => {
      for (const [key, run] of runs) if (run.evidence.end < time && run !== longest) runs.delete(key);
    });
  }

  const awaitWork = watch.eachOnceArmed((seen) => {
    const { op, failed, isCallback, bytesRead, bytesWritten, status } = seen.transaction;
    if (bytesRead > 0 || bytesWritten > 0) lastTransfer = seen.time;
    const runs = byPair.peek(seen.pair)?.runs;
    if (!runs?.size) return;
    if (!failed && !isCallback && !HOUSEKEEPING.has(op)) runs.clear();
    for (const run of runs.values()) {
      if (failed) run.errors.add(`${seen.failedOperation} ${shortStatus(status)}`);
      run.flags |= Math.max(seen.transaction.statusFlags, 0);
    }
  });

  function note(seen: Seen, index: number): void {
    const { transaction, walk, time } = seen;
    const { op, call, reply } = transaction;
    if (call?.cut !== null || reply === null) return;
    // With nconnect, each connection is introduced and bound.
    const isPerConnection = op === 'BIND_CONN_TO_SESSION' || op === 'EXCHANGE_ID';
    const own =
      op === 'LAYOUTGET'
        ? walk.number(index, LAYOUT_OFFSET)
        : WITH_ARGUMENTS.has(op)
          ? operationHash(walk, index, 'call')
          : 0;
    const detail = isPerConnection ? transaction.connectionId : `${seen.fileKey} ${own}`;
    const key = `${op} ${detail}`;
    const isQuick = QUICK.includes(op);
    const state = byPair.of(seen.pair);
    let run = state.runs.get(key);
    if (run && time < run.evidence.end) return;
    if (
      !run ||
      time - run.evidence.end > (isQuick ? QUICK_PAUSE_SECONDS : PAUSE_SECONDS) ||
      (op === 'LAYOUTGET' && lastTransfer >= run.evidence.start)
    ) {
      if (++begun % RUNS_BETWEEN_SWEEPS === 0) forgetBefore(time - STALE_SECONDS);
      if (state.runs.size === MAX_RUNS) state.runs.clear();
      run = { op, request: requestOf(transaction), errors: new Names(), flags: 0, evidence: new Evidence() };
      state.runs.set(key, run);
      awaitWork();
    }
    const { count } = run.evidence.add(seen);
    if (count >= roundsNeeded(run) && count > (state.longest?.evidence.count ?? 0)) state.longest = run;
  }

  watch.mainOperation(NFS4, [...RECOVERY, ...QUICK], note);
  watch.mainOperation(NFS4_CALLBACK, ['CB_RECALL'], note);

  const draftOf = ({ evidence, ...facts }: Run, pair: Pair): Draft<Loop> => ({
    id: 'no-progress',
    form: 'recovery-loop',
    severity: 'warning',
    facts,
    evidence,
    pairs: [pair],
    cost: evidence.seconds,
    explainedBy: CAUSES,
  });
  return () => byPair.flatMap(({ longest }, pair) => (longest ? draftOf(longest, pair) : []));
};
