// Delegations, their recalls, and the calls that are delayed meanwhile.
import { NFS4, NFS4_CALLBACK } from '../../protocols/nfs4/compound.ts';
import { argumentField, type OperationField, resultField } from '../../trace/operation-field.ts';
import { BOTH, type Holding, READ, WRITE } from '../holding.ts';
import type { HeldFile } from '../server.ts';
import type { Follower, Step } from '../step.ts';
import type { Request } from '../wait.ts';
import { contendersOn, displace, refuse } from './refusals.ts';
import { present, readUse, receive, release, settleUse } from './stateids.ts';

/** A delay and the recall that it set off lie closer together than this. */
const RECALL_SECONDS = 1;
const BY_NAME: ReadonlySet<string> = new Set(['OPEN', 'REMOVE', 'RENAME', 'LINK']);
const DELEGATION = ['delegation'] as const;
const RETURNED = argumentField(NFS4, 'DELEGRETURN', 'deleg_stateid');
const RECALLED = argumentField(NFS4_CALLBACK, 'CB_RECALL', 'stateid');
const RECALLED_FILE = argumentField(NFS4_CALLBACK, 'CB_RECALL', 'fh');
const PUSHED_FILE = argumentField(NFS4_CALLBACK, 'CB_PUSH_DELEG', 'cpda_fh');
const NOTIFIED = argumentField(NFS4_CALLBACK, 'CB_NOTIFY', 'cna_stateid');
const NOTIFIED_FILE = argumentField(NFS4_CALLBACK, 'CB_NOTIFY', 'cna_fh');
const DIRECTORY = resultField(NFS4, 'GET_DIR_DELEGATION', 'gddr_res_non_fatal4.gddr_stateid');

/** Whether another client's open or delegation rules this delegation out (RFC 5661 sections 10.4 and 18.16.4). */
export function breaksDelegation(delegation: Holding, other: Holding): boolean {
  if (delegation.kind !== 'delegation' || (other.kind !== 'open' && other.kind !== 'delegation')) return false;
  return ((delegation.access | other.access) & WRITE) !== 0 || (other.deny & READ) !== 0;
}

function delegate(step: Step, file: HeldFile | null, field: OperationField, access: number): Holding | null {
  const stateid = receive(step, step.place(field), 'delegation', file);
  if (stateid === null || stateid.holdings[0]?.access === access) return null;
  const [before] = stateid.holdings;
  const delegation = step.holding('delegation', file, stateid, true);
  stateid.access = delegation.access = access;
  displace(step, delegation, (other) => breaksDelegation(delegation, other));
  step.grant(delegation);
  if (before) step.book.end(before, step.mark, 'changed');
  return delegation;
}

/** Makes a function that takes the delegation, if any, from the open_delegation4 that `fieldOf` leads into. */
export function delegationReceiver(
  fieldOf: (path: string) => OperationField,
): (step: Step, file: HeldFile | null, isReclaim: boolean) => void {
  const [read, write] = [fieldOf('read.stateid'), fieldOf('write.stateid')];
  return (step, file, isReclaim) => {
    const isRead = step.place(read) !== 0;
    if (!isRead && step.place(write) === 0) return;
    const delegation = delegate(step, file, isRead ? read : write, isRead ? READ : BOTH);
    if (delegation !== null) delegation.isReclaimed = isReclaim;
  };
}

function delayedRequest(step: Step): Request {
  const { transaction, walk, client, op } = step;
  const place = transaction.program === NFS4 ? walk.currentHandle(step.index + 1) : transaction.handlePlace;
  const handle = BY_NAME.has(op) && op !== 'OPEN' ? null : walk.bytesAt(place);
  return {
    kind: 'recall',
    client,
    owner: null,
    path: step.path,
    handle,
    access: 0,
    deny: 0,
    range: null,
    isBlocking: true,
  };
}

/** An operation was answered DELAY or JUKEBOX. That is contention only if something is being recalled for it. */
export function noteDelay(step: Step): void {
  const request = delayedRequest(step);
  if (request.path === null && request.handle === null) return;
  const { newPath } = step.transaction;
  const replaced = newPath === null ? [] : contendersOn(step, { handle: null, path: newPath });
  const holders = [...contendersOn(step, request), ...replaced].filter(({ kind, recall, client, access }) => {
    if (kind !== 'delegation') return kind === 'layout' && recall !== null;
    const mayConflict = access !== READ || !['READ', 'GETATTR', 'ACCESS', 'LOOKUP'].includes(step.op);
    return recall !== null || (client !== step.client && mayConflict);
  });
  refuse(step, request, holders);
}

/** An operation that may have been delayed before has got its final answer. */
export function settleDelay(step: Step, isGranted: boolean): void {
  step.waits.settle(step.host, delayedRequest(step), step.mark, isGranted ? 'granted' : 'failed');
}

/** An OPEN by name shows which file it was for only when it succeeds, and thereby which recall it had waited for. */
export function explainDelay(step: Step, file: HeldFile): void {
  const wait = step.waits.settle(step.host, delayedRequest(step), step.mark, 'granted');
  if (wait === null || wait.holders.length > 0) return;
  for (const each of step.book.justEnded)
    if (each.recall && each.file?.handle === file.handle && (each.to?.frame ?? 0) > wait.first.callFrame)
      step.waits.link(wait, each);
}

/** Notes a recall, and the delayed call that set it off. */
export function recall(step: Step, holding: Holding): void {
  if (holding.recall !== null) return;
  holding.recall = step.mark;
  for (const wait of step.waits.unexplained) {
    const { kind, client, handle, path } = wait.request;
    const isSameFile = handle === holding.file?.handle || (path !== null && path === holding.file?.path);
    const isCurrent = wait.end === null && step.callTime - wait.last.time < RECALL_SECONDS;
    if (kind === 'recall' && client.server === holding.client.server && isSameFile && isCurrent)
      step.waits.link(wait, holding);
  }
  step.observers.recalled.tell(step, holding);
}

const receiveWanted = delegationReceiver((path) => resultField(NFS4, 'WANT_DELEGATION', path));
const receivePushed = delegationReceiver((path) =>
  argumentField(NFS4_CALLBACK, 'CB_PUSH_DELEG', `cpda_delegation.${path}`),
);

export const DELEGATION_FOLLOWERS: Readonly<Record<string, Follower>> = {
  WANT_DELEGATION: (step) => receiveWanted(step, step.file(), false),
  CB_NOTIFY: (step) => settleUse(step, readUse(step, step.place(NOTIFIED), DELEGATION, step.place(NOTIFIED_FILE))),

  GET_DIR_DELEGATION(step: Step): void {
    if (step.place(DIRECTORY) !== 0) delegate(step, step.file(), DIRECTORY, READ);
  },

  CB_PUSH_DELEG(step: Step): void {
    if (step.status === 'OK') receivePushed(step, step.file(step.place(PUSHED_FILE)), false);
  },

  DELEGRETURN(step: Step): void {
    const stateid = present(step, RETURNED, DELEGATION);
    if (stateid !== null && (step.status === 'OK' || step.status === null)) release(step, stateid);
  },

  CB_RECALL(step: Step): void {
    const stateid = settleUse(step, readUse(step, step.place(RECALLED), DELEGATION, step.place(RECALLED_FILE)));
    const delegation = stateid?.holdings[0];
    // With another error, the client says that it does not hold the delegation, or not yet.
    if (delegation && (step.status === 'OK' || step.status === null)) recall(step, delegation);
  },
};
