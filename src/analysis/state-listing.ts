import type { TransportEvent } from '../net/connection.ts';
import { MAX_HISTORY } from '../state/book.ts';
import { Owner } from '../state/client.ts';
import { entryOf, pathOf, waiterOf } from '../state/entries.ts';
import type { State, StateEntry, Waiter } from '../state/entry-types.ts';
import { Holding } from '../state/holding.ts';
import { Ledger } from '../state/ledger.ts';
import type { Mark } from '../state/mark.ts';
import { HeldFile } from '../state/server.ts';
import { Stateid } from '../state/stateid.ts';
import type { Wait } from '../state/wait.ts';
import { formatCount } from '../text/units.ts';
import { PackedRows } from '../trace/index/packed-rows.ts';
import type { Transaction } from '../trace/transaction.ts';

/** Holdings are packed this many at a time, once as many more have ended: the latest to end may still gain waiters. */
const BATCH = 512;

export interface ListingOptions {
  /** Only what was held just after this frame, and who was waiting then. */
  readonly at?: number;
  /** Only what a selected transaction took, used, gave back, recalled or waited for. */
  readonly isFiltered?: boolean;
  /** How many ended holdings are kept. */
  readonly maxEnded?: number;
}

/** A `State` whose entries are made anew each time they are gone through. It is valid until the listing is fed again. */
export interface LazyState extends Omit<State, 'state'> {
  readonly state: Iterable<StateEntry>;
}

/** Whether a selected transaction touched a record. It stands apart so that a packed row need not keep the record. */
interface Touch {
  isTouched: boolean;
}

/** An ended holding, or the number of its packed row. */
type Kept = Holding | number;

type Row = ReturnType<typeof rowOf>;

/** Sessions, copies and waits go on changing. */
function isPackable({ session, copy, waiters }: Holding): boolean {
  return session === null && copy === null && waiters === null;
}

/** What an entry shows. The client stays an object, since it may get another ID, as does a file that may get another path. */
function rowOf(holding: Holding, touch: Touch | null) {
  const { firstSeen, range, layout } = holding;
  const [file, to] = [holding.file as HeldFile, holding.to as Mark];
  return [
    touch,
    holding.kind,
    holding.client,
    file.holdings.length > 0 ? file : pathOf(file),
    holding.from !== null,
    firstSeen.callFrame,
    firstSeen.frame,
    firstSeen.time,
    to.frame,
    to.time,
    holding.recall?.callFrame ?? null,
    holding.stateid?.other ?? null,
    holding.owner?.name ?? null,
    range && String(range.offset),
    range && String(range.end),
    layout && JSON.stringify(layout),
    holding.ending,
    holding.access,
    holding.deny,
    holding.isOlderThanCapture,
    holding.isReclaimed,
  ] as const;
}

/** A stand-in that gives the same entry, and is held at the same frames. */
function holdingOf(row: Row): Holding {
  const [, kind, client, place, isGrant, callFrame, frame, time, toFrame, toTime, recallFrame, ...rest] = row;
  const [other, owner, offset, end, layout, ending, access, deny, isOlderThanCapture, isReclaimed] = rest;
  const markAt = (callFrame: number, frame: number, time: number): Mark => ({
    op: '',
    callFrame,
    frame,
    callTime: time,
    time,
  });
  const file = typeof place === 'string' ? new HeldFile('') : place;
  if (typeof place === 'string') file.path = place;
  const holding = new Holding(kind, client, file, markAt(callFrame, frame, time), isGrant);
  holding.to = markAt(toFrame, toFrame, toTime);
  if (recallFrame !== null) holding.recall = markAt(recallFrame, recallFrame, time);
  if (other !== null) holding.stateid = new Stateid(other, client, file, null, holding.firstSeen, isGrant);
  if (owner !== null) holding.owner = new Owner(owner);
  if (offset !== null && end !== null) holding.range = { offset: BigInt(offset), end: BigInt(end) };
  if (layout !== null) holding.layout = JSON.parse(layout);
  return Object.assign(holding, { ending, access, deny, isOlderThanCapture, isReclaimed });
}

/** Ended holdings, most of them packed: as objects, with their stateids, marks and files, they take many times the room. */
class EndedHoldings {
  /** In the order in which they ended. */
  kept: Kept[] = [];
  forgotten = 0;
  readonly max: number;
  /** How many at the end of `kept` have not had their turn to be packed. */
  private recent = 0;
  private nextBatch = 0;
  private readonly batches = new Map<number, PackedRows<Row>>();
  private readonly touchOf: (holding: Holding) => Touch | null;

  constructor(max: number, touchOf: (holding: Holding) => Touch | null) {
    this.max = max;
    this.touchOf = touchOf;
  }

  add(holding: Holding): void {
    if (this.kept.push(holding) > this.max) this.thin();
    if (++this.recent === 2 * BATCH) this.pack();
  }

  row(number: number): Row {
    return (this.batches.get(Math.floor(number / BATCH)) as PackedRows<Row>).at(number % BATCH);
  }

  private pack(): void {
    const { kept } = this;
    const rows: Row[] = [];
    for (let index = Math.max(kept.length - this.recent, 0); index < kept.length - BATCH; index++) {
      const each = kept[index] as Kept;
      if (typeof each === 'number' || !isPackable(each)) continue;
      kept[index] = this.nextBatch * BATCH + rows.length;
      rows.push(rowOf(each, this.touchOf(each)));
    }
    this.batches.set(this.nextBatch++, new PackedRows(rows));
    this.recent = BATCH;
  }

  /** The older half goes, but for those that someone waited for. */
  private thin(): void {
    const older = this.kept.splice(0, this.max / 2);
    const contended = older.filter((each) => typeof each !== 'number' && each.waiters !== null).slice(-this.max / 4);
    this.forgotten += older.length - contended.length;
    this.kept = contended.concat(this.kept);
    const oldest = this.kept.find((each) => typeof each === 'number') ?? Number.POSITIVE_INFINITY;
    for (const batch of this.batches.keys()) if ((batch + 1) * BATCH <= oldest) this.batches.delete(batch);
  }
}

/** Answers "who holds this file, and who is waiting?". Give it every transaction and transport event of a trace. */
export class StateListing {
  private readonly ledger = new Ledger();
  private readonly at: number | undefined;
  private readonly ended: EndedHoldings;
  /** Of holdings, stateids and waits; null without a filter. */
  private readonly touches: WeakMap<object, Touch> | null;
  private isSelected = true;

  constructor({ at, isFiltered = false, maxEnded = MAX_HISTORY }: ListingOptions = {}) {
    this.at = at;
    this.touches = isFiltered ? new WeakMap() : null;
    // A stateid can still be presented after its holdings have ended.
    this.ended = new EndedHoldings(maxEnded, (holding) =>
      this.touchOf(this.isTouched(holding) ? holding : holding.stateid),
    );
    this.ledger.observe({
      ended: (_step, holding) => {
        if (at === undefined || holding.isHeldAt(at)) this.ended.add(holding);
      },
    });
    if (!isFiltered) return;
    const touchHolding = (_step: unknown, holding: Holding): void => this.touch(holding.stateid ?? holding);
    this.ledger.observe({
      granted: touchHolding,
      ended: touchHolding,
      recalled: touchHolding,
      presented: ({ client }, { known }) => this.touch(known?.client === client ? known : null),
      refused: (_step, wait) => this.touch(wait),
    });
  }

  /** Sentences on the limits that were reached. */
  get limits(): string[] {
    const { forgotten, max } = this.ended;
    const leftOut = `${formatCount(forgotten)} early holdings are left out, because over ${formatCount(max)} had ended`;
    return [...this.ledger.limits, ...(forgotten > 0 ? [leftOut] : [])];
  }

  transaction(transaction: Transaction, selected = true): void {
    const { ledger } = this;
    this.isSelected = selected;
    ledger.transaction(transaction);
    if (this.touches === null) return;
    for (const holding of ledger.holders ?? []) this.touch(holding);
    this.touch(
      ledger.client?.lastStateid?.first.callFrame === transaction.callFrame ? ledger.client.lastStateid : null,
    );
    if (transaction.path === null) this.touch(ledger.session?.holding ?? null);
  }

  transportEvent(event: TransportEvent): void {
    this.ledger.transportEvent(event);
  }

  /** It changes nothing, so it may be asked while a capture loads, and for any frame if the listing has no `at`. */
  state(at: number | undefined = this.at): State {
    const { state, otherWaiters } = this.lazyState(at);
    return { state: [...state], otherWaiters };
  }

  lazyState(at: number | undefined = this.at): LazyState {
    const { ledger, ended } = this;
    const listed = this.listed(at);
    const waitersOf = (waits: readonly Wait[]): Waiter[] =>
      waits.filter((wait) => at === undefined || wait.isWaitingAt(at)).map((wait) => waiterOf(wait, ledger.now));
    function* entries(): Generator<StateEntry> {
      for (const each of listed) {
        const holding = typeof each === 'number' ? holdingOf(ended.row(each)) : each;
        yield Object.assign(entryOf(holding, ledger.origin), { waiters: waitersOf(holding.waiters ?? []) });
      }
    }
    return {
      state: { [Symbol.iterator]: entries },
      otherWaiters: waitersOf(ledger.waits.filter((wait) => wait.holders.length === 0 && this.isTouched(wait))),
    };
  }

  /** In the order of their first frames, but those that are older than the capture come first. */
  private listed(at: number | undefined): Kept[] {
    const all = this.ended.kept.concat([...this.ledger.held]);
    const keys = new Float64Array(all.length);
    const chosen = new Uint32Array(all.length);
    let count = 0;
    for (const [index, each] of all.entries()) {
      const holding = this.ifTouched(each);
      if (holding === null || (at !== undefined && !holding.isHeldAt(at))) continue;
      keys[index] = holding.firstSeen.frame - (holding.isOlderThanCapture ? Number.MAX_SAFE_INTEGER : 0);
      chosen[count++] = index;
    }
    const order = chosen.subarray(0, count).sort((one, other) => (keys[one] as number) - (keys[other] as number));
    return Array.from(order, (index) => all[index] as Kept);
  }

  private ifTouched(kept: Kept): Holding | null {
    if (typeof kept !== 'number')
      return [kept, kept.stateid, ...(kept.waiters ?? [])].some((record) => this.isTouched(record)) ? kept : null;
    const row = this.ended.row(kept);
    const [touch] = row;
    return this.touches === null || touch?.isTouched ? holdingOf(row) : null;
  }

  private isTouched(record: object | null): boolean {
    return this.touches === null || (record !== null && this.touches.get(record)?.isTouched === true);
  }

  private touchOf(record: object | null): Touch | null {
    if (this.touches === null || record === null) return null;
    const touch = this.touches.get(record) ?? { isTouched: false };
    this.touches.set(record, touch);
    return touch;
  }

  private touch(record: object | null): void {
    const touch = this.isSelected ? this.touchOf(record) : null;
    if (touch !== null) touch.isTouched = true;
  }
}
