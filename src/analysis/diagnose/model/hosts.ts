// Who talks to whom: the servers, their clients, and the connections between them.
import type { Connection, Flow } from '../../../net/connection.ts';
import type { Endpoint } from '../../../net/endpoint.ts';
import { Stretches } from './stretches.ts';

/** Pairs of a client and a server. The traffic of further pairs is not diagnosed. */
export const MAX_PAIRS = 20_000;
/** In a long capture, a gap that comes later than this is not taken to hide an answer. */
const ANSWER_SECONDS = 60;
/** Losses in quick succession are reported as one gap, with the time of the first. */
const EARLY_GAP_SECONDS = 0.1;
const NEVER = Number.NEGATIVE_INFINITY;

export class Server {
  readonly index: number;
  readonly address: string;
  readonly pairs: Map<string, Pair> = new Map();
  /** The time of the latest call to it, or from it. */
  lastCall: number = NEVER;

  constructor(index: number, address: string) {
    this.index = index;
    this.address = address;
  }
}

/** One client address and one server address, over any number of connections. */
export class Pair {
  readonly index: number;
  readonly client: string;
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

  constructor(index: number, client: string, server: Server) {
    this.index = index;
    this.client = client;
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

  /** `client 192.0.2.11` or `server 192.0.2.1`. */
  senderOf(flow: Flow): string {
    return flow === this.fromClient ? `client ${this.pair.client}` : `server ${this.pair.server.address}`;
  }
}

export class Hosts {
  readonly servers: Map<string, Server> = new Map();
  /** Some pair was left out because of MAX_PAIRS. */
  overflowed = false;
  private pairCount = 0;
  private readonly links = new WeakMap<Connection, Link>();

  linkOf(connection: Connection): Link | undefined {
    return this.links.get(connection);
  }

  /** Null if there are too many pairs. */
  addLink(connection: Connection, client: Endpoint, server: Endpoint): Link | null {
    const pair = this.pairOf(client.address, server.address);
    if (pair === null) return null;
    const { forward, backward } = connection;
    const link = new Link(pair, forward.source.equals(client) ? forward : backward);
    this.links.set(connection, link);
    return link;
  }

  private pairOf(client: string, address: string): Pair | null {
    const server = this.servers.get(address) ?? new Server(this.servers.size, address);
    const known = server.pairs.get(client);
    if (known) return known;
    if (this.pairCount === MAX_PAIRS) {
      this.overflowed = true;
      return null;
    }
    const pair = new Pair(this.pairCount++, client, server);
    server.pairs.set(client, pair);
    this.servers.set(address, server);
    return pair;
  }
}

/** What a detector keeps for each pair, made when first asked for. */
export class PerPair<State> {
  private readonly byIndex: (State | undefined)[] = [];
  private readonly all: [Pair, State][] = [];
  private readonly create: () => State;

  constructor(create: () => State) {
    this.create = create;
  }

  of(pair: Pair): State {
    const known = this.byIndex[pair.index];
    if (known !== undefined) return known;
    const state = this.create();
    this.byIndex[pair.index] = state;
    this.all.push([pair, state]);
    return state;
  }

  peek(pair: Pair): State | undefined {
    return this.byIndex[pair.index];
  }

  flatMap<Result>(each: (state: State, pair: Pair) => Result | readonly Result[]): Result[] {
    return this.all.flatMap(([pair, state]) => each(state, pair));
  }
}
