import { nfsstat4 } from '../protocols/nfs4/status.ts';
import { interned } from '../text/interned.ts';
import { handleFlowOf } from '../trace/handle-flow.ts';
import type { HoldingKind } from '../trace/holder.ts';
import type { FieldPlace } from '../trace/marks.ts';
import type { OperationField } from '../trace/operation-field.ts';
import { OperationWalk } from '../trace/operation-walk.ts';
import type { Transaction } from '../trace/transaction.ts';
import { Book } from './book.ts';
import type { Client, Host } from './client.ts';
import { Clients } from './clients.ts';
import { Holding } from './holding.ts';
import type { Mark } from './mark.ts';
import { noObservers, type Observers } from './observer.ts';
import { RecentMap } from './recent-map.ts';
import type { HeldFile } from './server.ts';
import type { Stateid } from './stateid.ts';
import { Waits } from './waits.ts';

const MAX_LAYOUT_HANDLES = 16384;
const SHORT_NAMES = new Map(
  [...nfsstat4.names].map(([code, name]) => [code, interned(name.replace(/^NFS4(ERR)?_/, ''))]),
);

/** `OK`, `DENIED` */
export function shortStatusOf(code: number): string {
  return code === 0 ? 'OK' : (SHORT_NAMES.get(code) ?? `STATUS_${code}`);
}

/** Follows one operation. */
export type Follower = (step: Step) => void;

/** The operation in hand, and the records that it acts on. One object serves for all, so nothing may keep it. */
export class Step {
  readonly walk: OperationWalk = new OperationWalk();
  readonly clients: Clients = new Clients();
  readonly waits: Waits = new Waits();
  readonly observers: Observers = noObservers();
  readonly book: Book = new Book((holding) => {
    this.observers.ended.tell(this, holding);
  });
  /** Layouts, by the hash of each handle that data servers know their files by. */
  readonly layoutsByHandle: RecentMap<number, Stateid> = new RecentMap(MAX_LAYOUT_HANDLES);
  host!: Host;
  client!: Client;
  callTime = 0;
  time = 0;
  index = 0;
  op = '';
  /** Of an NFSv4 operation: `OK` or an error without its prefix; null if its result was not captured. */
  status: string | null = null;
  /** What the special stateid `current` stands for: undefined for nothing, null for one that is not known. */
  currentStateid: Stateid | null | undefined;
  currentStateidIndex = 0;
  /** The call repeats one that the server has done already. */
  isReplay = false;
  /** What the transaction was refused for. */
  holders: readonly Holding[] | null = null;
  private madeMark: Mark | null = null;

  get transaction(): Transaction {
    return this.walk.transaction;
  }

  get mark(): Mark {
    const { op, callTime, time } = this;
    const { first, reply } = this.transaction;
    this.madeMark ??= { op, callFrame: first.frame, frame: (reply ?? first).frame, callTime, time };
    return this.madeMark;
  }

  get hasSessions(): boolean {
    return this.client.protocol === '4.1';
  }

  /** The current stateid goes with the current handle, and is saved and restored with it (RFC 5661 section 16.2.3.1.2). */
  get keepsCurrentStateid(): boolean {
    const { current } = handleFlowOf(this.transaction.shape);
    return this.hasSessions && current[this.index] === current[this.currentStateidIndex + 1];
  }

  /** The transaction's path, if this operation is on the file that the path is of. */
  get path(): string | null {
    const { shape, path } = this.transaction;
    const { index, walk } = this;
    const main = shape.mainIndex;
    if (index === main) return path;
    const isByName = shape.names[main] === 'REMOVE' || shape.names[main] === 'RENAME' || shape.names[main] === 'LINK';
    return !isByName && walk.currentHandle(index + 1) === walk.currentHandle(main + 1) ? path : null;
  }

  moveTo(index: number): void {
    this.index = index;
    this.op = this.transaction.shape.names[index] ?? this.transaction.op;
    this.madeMark = null;
    const code = this.walk.status(index);
    this.status = code < 0 ? null : shortStatusOf(code);
  }

  place(field: OperationField): FieldPlace {
    return this.walk.place(this.index, field);
  }

  word(field: OperationField): number {
    return this.walk.word(this.index, field);
  }

  hyper(field: OperationField): bigint | null {
    return this.walk.hyper(this.index, field);
  }

  bytes(field: OperationField): string | null {
    return this.walk.bytes(this.index, field);
  }

  /** The file whose handle is at `place`; by default, the current one once this operation is done. */
  file(place: FieldPlace = this.walk.currentHandle(this.index + 1), path: string | null = this.path): HeldFile | null {
    const handle = this.walk.bytesAt(place);
    return handle === null ? null : this.book.fileOf(this.host.server, handle, path);
  }

  /** A holding of this client that is not yet in the book. Without `isGrant` it was there already. */
  holding(kind: HoldingKind, file: HeldFile | null, stateid: Stateid | null, isGrant: boolean): Holding {
    const { client, book } = this;
    const holding = new Holding(kind, client, file, this.mark, isGrant);
    holding.stateid = stateid;
    holding.owner = stateid?.owner ?? null;
    holding.isOlderThanCapture =
      !isGrant && !client.established && book.forgottenHeld === 0 && !client.mayBeUnseen(0, this.time);
    return holding;
  }

  grant(holding: Holding): Holding {
    this.book.add(holding);
    this.observers.granted.tell(this, holding);
    return holding;
  }
}
