import { Leg } from './leg.ts';
import { Spells } from './spells.ts';

/** What may happen to a direction of a TCP connection while a transaction is under way. */
export const TCP_EVENTS = [
  'retransmission',
  'spurious-retransmission',
  'lost-segment',
  'duplicate-ack',
  'zero-window',
  'reset',
  'fast-retransmission',
  'out-of-order',
  'ack-lost-segment',
  'window-full',
  'zero-window-probe',
] as const;
export type TcpEvent = (typeof TCP_EVENTS)[number];

export function tcpEventBit(event: TcpEvent): number {
  return 1 << TCP_EVENTS.indexOf(event);
}

export function tcpEventsIn(bits: number): TcpEvent[] {
  return TCP_EVENTS.filter((_, index) => bits & (1 << index));
}

/** What is known of the times of one direction of a connection. All are microseconds since 1970. */
export class FlowTiming {
  /** To this direction's receiver and back. */
  readonly leg: Leg;
  /** From the first sending of bytes that were lost to their last. Null until there is a loss. */
  recovery: Spells | null = null;
  /** When its receiver had no room for more. */
  closedWindow: Spells | null = null;
  closedSince: number | null = null;
  /** Since when it has carried one long message after another, and until when a further one would continue that run. */
  busySince = 0;
  busyUntil = 0;
  /** What its receiver has reported as arriving twice, so that sending it again was needless. */
  bytesReceivedTwice = 0;
  /** How often its data was found to have been lost before the capture point. */
  unseenLosses = 0;
  private events: { readonly bit: number; readonly spells: Spells; lastAt: number }[] | null = null;
  private lastEventAt: number = Number.NEGATIVE_INFINITY;

  constructor(leg: Leg = new Leg()) {
    this.leg = leg;
  }

  /** Its figures without the means of working them out, for a connection that has ended. */
  figures(): FlowTiming {
    const kept = new FlowTiming(this.leg);
    kept.recovery = this.recovery;
    kept.closedWindow = this.closedWindow;
    kept.closedSince = this.closedSince;
    kept.busySince = this.busySince;
    kept.busyUntil = this.busyUntil;
    kept.bytesReceivedTwice = this.bytesReceivedTwice;
    kept.unseenLosses = this.unseenLosses;
    kept.events = this.events;
    kept.lastEventAt = this.lastEventAt;
    return kept;
  }

  /** False means that no event, loss or closed window reaches to `time` or beyond. */
  hasEventsFrom(time: number): boolean {
    return this.lastEventAt >= time || this.closedSince !== null;
  }

  note(event: TcpEvent, from: number, to: number = from): void {
    this.events ??= [];
    const bit = tcpEventBit(event);
    let noted = this.events.find((each) => each.bit === bit);
    if (noted === undefined) {
      noted = { bit, spells: new Spells(), lastAt: to };
      this.events.push(noted);
    }
    noted.spells.add(from, to);
    noted.lastAt = Math.max(noted.lastAt, from, to);
    this.lastEventAt = Math.max(this.lastEventAt, from, to);
  }

  recover(from: number, to: number): void {
    this.recovery ??= new Spells();
    this.recovery.add(from, to);
    this.note('retransmission', from, to);
  }

  closeWindow(now: number): void {
    this.closedSince = now;
    this.note('zero-window', now);
  }

  openWindow(now: number): void {
    if (this.closedSince === null) return;
    this.closedWindow ??= new Spells();
    this.closedWindow.add(this.closedSince, now);
    this.note('zero-window', this.closedSince, now);
    this.closedSince = null;
  }

  /** The bits of the events between these times. */
  eventsWithin(from: number, to: number): number {
    let bits = this.closedSince !== null && this.closedSince <= to ? tcpEventBit('zero-window') : 0;
    if (this.events === null || this.lastEventAt < from) return bits;
    for (const { bit, spells, lastAt } of this.events) if (lastAt >= from && spells.touches(from, to)) bits |= bit;
    return bits;
  }
}
