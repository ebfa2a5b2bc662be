// Digests of parts of a message, to tell whether another says the same.

import type { Operation } from '../../protocols/operation.ts';
import type { OperationWalk } from '../../trace/operation-walk.ts';
import type { Message } from '../../transport/message.ts';
import { skip } from '../../xdr/field-path.ts';

/** From the session id to the end of SEQUENCE's arguments, and of its result. */
export const SEQUENCE_ARGS_BYTES = 32;
export const SEQUENCE_RESULT_BYTES = 36;

/** Hashes the message from offset `from` to the block position `end`. */
export function hashOf(message: Message, from: number, end: number, seed: number): number {
  const { view } = message.block;
  let hash = seed;
  let at = message.start + from;
  // Two words a round, whose multiplications need not wait for each other.
  for (; at + 8 <= end; at += 8) {
    const second = Math.imul(view.getInt32(at + 4, true), 0x85ebca6b);
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1) ^ (second >>> 13);
    hash = ((hash ^ (hash >>> 15)) + second) | 0;
  }
  hash = Math.imul(at + 4 <= end ? hash ^ view.getInt32(at, true) : hash, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/** Of the arguments or the successful result of one operation; 0 if they were not captured. */
export function operationHash(walk: OperationWalk, index: number, side: 'call' | 'reply'): number {
  const { args, ok } = walk.transaction.shape.operations[index] as Operation;
  const message = walk.transaction[side] as Message;
  const from = side === 'call' ? walk.argumentsAt(index) : walk.succeeded(index) ? walk.resultAt(index) : -1;
  const to = from < 0 ? -1 : skip(side === 'call' ? args : ok, message, from);
  return to < 0 ? 0 : hashOf(message, from, message.start + to, 1);
}
