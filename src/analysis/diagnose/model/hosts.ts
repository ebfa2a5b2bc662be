// Who talks to whom: the servers, their clients, and the connections between them.
import type { Connection, Flow } from '../../../net/connection.ts';
import type { Endpoint } from '../../../net/endpoint.ts';
import { Stretches } from '../../../state/stretches.ts';

/** Pairs of a client and a server. The traffic of further pairs is not diagnosed. */
export const MAX_PAIRS = 20_000;
/** In a long capture, a gap that comes later than this is not taken to hide an answer. */
const ANSWER_SECONDS = 60;
/** Losses in quick succession are reported as one gap, with the time of the first. */
const EARLY_GAP_SECONDS = 0.1;
const RECENT_LINKS = 64;
const NEVER = Number.NEGATIVE_INFINITY;

export class Server {
  readonly index: number;
  /** As in `Transaction.serverId`. */
  readonly id: number;
  /** The first at which it was seen. */
  readonly address: string;
  /** By `clientId`. */
  readonly pairs: Map<number, Pair> = new Map();
  /** The time of the latest call to it, or from it. */
  lastCall: number = NEVER;

  constructor(index: number, { serverId, address }: Endpoint) {
    this.index = index;
    this.id = serverId;
    this.address = address;
  }
}

/** One client host and one server, over any number of connections. */
export class Pair {
  readonly index: number;
  readonly client: string;
  /** As in `Transaction.clientId`. */
  readonly clientId: number;
  readonly server: Server;
  transactions = 0;
  /** Those of NFS itself, without callbacks and side protocols. */
  nfsCalls = 0;
  /** The time of their latest call. */
  lastCall: number = NEVER;
  /** The server's ports that carried NFS to this client, or were asked to. */
  readonly ports: Set<number> = new Set();
  /** From the first transaction that passed the user's filter to the next after the last; open where there is none. */
  selectedFrom: number = Number.POSITIVE_INFINITY;
  selectedTo: number = NEVER;
  /** The time of their latest call that encryption or a cut kept from being read. */
  obscuredAt: number = NEVER;
  /** When the sniffer is known to have missed some of their bytes. */
  readonly gaps: Stretches = new Stretches();

  constructor(index: number, client: Endpoint, server: Server) {
    this.index = index;
    this.client = client.address;
    this.clientId = client.hostId;
    this.server = server;
  }

  noteSelection(time: number, selected: boolean): void {
    if (selected) {
      this.selectedFrom = this.transactions === 1 ? NEVER : Math.min(this.selectedFrom, time);
      this.selectedTo = Number.POSITIVE_INFINITY;
    } else if (this.selectedTo === Number.POSITIVE_INFINITY) {
      this.selectedTo = time;
    }
  }

  /** Whether something that they said between these times may be missing from the capture. */
  mayHaveGap(from: number, to: number): boolean {
    return this.gaps.overlaps(from, to);
  }

  /** Whether the answer to what was said at `time` may be missing from the capture. */
  mayLackAnswer(time: number): boolean {
    return this.mayHaveGap(time - EARLY_GAP_SECONDS, time + ANSWER_SECONDS);
  }
}

/** A connection that carries RPC, or was meant to. */
export class Link {
  readonly pair: Pair;
  /** The direction from the NFS client to the NFS server. */
  readonly fromClient: Flow;
  /** When either side first finished or reset it. */
  closedAt: number | null = null;

  constructor(pair: Pair, fromClient: Flow) {
    this.pair = pair;
    this.fromClient = fromClient;
  }

  /** Its ends are still taken for the peers that they were when it was made. */
  get isCurrent(): boolean {
    const { source, destination } = this.fromClient;
    return this.pair.clientId === source.hostId && this.pair.server.id === destination.serverId;
  }
}

export class Hosts {
  /** By id. */
  readonly servers: Map<number, Server> = new Map();
  /** Some pair was left out because of MAX_PAIRS. */
  overflowed = false;
  private pairCount = 0;
  /** Only the ends are kept, so that the connections can go. */
  private readonly pairsByAddresses = new Map<string, { pair: Pair; source: Endpoint; destination: Endpoint }[]>();
  private readonly links = new WeakMap<Connection, Link>();
  /** Spares most transactions the WeakMap. */
  private readonly recentLinks = new Array<Link | null>(RECENT_LINKS).fill(null);

  linkOf(connection: Connection): Link | undefined {
    const recent = this.recentLinks[connection.id % RECENT_LINKS];
    if (recent?.fromClient.connection === connection) return recent;
    const link = this.links.get(connection);
    if (link !== undefined) this.recentLinks[connection.id % RECENT_LINKS] = link;
    return link;
  }

  /** The pairs that a connection between these addresses may belong to, for one that never carried a call. */
  pairsBetween(client: Endpoint, server: Endpoint): Pair[] {
    const known = this.pairsByAddresses.get(`${client.address} ${server.address}`) ?? [];
    return known
      .filter(({ source, destination }) => source.sameHost(client) || destination.sameHost(server))
      .map(({ pair }) => pair);
  }

  /** The endpoints must have their ids. Null if there are too many pairs. */
  addLink(connection: Connection, client: Endpoint, server: Endpoint): Link | null {
    const pair = this.pairOf(client, server);
    if (pair === null) return null;
    const { forward, backward } = connection;
    const link = new Link(pair, forward.source.equals(client) ? forward : backward);
    this.links.set(connection, link);
    this.recentLinks[connection.id % RECENT_LINKS] = link;
    const addresses = `${client.address} ${server.address}`;
    const known = this.pairsByAddresses.get(addresses) ?? [];
    const { source, destination } = link.fromClient;
    if (!known.some((other) => other.pair === pair))
      this.pairsByAddresses.set(addresses, known.concat({ pair, source, destination }));
    return link;
  }

  private pairOf(client: Endpoint, at: Endpoint): Pair | null {
    const server = this.servers.get(at.serverId) ?? new Server(this.servers.size, at);
    const known = server.pairs.get(client.hostId);
    if (known) return known;
    if (this.pairCount === MAX_PAIRS) {
      this.overflowed = true;
      return null;
    }
    const pair = new Pair(this.pairCount++, client, server);
    server.pairs.set(client.hostId, pair);
    this.servers.set(server.id, server);
    return pair;
  }
}

/** What a detector keeps for each pair, made when first asked for. */
export class PerPair<State> {
  private readonly byIndex: (State | undefined)[] = [];
  /** In the order in which their states were made. */
  private readonly pairs: Pair[] = [];
  private readonly create: () => State;

  constructor(create: () => State) {
    this.create = create;
  }

  of(pair: Pair): State {
    return this.byIndex[pair.index] ?? this.add(pair);
  }

  private add(pair: Pair): State {
    const state = this.create();
    this.byIndex[pair.index] = state;
    this.pairs.push(pair);
    return state;
  }

  peek(pair: Pair): State | undefined {
    return this.byIndex[pair.index];
  }

  forEach(each: (state: State) => void): void {
    for (const pair of this.pairs) each(this.of(pair));
  }

  flatMap<Result>(each: (state: State, pair: Pair) => Result | readonly Result[]): Result[] {
    return this.pairs.flatMap((pair) => each(this.of(pair), pair));
  }
}
