// What stands in the way of a request, and what a grant shows to be gone.
import type { Holding } from '../holding.ts';
import { ASSUMED_LEASE_SECONDS } from '../lease.ts';
import type { Step } from '../step.ts';
import type { Request, Wait } from '../wait.ts';

/** What was held on the request's file at some time while it was in flight. */
export function contendersOn(step: Step, { handle, path }: Pick<Request, 'handle' | 'path'>): Holding[] {
  const { server } = step.host;
  const file =
    (handle === null ? undefined : server.files.get(handle)) ??
    (path === null ? undefined : server.filesByPath.get(path));
  const crossed = step.book.justEnded.filter(
    (each) =>
      (each.to?.frame ?? 0) > step.mark.callFrame &&
      each.client.server === server &&
      (handle === null ? path !== null && each.file?.path === path : each.file?.handle === handle),
  );
  return [...(file?.holdings ?? []), ...crossed];
}

export function refuse(step: Step, request: Request, holders: readonly Holding[]): Wait {
  if (holders.length > 0) step.holders = holders;
  const wait = step.waits.refuse(step.host, request, step.mark, holders);
  step.observers.refused.tell(step, wait);
  return wait;
}

/**
 * A grant shows that what conflicts with it is gone, if the capture leaves room for that. Otherwise both stay: the
 * release may be in flight, or the server may really have granted both.
 */
export function displace(step: Step, granted: Holding, conflicts: (other: Holding) => boolean): void {
  const { mark, book, time } = step;
  const { leaseSeconds, upset } = granted.client.server;
  const holdings = granted.file?.holdings ?? [];
  for (let index = holdings.length - 1; index >= 0; index--) {
    const other = holdings[index];
    if (other === undefined || other.client === granted.client || !conflicts(other)) continue;
    const { client, firstSeen, recall, stateid } = other;
    const lease = leaseSeconds ?? ASSUMED_LEASE_SECONDS;
    const hasLapsed = client.protocol !== 'NLM' && time - client.lease.renewedAt > lease;
    const mayHaveRestarted = upset !== null && upset.frame > firstSeen.frame;
    if (other.from === null && stateid === null) book.end(other, mark, 'unseen');
    else if (client.mayBeUnseen(firstSeen.time, time)) book.end(other, mark, 'unseen');
    else if (hasLapsed || mayHaveRestarted) book.end(other, mark, 'lost');
    else if (recall !== null && time - recall.time >= lease) book.end(other, mark, 'revoked');
    if (stateid !== null && other.to !== null) stateid.isDoubtful = true;
  }
}
