// The ledger's holdings and their waiters as rows, by file.
import { entryOf, pathOf, waiterOf } from '../../src/state/entries.ts';
import type { StateEntry, Waiter } from '../../src/state/entry-types.ts';
import type { Holding } from '../../src/state/holding.ts';
import type { Ledger } from '../../src/state/ledger.ts';
import type { Wait } from '../../src/state/wait.ts';

/** What was held, or who waited for it; the capture may not show what a waiter waited for. */
type Subject =
  { readonly holding: Holding; readonly wait: null } | { readonly holding: Holding | null; readonly wait: Wait };

export type HoldingRow = Subject & {
  readonly path: string;
  /** Seconds into the capture, and infinite where they lie outside it. */
  readonly start: number;
  readonly end: number;
};

/** A row as `nfscope state` gives it. There may be 400,000 rows, so only those in view get one. */
export type HoldingFacts =
  | { readonly entry: StateEntry; readonly waiter: null }
  | { readonly entry: StateEntry | null; readonly waiter: Waiter };

export interface HoldingRows {
  readonly rows: readonly HoldingRow[];
  /** The holder that caused the longest wait. */
  readonly worst: HoldingRow | undefined;
}

/** The files that were waited for longest come first, and the others in the order in which they were taken. */
export function holdingRows(ledger: Ledger, holdings: Iterable<Holding>): HoldingRows {
  const { origin, now } = ledger;
  const files = new Map<string, { waited: number; readonly rows: HoldingRow[] }>();
  let worst: { readonly row: HoldingRow; readonly seconds: number } | undefined;
  const add = (row: HoldingRow): HoldingRow => {
    const file = files.get(row.path) ?? { waited: -1, rows: [] };
    files.set(row.path, file);
    file.rows.push(row);
    if (row.wait) file.waited = Math.max(file.waited, 0) + row.end - row.start;
    return row;
  };
  const addWait = (wait: Wait, holder: HoldingRow | null): void => {
    const [start, seconds] = [wait.first.callTime - origin, wait.seconds(now)];
    const path = holder?.path ?? wait.request.path ?? '';
    const row = add({ holding: holder?.holding ?? null, wait, path, start, end: start + seconds });
    if (seconds > (worst?.seconds ?? -1)) worst = { row: holder ?? row, seconds };
  };
  for (const holding of holdings) {
    const { file, from, to, waiters } = holding;
    if (file === null) continue;
    const [start, end] = [(from?.time ?? -Infinity) - origin, (to?.time ?? Infinity) - origin];
    const row = add({ holding, wait: null, path: pathOf(file), start, end });
    for (const wait of waiters ?? []) addWait(wait, row);
  }
  for (const wait of ledger.waits) if (wait.holders.length === 0) addWait(wait, null);
  const rows = [...files.values()].sort((a, b) => b.waited - a.waited).flatMap((file) => file.rows);
  return { rows, worst: worst?.row };
}

export function factsOf({ holding, wait }: HoldingRow, { origin, now }: Ledger): HoldingFacts {
  const stateEntry = (held: Holding): StateEntry => ({
    ...entryOf(held, origin),
    waiters: wait ? [] : (held.waiters ?? []).map((each) => waiterOf(each, now)),
  });
  if (wait === null) return { entry: stateEntry(holding), waiter: null };
  return { entry: holding && stateEntry(holding), waiter: waiterOf(wait, now) };
}

/** Whether it was held, or waiting, just after that frame. */
export function isHeldAt({ holding, wait }: HoldingRow, frame: number): boolean {
  return (holding?.isHeldAt(frame) ?? true) && (wait?.isWaitingAt(frame) ?? true);
}

const numbers = new WeakMap<Holding, number>();
let lastNumber = 0;

/** The same from one listing to the next. */
export function keyOf({ holding, wait }: HoldingRow): string {
  if (holding && !numbers.has(holding)) numbers.set(holding, ++lastNumber);
  const number = holding ? (numbers.get(holding) as number) : 0;
  return wait ? `${number} ${wait.first.callFrame}` : String(number);
}
