import type { TransportEvent } from '../net/connection.ts';
import { entryOf, waiterOf } from '../state/entries.ts';
import type { State, StateEntry, Waiter } from '../state/entry-types.ts';
import { History } from '../state/history.ts';
import type { Holding } from '../state/holding.ts';
import { Ledger } from '../state/ledger.ts';
import type { Wait } from '../state/wait.ts';
import type { Transaction } from '../trace/transaction.ts';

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

/** Answers "who holds this file, and who is waiting?". Give it every transaction and transport event of a trace. */
export class StateListing {
  private readonly ledger = new Ledger();
  private readonly at: number | undefined;
  private readonly history: History<Touch>;
  /** Of holdings, stateids and waits; null without a filter. */
  private readonly touches: WeakMap<object, Touch> | null;
  private isSelected = true;

  constructor({ at, isFiltered = false, maxEnded }: ListingOptions = {}) {
    this.at = at;
    this.touches = isFiltered ? new WeakMap() : null;
    this.history = new History(this.ledger, {
      maxEnded,
      keeps: (holding) => at === undefined || holding.isHeldAt(at),
      // A stateid can still be presented after its holdings have ended.
      packWith: (holding) => this.touchOf(this.isTouched(holding) ? holding : holding.stateid),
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
    return [...this.ledger.limits, ...this.history.limits];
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
    const { ledger } = this;
    const listed = this.history.holdings(
      (holding, touch) => (at === undefined || holding.isHeldAt(at)) && this.isSelectedHolding(holding, touch),
    );
    const waitersOf = (waits: readonly Wait[]): Waiter[] =>
      waits.filter((wait) => at === undefined || wait.isWaitingAt(at)).map((wait) => waiterOf(wait, ledger.now));
    function* entries(): Generator<StateEntry> {
      for (const holding of listed)
        yield Object.assign(entryOf(holding, ledger.origin), { waiters: waitersOf(holding.waiters ?? []) });
    }
    return {
      state: { [Symbol.iterator]: entries },
      otherWaiters: waitersOf(ledger.waits.filter((wait) => wait.holders.length === 0 && this.isTouched(wait))),
    };
  }

  private isSelectedHolding(holding: Holding, touch?: Touch | null): boolean {
    if (this.touches === null) return true;
    if (touch !== undefined) return touch?.isTouched === true;
    return [holding, holding.stateid, ...(holding.waiters ?? [])].some((record) => this.isTouched(record));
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
