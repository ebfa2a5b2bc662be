// Finds the server, host and client that a transaction belongs to.
import type { Transaction } from '../trace/transaction.ts';
import { Client, Host, Owner, type Protocol } from './client.ts';
import { RecentMap } from './recent-map.ts';
import { Server } from './server.ts';
import { Stretches } from './stretches.ts';

/** Pairs of a client's address and a server. The traffic of further pairs is not followed. */
export const MAX_HOSTS = 20_000;
const RECENT_HOSTS = 64;
const MAX_CLIENTS_OF_HOST = 64;
const MAX_OWNERS = 32768;
export const NO_ID: string = '\0'.repeat(8);

export class Clients {
  readonly servers: Map<number, Server> = new Map();
  /** Some host was left out because of MAX_HOSTS. */
  overflowed = false;
  private readonly hosts = new Map<number, Host>();
  /** Spares most transactions the Map. */
  private readonly recentHosts = new Array<Host | null>(RECENT_HOSTS).fill(null);
  private readonly blindTimes = new Map<string, Stretches>();
  private readonly sharedBlindTimes = new Stretches();
  private readonly owners = new RecentMap<string, Owner>(MAX_OWNERS);
  private serial = 0;

  hostOf(transaction: Transaction): Host | null {
    const { serverId, clientId } = transaction;
    const recent = this.recentHosts[clientId % RECENT_HOSTS];
    if (recent?.id === clientId && recent.server.id === serverId) return recent;
    const host = this.findHost(transaction);
    this.recentHosts[clientId % RECENT_HOSTS] = host;
    return host;
  }

  private findHost({ serverId, clientId, server, client }: Transaction): Host | null {
    const key = serverId * 0x100000 + clientId;
    const known = this.hosts.get(key);
    if (known !== undefined) return known;
    this.overflowed ||= this.hosts.size === MAX_HOSTS;
    if (this.overflowed) return null;
    const served = this.servers.get(serverId) ?? new Server(serverId, server.address);
    const host = new Host(served, clientId, client.address, this.blindTimesOf(client.address));
    this.servers.set(serverId, served);
    served.hosts.push(host);
    this.hosts.set(key, host);
    return host;
  }

  /** By address, because the sniffer's losses are known before the transactions that say who is who. */
  blindTimesOf(address: string): Stretches {
    let times = this.blindTimes.get(address);
    if (times === undefined) {
      if (this.blindTimes.size >= 2 * MAX_HOSTS) return this.sharedBlindTimes;
      times = new Stretches();
      this.blindTimes.set(address, times);
    }
    return times;
  }

  /** The client that a host is taken to be, where a call does not say. */
  usual(host: Host, protocol: Protocol): Client {
    for (const client of host.clients) if (client.protocol === protocol) return client;
    return this.add(host, protocol);
  }

  add(host: Host, protocol: Protocol): Client {
    const client = new Client(host.server, host, protocol, this.serial++);
    if (host.clients.unshift(client) > MAX_CLIENTS_OF_HOST) host.clients.pop();
    return client;
  }

  /** The client that sends this client ID. */
  withId(host: Host, protocol: Protocol, id: string | null): Client {
    if (id === null || id === NO_ID) return this.usual(host, protocol);
    for (const client of host.clients) if (client.id === id || client.offer?.id === id) return client;
    const known = host.server.clientsById.get(id);
    if (known?.host) return known;
    const unnamed = host.clients.find((client) => client.protocol === protocol && client.id === null);
    return this.identify(unnamed ?? this.add(host, protocol), id);
  }

  identify(client: Client, id: string): Client {
    if (id === NO_ID) return client;
    client.id = id;
    return client.server.clientsById.set(id, client);
  }

  /** The client that a refusal names. It may be one that the capture does not show, or a process on the server. */
  named(server: Server, protocol: Protocol, id: string | null): Client {
    const known = id === null ? undefined : server.clientsById.get(id);
    return known ?? this.identify(new Client(server, null, protocol, this.serial++), id ?? NO_ID);
  }

  /** Open-owners and lock-owners are apart even under one name. */
  ownerOf(client: Client, kind: 'open' | 'lock', name: string | null): Owner | null {
    if (name === null) return null;
    const key = `${client.serial}${kind}${name}`;
    return this.owners.get(key) ?? this.owners.set(key, new Owner(name));
  }
}
