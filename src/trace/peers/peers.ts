import type { Connection, Flow } from '../../net/connection.ts';
import type { Endpoint } from '../../net/endpoint.ts';
import type { VirtualNetwork } from '../../net/virtual-network.ts';
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import type { Channel } from '../../rpc/channel.ts';
import type { TreeNode } from '../../xdr/tree.ts';
import { decodeTransaction } from '../decode.ts';
import type { Transaction } from '../transaction.ts';
import { mappedPort, multipathLists, ownerKey } from './evidence.ts';
import { type Host, NFS_PORT, Server, Services } from './host.ts';
import { HostTable } from './host-table.ts';

/** Addresses, ports and owners remembered. At the limit all are forgotten, and peers met again get new ids. */
const MAX_FACTS = 500_000;
const PORTMAP = 100000;
/** GETPORT in version 2, GETADDR in 3 and 4. */
const PORTMAP_LOOKUP = 3;
const FIRST_OUTGOING_PORT = 512;

/** The direction towards NFS's well-known port, if the connection has one. */
export function flowToNfsPort({ forward, backward }: Connection): Flow | null {
  const flow = forward.destination.port === NFS_PORT ? forward : backward;
  // A program may also get 2049 as the port of an outgoing connection.
  return flow.destination.port === NFS_PORT && flow.source.port >= FIRST_OUTGOING_PORT ? flow : null;
}

/** The network on which an endpoint sends says the most about it, so that is asked first. */
function networksOf({ network }: Endpoint, { networks }: Connection): readonly VirtualNetwork[] {
  return networks.length > 1 ? [network, ...networks] : networks;
}

/** Tells who is who. A server is an address, a port and a network, and is joined to others only on evidence. */
export class Peers {
  private readonly hosts = new HostTable();
  private readonly owners = new Map<string, { readonly server: Server; readonly at: Endpoint }>();
  private serverCount = 0;
  /** Those besides the hosts. */
  private facts = 0;
  /** Changes when servers are joined, which outdates the ids noted on endpoints. */
  private epoch = 1;

  /** Sets the ids of a summarized transaction, and takes the evidence in it. */
  follow(transaction: Transaction): void {
    const { client, server, channel } = transaction;
    const { connection } = (channel as Channel).flow;
    if (transaction.statusCode === 0) this.learn(transaction, connection);
    if (server.namedAt !== this.epoch) this.resolve(transaction, connection);
    transaction.clientId = client.hostId;
    transaction.serverId = server.serverId;
  }

  /** Sets the ids on the endpoints of a connection that may never carry a transaction. */
  nameEnds(connection: Connection): void {
    const flow = flowToNfsPort(connection);
    if (flow === null || flow.destination.namedAt === this.epoch) return;
    flow.source.hostId = this.clientIdAt(flow.source, connection);
    flow.destination.serverId = this.servicesAt(flow.destination, connection).nfsAt(NFS_PORT).chief.id;
    flow.destination.namedAt = this.epoch;
  }

  private learn(transaction: Transaction, connection: Connection): void {
    const { op, program, programNumber, procedureNumber } = transaction;
    const isLookup = programNumber === PORTMAP && procedureNumber === PORTMAP_LOOKUP;
    if (!isLookup && !(program === NFS4 && (op === 'EXCHANGE_ID' || op === 'GETDEVICEINFO'))) return;
    const services = this.servicesAt(transaction.server, connection);
    for (const { name, args, result, statusCode } of decodeTransaction(transaction).ops) {
      if (!result || statusCode) continue;
      if (name === 'EXCHANGE_ID') this.learnOwner(ownerKey(result), transaction.server, services);
      else if (name === 'GETDEVICEINFO') this.learnDevice(result, connection);
      else if (isLookup && args) {
        const port = mappedPort(args, result, NFS4.number);
        if (port > 0) services.register(port);
      }
    }
  }

  private resolve({ client, server, programNumber, isCallback }: Transaction, connection: Connection): void {
    client.hostId = this.clientIdAt(client, connection);
    const services = this.servicesAt(server, connection);
    const isNfs = !isCallback && (programNumber === NFS4.number || server.port === NFS_PORT);
    let found = isNfs ? services.nfsAt(server.port) : services.knownAt(server.port);
    if (!isCallback && programNumber >= 0) found ??= services.sideAt(programNumber, connection.transport, server.port);
    server.serverId = (found ?? services.likeliest).chief.id;
    // A reply without its call does not show what the port is for, and the next transaction may.
    if (found || isCallback) server.namedAt = this.epoch;
  }

  private learnOwner(key: string | null, at: Endpoint, services: Services): void {
    if (key === null) return;
    const server = services.nfsAt(at.port);
    const known = this.owners.get(key);
    if (!known) {
      this.owners.set(key, { server, at });
      this.facts++;
      return;
    }
    // Tenants that were cloned from one image have the same names as well as the same addresses.
    const isClone = known.at.address === at.address && known.at.hostId !== at.hostId;
    if (!isClone && known.server.join(server)) this.epoch++;
  }

  private learnDevice(result: TreeNode, { networks }: Connection): void {
    for (const list of multipathLists(result)) {
      const servers = list.map(({ address, port }) => this.servicesOf(this.hostOf(address, networks)).nfsAt(port));
      for (const server of servers) if (server.join(servers[0] as Server)) this.epoch++;
    }
  }

  private servicesAt(endpoint: Endpoint, connection: Connection): Services {
    const host = this.hostOf(endpoint.address, networksOf(endpoint, connection));
    endpoint.hostId = host.id;
    return this.servicesOf(host);
  }

  private servicesOf(host: Host): Services {
    host.services ??= new Services(() => {
      this.facts++;
      return new Server(++this.serverCount);
    });
    return host.services;
  }

  private clientIdAt(endpoint: Endpoint, connection: Connection): number {
    this.forgetIfFull();
    return this.hosts.idOf(endpoint.address, networksOf(endpoint, connection));
  }

  private hostOf(address: string, networks: readonly VirtualNetwork[]): Host {
    this.forgetIfFull();
    return this.hosts.hostOf(address, networks);
  }

  private forgetIfFull(): void {
    if (this.facts + this.hosts.size <= MAX_FACTS) return;
    this.hosts.clear();
    this.owners.clear();
    this.facts = 0;
  }
}
