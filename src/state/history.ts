import { formatCount } from '../text/units.ts';
import { PackedRows } from '../trace/index/packed-rows.ts';
import type { Holding } from './holding.ts';
import type { Ledger } from './ledger.ts';
import { holdingOf, isPackable, type Row, rowOf } from './packed-holding.ts';

/** Past this the older half goes, but for those that someone waited for. */
const MAX_ENDED = 200_000;
/** Holdings are packed this many at a time, once as many more have ended: the latest to end may still gain waiters. */
const BATCH = 512;

export interface HistoryOptions<Note> {
  /** Which ended holdings to keep; by default all. */
  readonly keeps?: (holding: Holding) => boolean;
  readonly maxEnded?: number;
  /** With this, ended holdings are packed and come back as stand-ins. What it gives for each is kept beside it. */
  readonly packWith?: (holding: Holding) => Note | null;
}

/** An ended holding, or the number of its packed row. */
type Kept = Holding | number;

/** What a ledger has let go, kept for listing beside what it still holds. */
export class History<Note extends object = never> {
  /** In the order in which they ended. */
  private kept: Kept[] = [];
  private forgotten = 0;
  /** How many at the end of `kept` have not had their turn to be packed. */
  private recent = 0;
  private nextBatch = 0;
  private readonly batches = new Map<number, PackedRows<Row>>();
  private readonly ledger: Ledger;
  private readonly maxEnded: number;

  constructor(ledger: Ledger, { keeps, maxEnded = MAX_ENDED, packWith }: HistoryOptions<Note> = {}) {
    this.ledger = ledger;
    this.maxEnded = maxEnded;
    ledger.observe({
      ended: (_step, holding) => {
        if (keeps?.(holding) === false) return;
        if (this.kept.push(holding) > maxEnded) this.thin();
        if (packWith && ++this.recent === 2 * BATCH) this.pack(packWith);
      },
    });
  }

  /** Sentences on the limits that were reached. */
  get limits(): string[] {
    const { forgotten, maxEnded } = this;
    if (forgotten === 0) return [];
    return [`${formatCount(forgotten)} early holdings are left out, because over ${formatCount(maxEnded)} had ended`];
  }

  /**
   * What is held and what was, by first frame, with those older than the capture first. `isChosen` gets a note for a
   * stand-in, and undefined for any other. The result is valid until the ledger is fed again.
   */
  holdings(isChosen: (holding: Holding, note?: Note | null) => boolean = () => true): Iterable<Holding> {
    const all = this.kept.concat([...this.ledger.held]);
    const keys = new Float64Array(all.length);
    const chosen = new Uint32Array(all.length);
    let count = 0;
    for (const [index, each] of all.entries()) {
      const row = typeof each === 'number' ? this.row(each) : undefined;
      const holding = row ? holdingOf(row) : (each as Holding);
      if (!isChosen(holding, row?.[0] as Note | null | undefined)) continue;
      keys[index] = holding.firstSeen.frame - (holding.isOlderThanCapture ? Number.MAX_SAFE_INTEGER : 0);
      chosen[count++] = index;
    }
    const order = chosen.subarray(0, count).sort((one, other) => (keys[one] as number) - (keys[other] as number));
    const listed = Array.from(order, (index) => all[index] as Kept);
    return { [Symbol.iterator]: () => this.unpack(listed) };
  }

  private *unpack(listed: readonly Kept[]): Generator<Holding> {
    for (const each of listed) yield typeof each === 'number' ? holdingOf(this.row(each)) : each;
  }

  private row(number: number): Row {
    return (this.batches.get(Math.floor(number / BATCH)) as PackedRows<Row>).at(number % BATCH);
  }

  private pack(noteOf: (holding: Holding) => Note | null): void {
    const { kept } = this;
    const rows: Row[] = [];
    for (let index = Math.max(kept.length - this.recent, 0); index < kept.length - BATCH; index++) {
      const each = kept[index] as Kept;
      if (typeof each === 'number' || !isPackable(each)) continue;
      kept[index] = this.nextBatch * BATCH + rows.length;
      rows.push(rowOf(each, noteOf(each)));
    }
    this.batches.set(this.nextBatch++, new PackedRows(rows));
    this.recent = BATCH;
  }

  private thin(): void {
    const older = this.kept.splice(0, this.maxEnded / 2);
    const contended = older
      .filter((each) => typeof each !== 'number' && each.waiters !== null)
      .slice(-this.maxEnded / 4);
    this.forgotten += older.length - contended.length;
    this.kept = contended.concat(this.kept);
    const oldest = this.kept.find((each) => typeof each === 'number') ?? Number.POSITIVE_INFINITY;
    for (const batch of this.batches.keys()) if ((batch + 1) * BATCH <= oldest) this.batches.delete(batch);
  }
}
