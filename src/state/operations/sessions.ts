// Sessions and the slots of their fore channels.
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import type { FieldPlace } from '../../trace/marks.ts';
import { argumentField, resultField } from '../../trace/operation-field.ts';
import { MAX_SLOTS, Session } from '../session.ts';
import type { Follower, Step } from '../step.ts';
import { confirm } from './client-ids.ts';
import { noteStatusFlags, renew } from './leases.ts';

const CREATOR = argumentField(NFS4, 'CREATE_SESSION', 'csa_clientid');
const SLOTS_ASKED = argumentField(NFS4, 'CREATE_SESSION', 'csa_fore_chan_attrs.ca_maxrequests');
const CREATED = resultField(NFS4, 'CREATE_SESSION', 'csr_sessionid');
const DESTROYED = argumentField(NFS4, 'DESTROY_SESSION', 'dsa_sessionid');

/** The session whose id is at `place`. One that was not seen created is taken for the host's usual client's. */
export function sessionAt(step: Step, place: FieldPlace): Session | null {
  const { host } = step;
  const { lastSession } = host;
  return lastSession?.isNamedAt(step.transaction.messageAt(place), Math.abs(place))
    ? lastSession
    : findSession(step, place);
}

function findSession(step: Step, place: FieldPlace): Session | null {
  const { host } = step;
  const id = step.walk.bytesAt(place, 16);
  if (id === null) return null;
  const { sessions } = host.server;
  host.lastSession = sessions.get(id) ?? sessions.set(id, new Session(id, step.clients.usual(host, '4.1')));
  return host.lastSession;
}

function list(step: Step, session: Session, isGrant: boolean): void {
  session.holding = step.holding('session', null, null, isGrant);
  session.holding.session = session;
  step.book.add(session.holding);
}

/** Follows the SEQUENCE that leads a COMPOUND. Returns its slot, or -1. */
export function followSequence(step: Step, session: Session): number {
  const { transaction } = step;
  const { slot, sequenceid, highestSlot, targetSlot, statusFlags } = transaction;
  const isFollowed = slot >= 0 && slot < MAX_SLOTS;
  if (isFollowed) session.calls++;
  if (transaction.sequenceResultPlace === 0) {
    step.moveTo(0);
    const isGone = step.status === 'BADSESSION' || step.status === 'DEADSESSION';
    if (isGone && session.holding) step.book.end(session.holding, step.mark, 'lost');
    return isFollowed ? slot : -1;
  }
  if (statusFlags > 0 || session.holding === null) step.moveTo(0);
  if (statusFlags > 0) noteStatusFlags(step, statusFlags);
  renew(step);
  if (session.holding === null) list(step, session, false);
  if (!isFollowed || targetSlot < 0) return isFollowed ? slot : -1;
  step.isReplay = session.accepted[slot] === sequenceid && sequenceid > 0;
  session.accept(slot, sequenceid, transaction.replyFrame, step.time);
  session.slots = Math.min(targetSlot, highestSlot) + 1;
  return slot;
}

export const SESSION_FOLLOWERS: Readonly<Record<string, Follower>> = {
  CREATE_SESSION(step: Step): void {
    const { host, clients } = step;
    step.client = clients.withId(host, '4.1', step.bytes(CREATOR));
    const id = step.bytes(CREATED);
    if (id === null) return;
    confirm(step);
    const earlier = host.server.sessions.get(id);
    // The server answers a repeated CREATE_SESSION with the same session.
    if (earlier?.client === step.client && earlier.holding?.from && earlier.calls === 0) return;
    if (earlier?.holding) step.book.end(earlier.holding, step.mark, 'unseen');
    host.lastSession = host.server.sessions.set(id, new Session(id, step.client));
    host.lastSession.slotsAsked = step.word(SLOTS_ASKED) < 0 ? null : step.word(SLOTS_ASKED);
    list(step, host.lastSession, true);
  },

  DESTROY_SESSION(step: Step): void {
    const place = step.place(DESTROYED);
    const session = place === 0 ? null : sessionAt(step, place);
    if (session === null) return;
    step.client = session.client;
    const isGone = step.status === 'BADSESSION';
    if (session.holding && (isGone || step.status === 'OK' || step.status === null))
      step.book.end(session.holding, step.mark, isGone ? 'lost' : 'released');
  },
};
