// What is held, within bounds.
import type { Client } from './client.ts';
import type { Ending } from './entry-types.ts';
import type { Holding } from './holding.ts';
import type { Mark } from './mark.ts';
import { RecentMap } from './recent-map.ts';
import { HeldFile, type Server } from './server.ts';
import type { Stateid } from './stateid.ts';

/** Held at one time, in all and on one file. Past these the oldest are forgotten. */
export const MAX_HELD = 200_000;
export const MAX_HELD_ON_FILE = 4096;
/** Stateids are known for this many later ones after they have ended. */
export const MAX_RECENT_STATEIDS = 16384;
const JUST_ENDED = 64;

function remove<Item>(items: Item[], item: Item): void {
  const index = items[items.length - 1] === item ? items.length - 1 : items.lastIndexOf(item);
  if (index < 0) return;
  if (index < items.length - 1) items.copyWithin(index, index + 1);
  items.pop();
}

export class Book {
  /** Holdings that were dropped while held. */
  forgottenHeld = 0;
  readonly held: Set<Holding> = new Set();
  /** The last few to end, in no order. A refusal that crossed a release was caused by one of these. */
  readonly justEnded: Holding[] = [];
  /** The latest stateid with each `other`, of any client. */
  readonly recentStateids: RecentMap<string, Stateid> = new RecentMap(MAX_RECENT_STATEIDS);
  private endings = 0;
  private readonly onEnded: (holding: Holding) => void;

  constructor(onEnded: (holding: Holding) => void) {
    this.onEnded = onEnded;
  }

  /** The server remembers a file only while something is held on it. */
  fileOf(server: Server, handle: string, path: string | null): HeldFile {
    const file = server.files.get(handle) ?? new HeldFile(handle);
    // A path that begins with a handle's hash says less than one that is known already.
    if (path === null || path === file.path || (file.path !== null && path.startsWith('<'))) return file;
    if (file.holdings.length > 0) {
      if (file.path !== null) server.filesByPath.delete(file.path);
      server.filesByPath.set(path, file);
    }
    file.path = path;
    return file;
  }

  add(holding: Holding): Holding {
    const { client, file, stateid } = holding;
    this.held.add(holding);
    client.holdings.add(holding);
    if (stateid?.holdings.push(holding) === 1) client.stateids.set(stateid.other, stateid);
    if (file?.holdings.push(holding) === 1) {
      client.server.files.set(file.handle, file);
      if (file.path !== null) client.server.filesByPath.set(file.path, file);
    }
    if (file && file.holdings.length > MAX_HELD_ON_FILE) this.forget(file.holdings[0] as Holding);
    if (this.held.size > MAX_HELD) this.forgetOldest();
    return holding;
  }

  end(holding: Holding, mark: Mark, ending: Ending): void {
    if (!this.takeOut(holding)) return;
    holding.to = mark;
    holding.ending = ending;
    this.justEnded[this.endings++ % JUST_ENDED] = holding;
    this.onEnded(holding);
  }

  withdraw(holding: Holding): void {
    holding.isWithdrawn = true;
    this.takeOut(holding);
  }

  /** Gives a holding that only a refusal had shown to the client that turns out to have it. */
  reassign(holding: Holding, client: Client): void {
    holding.client.holdings.delete(holding);
    holding.client = client;
    client.holdings.add(holding);
  }

  endStateid(stateid: Stateid, mark: Mark, ending: Ending): void {
    if (stateid.end !== null) return;
    stateid.end = mark;
    stateid.ending = ending;
    for (const holding of stateid.holdings.slice()) this.end(holding, mark, ending);
  }

  /** Ends all that a client had before `mark`. */
  wipe(client: Client, mark: Mark): void {
    client.wiped = mark;
    for (const holding of client.holdings) {
      if (holding.firstSeen.frame >= mark.frame) continue;
      if (holding.stateid) this.endStateid(holding.stateid, mark, 'lost');
      this.end(holding, mark, 'lost');
    }
  }

  private takeOut(holding: Holding): boolean {
    if (!this.held.delete(holding)) return false;
    const { client, file, stateid } = holding;
    client.holdings.delete(holding);
    if (stateid !== null) {
      remove(stateid.holdings, holding);
      if (stateid.holdings.length === 0) {
        client.stateids.delete(stateid.other);
        this.recentStateids.set(stateid.other, stateid);
      }
    }
    if (file === null) return true;
    remove(file.holdings, holding);
    if (file.holdings.length === 0) {
      const { files, filesByPath } = client.server;
      files.delete(file.handle);
      if (file.path !== null && filesByPath.get(file.path) === file) filesByPath.delete(file.path);
    }
    return true;
  }

  private forget(holding: Holding): void {
    this.forgottenHeld++;
    if (holding.stateid) holding.stateid.isDoubtful = true;
    this.withdraw(holding);
  }

  /** In batches, because a Set is slow to give up its first member again and again. */
  private forgetOldest(): void {
    let count = MAX_HELD / 64;
    for (const holding of this.held) {
      if (count-- <= 0) return;
      if (holding.kind !== 'session') this.forget(holding);
    }
  }
}
