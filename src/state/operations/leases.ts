// When each client last renewed its lease, and each time that a server no longer knew a client.
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import { resultField } from '../../trace/operation-field.ts';
import {
  ALL_EXPIRED_FLAG,
  ASSUMED_LEASE_SECONDS,
  EXPIRED_FLAGS,
  Loss,
  MAX_GRACE_SECONDS,
  RESTART_FLAG,
  REVOKED_FLAGS,
} from '../lease.ts';
import type { Step } from '../step.ts';

/** Of one server. Later ones are not kept. */
const MAX_LOSSES = 2048;
/** Calls with the old state still trickle in for a while after a client has recovered. */
const AFTERMATH_SECONDS = 10;
const LOSS_ERRORS = new Set<string | null>(['BADSESSION', 'DEADSESSION', 'STALE_CLIENTID', 'STALE_STATEID', 'EXPIRED']);
const NAMING_CLIENT: ReadonlySet<string> = new Set(['RENEW', 'SETCLIENTID_CONFIRM', 'CREATE_SESSION']);
const LEASE_TIME = resultField(NFS4, 'GETATTR', 'obj_attributes.lease_time');

export function renew({ client: { lease }, time, transaction }: Step): void {
  if (time < lease.renewedAt) return;
  if (lease.lastLoss?.recoveredAt === null) lease.lastLoss.recoveredAt = time;
  if (time < lease.since) lease.since = time;
  lease.renewedAt = time;
  lease.renewalFrame = transaction.replyFrame;
  lease.connectionId = transaction.connectionId;
}

/** NFSv4.0: any operation with a valid client ID renews, whatever else it fails for (RFC 7530 section 9.5). */
export function renewUnlessRefused(step: Step): void {
  if (step.status !== null && !LOSS_ERRORS.has(step.status)) renew(step);
}

export function learnLeaseTime(step: Step): void {
  const seconds = step.word(LEASE_TIME);
  if (seconds > 0) step.host.server.leaseSeconds = seconds;
}

export function noteReclaim(step: Step): void {
  step.host.server.upset = step.mark;
  const loss = step.client.lease.lastLoss;
  if (loss === null || step.callTime - loss.to > MAX_GRACE_SECONDS) return;
  loss.reclaims++;
}

export function noteStatusFlags(step: Step, flags: number): void {
  if ((flags & REVOKED_FLAGS) !== 0) step.client.lease.revokedAt = step.time;
  const lossFlags = flags & (EXPIRED_FLAGS | RESTART_FLAG);
  if (lossFlags !== 0) noteLoss(step, null, lossFlags);
}

/** For the operation that failed. */
export function noteFailure(step: Step): void {
  if (step.status === 'GRACE' && !step.client.lease.isReclaiming) step.host.server.upset = step.mark;
  if (LOSS_ERRORS.has(step.status)) noteLoss(step, step.status, 0);
}

function isAftermath({ client: { lease, server }, time, callTime }: Step, loss: Loss, status: string | null): boolean {
  if (loss.recoveredAt === null) return true;
  const isRenewing = time - lease.renewedAt < (server.leaseSeconds ?? ASSUMED_LEASE_SECONDS);
  // Expired stateids and their flags linger for as long as the client keeps them.
  return isRenewing && (status === null || status === 'EXPIRED' || callTime - loss.recoveredAt < AFTERMATH_SECONDS);
}

function noteLoss(step: Step, status: string | null, flags: number): void {
  const { client, op, transaction } = step;
  const { lease, server } = client;
  let loss = lease.lastLoss;
  if (loss === null || !isAftermath(step, loss, status)) {
    // Clients tidy up what may be gone already.
    if (op.startsWith('DESTROY_')) return;
    loss = lease.lastLoss = new Loss(client, step.mark, transaction.connectionId);
    if (server.losses.length < MAX_LOSSES) server.losses.push(loss);
    lease.since = Number.POSITIVE_INFINITY;
    server.upset = step.mark;
  }
  const isNews = status !== null || (flags & ~loss.flags) !== 0;
  if (status !== null) loss.statuses.add(status);
  loss.flags |= flags;
  if (loss.oldBoot < 0 && NAMING_CLIENT.has(op))
    loss.oldBoot = transaction.wordAt(Math.max(step.walk.argumentsAt(step.index), 0), 0);
  const isAllGone =
    status === null
      ? (flags & (ALL_EXPIRED_FLAG | RESTART_FLAG)) !== 0
      : status !== 'BADSESSION' && (status !== 'EXPIRED' || op === 'RENEW' || op === 'OPEN');
  if (isAllGone && client.wiped !== loss.first) step.book.wipe(client, loss.first);
  if (isNews) step.observers.loss.tell(step, loss, true);
}
