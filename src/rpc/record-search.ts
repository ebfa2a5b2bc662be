import { Block } from '../capture/block.ts';
import { JUDGED_BYTES, judgeHeader, LIKE_RPC, MAYBE_RPC, NOT_RPC } from './header.ts';

export const LAST_FRAGMENT = 0x80000000;
export const FRAGMENT_LENGTH = 0x7fffffff;
/** The longest fragment that is believed where a record is known to start. */
export const MAX_FRAGMENT_BYTES: number = 1024 * 1024 * 1024;
/** The longest that is believed when searching. The largest NFS transfers are 16 MiB. */
export const MAX_FOUND_FRAGMENT_BYTES: number = 17 * 1024 * 1024;
export const SMALLEST_RECORD = 20;
/** The most bytes that judging one position may need: a header in fragments of one word. */
export const SEARCH_SPAN: number = JUDGED_BYTES * 2;

const gathered = Block.ofSize(JUDGED_BYTES);

/** The xid of the record that `judgeRecord` last looked at. */
export function judgedXid(): number {
  return gathered.view.getInt32(0);
}

/** Whether a record begins at `at`, judged by its mark and its header, which may itself be in fragments. */
export function judgeRecord(block: Block, at: number, end: number): number {
  const { view, bytes } = block;
  let size = 0;
  let isWhole = false;
  for (let position = at; size < JUDGED_BYTES && !isWhole && position + 4 <= end; ) {
    if (position - at >= SEARCH_SPAN) return NOT_RPC;
    const mark = view.getUint32(position);
    const length = mark & FRAGMENT_LENGTH;
    // Zeros are common in file data, so an empty fragment is believed only inside a record.
    if ((length === 0 && size === 0) || length > MAX_FOUND_FRAGMENT_BYTES) return NOT_RPC;
    if (mark & LAST_FRAGMENT && size + length < SMALLEST_RECORD) return NOT_RPC;
    const count = Math.min(length, JUDGED_BYTES - size, end - position - 4);
    for (let index = 0; index < count; index++) gathered.bytes[size++] = bytes[position + 4 + index] as number;
    isWhole = (mark & LAST_FRAGMENT) !== 0 && count === length;
    position += 4 + length;
  }
  const verdict = judgeHeader(gathered.view, 0, size);
  return verdict === MAYBE_RPC && (isWhole || end - at > SEARCH_SPAN) ? NOT_RPC : verdict;
}

/** The first position from `from` at which a record begins or, for lack of bytes, still might. Else `end`. */
export function findRecord(block: Block, from: number, end: number): number {
  const { bytes, view } = block;
  for (let at = from; at < end; at++) {
    if (((bytes[at] as number) & 0x7e) !== 0) continue;
    if (at + 12 <= end) {
      const length = view.getInt32(at) & FRAGMENT_LENGTH;
      if (length === 0 || (length >= 8 && view.getUint32(at + 8) > 1)) continue;
    }
    if (judgeRecord(block, at, end) !== NOT_RPC) return at;
  }
  return end;
}

/** False if the record at `at` ends within these bytes and what follows it is no record. */
export function isFollowedByRecord(block: Block, at: number, end: number): boolean {
  for (let position = at; position + 4 <= end; ) {
    const mark = block.view.getUint32(position);
    position += 4 + (mark & FRAGMENT_LENGTH);
    if (mark & LAST_FRAGMENT) return position >= end || judgeRecord(block, position, end) !== NOT_RPC;
    if ((mark & FRAGMENT_LENGTH) > MAX_FOUND_FRAGMENT_BYTES) return false;
  }
  return true;
}

export function isRecordAt(block: Block, at: number, end: number): boolean {
  return judgeRecord(block, at, end) === LIKE_RPC;
}
