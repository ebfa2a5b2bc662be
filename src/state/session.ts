import type { Message } from '../transport/message.ts';
import type { Client } from './client.ts';
import type { Holding } from './holding.ts';

/** Later slots are not followed. */
export const MAX_SLOTS = 4096;

/** An NFSv4.1 session, and the slots of its fore channel. */
export class Session {
  /** As Latin-1. */
  readonly id: string;
  readonly client: Client;
  /** Null until the server has shown that it knows the session. */
  holding: Holding | null = null;
  /** The number of slots that the server last allowed; 0 if unknown. */
  slots = 0;
  /** From CREATE_SESSION, if it was captured. */
  slotsAsked: number | null = null;
  calls = 0;
  /** For each slot: the sequence id that the server last accepted (or -1), and the frame and time of that reply. */
  readonly accepted: number[] = [];
  readonly acceptedFrame: number[] = [];
  readonly busyUntil: number[] = [];

  private readonly idWords: readonly number[];

  constructor(id: string, client: Client) {
    const bytes = Buffer.from(id, 'latin1');
    this.id = id;
    this.idWords = [0, 4, 8, 12].map((at) => bytes.readInt32LE(at));
    this.client = client;
  }

  /** Whether the message has its id at `offset`. */
  isNamedAt({ block: { view }, start, end }: Message, offset: number): boolean {
    const { idWords } = this;
    const at = start + offset;
    return (
      at + 16 <= end &&
      view.getInt32(at, true) === idWords[0] &&
      view.getInt32(at + 4, true) === idWords[1] &&
      view.getInt32(at + 8, true) === idWords[2] &&
      view.getInt32(at + 12, true) === idWords[3]
    );
  }

  accept(slot: number, sequenceid: number, frame: number, time: number): void {
    while (this.accepted.length <= slot) {
      this.accepted.push(-1);
      this.acceptedFrame.push(0);
      this.busyUntil.push(0);
    }
    this.accepted[slot] = sequenceid;
    this.acceptedFrame[slot] = frame;
    this.busyUntil[slot] = time;
  }
}
