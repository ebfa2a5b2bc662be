import type { Summary } from '../../src/trace/summary.ts';
import { type Matches, MatchReader } from './matches.ts';
import { RowNumbers } from './pass.ts';

export type Order = 'time' | 'latency';

/** What finds a transaction again in any list, or the place where it would stand. */
export interface Anchor {
  readonly frame: number;
  readonly xid: number;
  readonly latencyUs: number | null;
}

export function frameOf(summary: Summary): number {
  return summary.callFrame || summary.replyFrame;
}

export function anchorOf(summary: Summary): Anchor {
  return { frame: frameOf(summary), xid: summary.xid, latencyUs: summary.latencyUs };
}

export function isAnchoredAt(anchor: Anchor, summary: Summary): boolean {
  return anchor.xid === summary.xid && anchor.frame === frameOf(summary);
}

interface Stray {
  readonly row: number;
  readonly rank: number;
  readonly frame: number;
}

/**
 * The matches as the list shows them: by frame, or slowest first. Even by frame they need sorting, because a call that
 * waited long for its reply is indexed after later ones.
 */
export class Ordering extends MatchReader {
  readonly rows: RowNumbers = new RowNumbers();
  private readonly isByLatency: boolean;
  private lastRank = Number.NEGATIVE_INFINITY;
  private lastFrame = 0;
  private strays: Stray[] = [];

  constructor(matches: Matches, order: Order) {
    super(matches);
    this.isByLatency = order === 'latency';
  }

  override step(): void {
    super.step();
    if (this.strays.length > 0) this.mergeStrays();
  }

  /** Where the transaction stands, or else the one that would follow it; that may be past the end. */
  positionOf(anchor: Anchor): number {
    const { rows, cursor } = this;
    const first = this.firstAfter(this.rankOf(anchor), anchor.frame - 1, rows.length);
    for (let at = first; at < rows.length && frameOf(cursor.moveTo(rows.at(at))) === anchor.frame; at++) {
      if (cursor.xid === anchor.xid) return at;
    }
    return first;
  }

  protected add(summary: Summary, row: number): void {
    const rank = this.rankOf(summary);
    const frame = frameOf(summary);
    if (rank < this.lastRank || (rank === this.lastRank && frame < this.lastFrame)) {
      this.strays.push({ row, rank, frame });
      return;
    }
    this.rows.push(row);
    this.lastRank = rank;
    this.lastFrame = frame;
  }

  private rankOf(of: { readonly latencyUs: number | null }): number {
    return this.isByLatency ? -(of.latencyUs ?? -1) : 0;
  }

  private firstAfter(rank: number, frame: number, end: number): number {
    const { rows, cursor } = this;
    let low = 0;
    let high = end;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const other = this.rankOf(cursor.moveTo(rows.at(middle)));
      if (other < rank || (other === rank && frameOf(cursor) <= frame)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** From the back, so that each row is moved once. */
  private mergeStrays(): void {
    const { rows } = this;
    const strays = this.strays.sort((a, b) => a.rank - b.rank || a.frame - b.frame);
    this.strays = [];
    rows.reserve(strays.length);
    let end = rows.length;
    for (let index = strays.length - 1; index >= 0; index--) {
      const { row, rank, frame } = strays[index] as Stray;
      const place = this.firstAfter(rank, frame, end);
      if (place < end) rows.items.copyWithin(place + index + 1, place, end);
      rows.items[place + index] = row;
      end = place;
    }
    rows.length += strays.length;
  }
}
