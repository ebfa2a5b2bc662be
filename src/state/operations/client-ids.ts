// How clients get, confirm and give up their client IDs.
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import { argumentField, type OperationField, resultField } from '../../trace/operation-field.ts';
import type { Client } from '../client.ts';
import type { Follower, Step } from '../step.ts';
import { renew, renewUnlessRefused } from './leases.ts';

const CONFIRMED_FLAG = 0x80000000;
const EXCHANGE_FLAGS = resultField(NFS4, 'EXCHANGE_ID', 'eir_flags');
const ONE_FILE_SYSTEM = argumentField(NFS4, 'RECLAIM_COMPLETE', 'rca_one_fs');
const CONFIRMED_ID = argumentField(NFS4, 'SETCLIENTID_CONFIRM', 'clientid');
const DESTROYED_ID = argumentField(NFS4, 'DESTROY_CLIENTID', 'dca_clientid');

/** Makes the client with the client ID in `field` the one in hand. With sessions such a field means nothing. */
export function actAs(step: Step, field: OperationField): void {
  if (step.hasSessions) return;
  step.client = step.clients.withId(step.host, '4.0', step.bytes(field));
  renewUnlessRefused(step);
}

function clientNamed(step: Step, name: string | null, id: string, isFresh: boolean): Client {
  const { host, clients } = step;
  const { protocol } = step.client;
  const own = host.clients.filter((client) => client.protocol === protocol);
  const elsewhere = host.server.clientsById.get(id);
  const mayBeIt = ({ name: known, id: knownId, lease, holdings }: Client): boolean =>
    known === null &&
    (knownId === id || lease.lastLoss?.recoveredAt === null || holdings.size === 0 || (knownId === null && !isFresh));
  return (
    own.find((client) => name !== null && client.name === name) ??
    (elsewhere?.host && elsewhere.name === name && name ? elsewhere : undefined) ??
    own.find(mayBeIt) ??
    clients.add(host, protocol)
  );
}

function introduces(op: string, namePath: string, verifierPath: string, idPath: string): Follower {
  const nameField = argumentField(NFS4, op, namePath);
  const verifierField = argumentField(NFS4, op, verifierPath);
  const idField = resultField(NFS4, op, idPath);
  return (step) => {
    const id = step.bytes(idField);
    if (id === null) return;
    const name = step.bytes(nameField);
    const isFresh = op === 'EXCHANGE_ID' && (step.word(EXCHANGE_FLAGS) & CONFIRMED_FLAG) === 0;
    const client = clientNamed(step, name, id, isFresh);
    const { lease, server } = client;
    step.client = client;
    client.name = name;
    client.offer = { id, verifier: step.bytes(verifierField), isFresh };
    const boot = step.word(idField);
    if (server.lastBoot >= 0 && boot !== server.lastBoot) server.bootChanges++;
    server.lastBoot = lease.boot = boot;
    if (step.hasSessions) lease.isReclaiming = isFresh;
    if (lease.lastLoss?.recoveredAt !== null) return;
    lease.lastLoss.newBoot = boot;
    step.observers.loss.tell(step, lease.lastLoss, false);
  };
}

/** The server has accepted SETCLIENTID_CONFIRM or CREATE_SESSION. A new client ID ends the state of the old. */
export function confirm(step: Step): void {
  const { client, book, mark } = step;
  const { offer, lease, server, name } = client;
  if (offer !== null) {
    const pendingLoss = lease.lastLoss?.recoveredAt === null ? lease.lastLoss : null;
    const isNew = offer.isFresh || (client.id === null ? pendingLoss !== null : client.id !== offer.id);
    if (isNew) {
      book.wipe(client, pendingLoss?.first ?? mark);
      client.established = mark;
      client.reclaimComplete = null;
    }
    const key = `${client.protocol}${name}`;
    const namesake = name ? server.clientsByName.get(key) : undefined;
    if (namesake && namesake !== client && namesake.id !== offer.id) book.wipe(namesake, mark);
    server.clientsByName.set(key, client);
    step.clients.identify(client, offer.id);
    client.verifier = offer.verifier;
    client.offer = null;
  }
  lease.since = step.time;
  renew(step);
}

function renews(op: string, path: string): Follower {
  const field = argumentField(NFS4, op, path);
  return (step) => actAs(step, field);
}

export const CLIENT_ID_FOLLOWERS: Readonly<Record<string, Follower>> = {
  SETCLIENTID: introduces('SETCLIENTID', 'client.id', 'client.verifier', 'clientid'),
  EXCHANGE_ID: introduces('EXCHANGE_ID', 'eia_clientowner.co_ownerid', 'eia_clientowner.co_verifier', 'eir_clientid'),
  RENEW: renews('RENEW', 'clientid'),
  DELEGPURGE: renews('DELEGPURGE', 'clientid'),
  RELEASE_LOCKOWNER: renews('RELEASE_LOCKOWNER', 'lock_owner.clientid'),

  SETCLIENTID_CONFIRM(step: Step): void {
    step.client = step.clients.withId(step.host, '4.0', step.bytes(CONFIRMED_ID));
    if (step.status === 'OK') confirm(step);
  },

  RECLAIM_COMPLETE(step: Step): void {
    step.client.lease.isReclaiming = false;
    if (step.status === 'OK' && step.word(ONE_FILE_SYSTEM) === 0) step.client.reclaimComplete ??= step.mark;
  },

  DESTROY_CLIENTID(step: Step): void {
    step.client = step.clients.withId(step.host, '4.1', step.bytes(DESTROYED_ID));
    if (step.status !== 'OK') return;
    step.client.lease.lastLoss = null;
    step.book.wipe(step.client, step.mark);
  },
};
