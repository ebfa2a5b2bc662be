import { crc32 } from 'node:zlib';
import { nanosBetween, type Timestamp } from '../capture/frame.ts';
import type { Flow } from '../net/connection.ts';
import { argumentsAt, PROCEDURE_AT } from './header.ts';
import type { Message } from './message.ts';

const GENERATION_SIZE = 32768;
const MEMORY_NS = 180e9;
const FINGERPRINT_BYTES = 128;

interface Answered extends Timestamp {
  readonly fingerprint: number;
}

function fingerprintOf(call: Message): number {
  const from = call.start + Math.max(argumentsAt(call), 0);
  const head = call.block.bytes.subarray(from, Math.min(call.end, from + FINGERPRINT_BYTES));
  return crc32(head, call.word(PROCEDURE_AT) >>> 0) | 0;
}

/** Delivered exchanges of which another copy may yet come, so that it is not taken for a new one. */
export class RecentExchanges {
  private newer = new Map<number, Answered>();
  private older = new Map<number, Answered>();

  remember(callFlow: Flow, key: number, call: Message, reply: Message): void {
    if (this.newer.size >= GENERATION_SIZE) {
      this.older = this.newer;
      this.newer = new Map();
    }
    this.newer.set(idOf(callFlow, key), {
      fingerprint: fingerprintOf(call),
      seconds: reply.seconds,
      nanos: reply.nanos,
    });
  }

  repeats(callFlow: Flow, key: number, message: Message, isCall: boolean): boolean {
    if (this.newer.size === 0) return false;
    const id = idOf(callFlow, key);
    const known = this.newer.get(id) ?? this.older.get(id);
    if (!known || Math.abs(nanosBetween(known, message)) > MEMORY_NS) return false;
    return !isCall || known.fingerprint === fingerprintOf(message);
  }
}

function idOf(flow: Flow, key: number): number {
  return (flow.connection.id % 2 ** 21) * 2 ** 32 + (key >>> 0);
}
