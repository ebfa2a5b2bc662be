// Where NFSv3 and NFSv4 keep the fields of READ and WRITE.

import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import type { Program } from '../../../protocols/operation.ts';
import type { FieldPlace } from '../../../trace/marks.ts';
import { argumentField, type OperationField, resultField } from '../../../trace/operation-field.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import { contentsOf, type Piece } from '../../files/accesses.ts';
import type { Seen } from '../seen.ts';
import type { Watch } from '../watch.ts';

interface ReadFields {
  readonly program: Program;
  readonly offset: OperationField;
  readonly count: OperationField;
  readonly eof: OperationField;
  readonly data: OperationField;
}

export interface WriteFields {
  readonly program: Program;
  readonly offset: OperationField;
  readonly stable: OperationField;
  readonly data: OperationField;
  readonly written: OperationField;
  readonly committed: OperationField;
  readonly verifier: OperationField;
  readonly commitVerifier: OperationField;
}

const READS: readonly ReadFields[] = [NFS3, NFS4].map((program) => ({
  program,
  offset: argumentField(program, 'READ', 'offset'),
  count: argumentField(program, 'READ', 'count'),
  eof: resultField(program, 'READ', 'eof'),
  data: resultField(program, 'READ', 'data'),
}));

export const WRITES: readonly WriteFields[] = [NFS3, NFS4].map((program) => ({
  program,
  offset: argumentField(program, 'WRITE', 'offset'),
  stable: argumentField(program, 'WRITE', 'stable'),
  data: argumentField(program, 'WRITE', 'data'),
  written: resultField(program, 'WRITE', 'count'),
  committed: resultField(program, 'WRITE', 'committed'),
  verifier: resultField(program, 'WRITE', program === NFS3 ? 'verf' : 'writeverf'),
  commitVerifier: resultField(program, 'COMMIT', program === NFS3 ? 'verf' : 'writeverf'),
}));

const READ_PLUS_OFFSET = argumentField(NFS4, 'READ_PLUS', 'rpa_offset');
const READ_PLUS_COUNT = argumentField(NFS4, 'READ_PLUS', 'rpa_count');
const READ_PLUS_EOF = resultField(NFS4, 'READ_PLUS', 'rpr_eof');

/** A READ or READ_PLUS that succeeded. */
export interface Read {
  readonly op: string;
  readonly index: number;
  readonly offset: number;
  readonly count: number;
  readonly eof: boolean;
  readonly pieces: readonly Piece[];
  /** Where the last piece ends. */
  readonly end: number;
}

/** Subscribes to reads of which the call and all of the reply but its data were captured. */
export function watchReads(watch: Watch, handler: (seen: Seen, read: Read) => void): void {
  for (const fields of READS) {
    watch.operation(fields.program, ['READ'], (seen, index) => {
      const { walk, transaction } = seen;
      const data = walk.place(index, fields.data);
      const count = walk.word(index, fields.count);
      if (data === 0 || count < 0 || transaction.damaged) return;
      const offset = walk.number(index, fields.offset);
      const length = transaction.wordAt(data, 0);
      const eof = walk.word(index, fields.eof) === 1;
      handler(seen, {
        op: 'READ',
        index,
        offset,
        count,
        eof,
        pieces: [{ offset, length, data }],
        end: offset + length,
      });
    });
  }
  watch.operation(NFS4, ['READ_PLUS'], (seen, index) => {
    const { walk, transaction } = seen;
    const count = walk.word(index, READ_PLUS_COUNT);
    const eof = walk.word(index, READ_PLUS_EOF);
    if (count < 0 || eof < 0 || transaction.damaged) return;
    const offset = walk.number(index, READ_PLUS_OFFSET);
    const pieces = contentsOf(walk, index);
    const last = pieces.at(-1);
    handler(seen, {
      op: 'READ_PLUS',
      index,
      offset,
      count,
      eof: eof === 1,
      pieces,
      end: last ? last.offset + last.length : offset,
    });
  });
}

/** The part of the file data at `place` that the message kept, from its beginning; not copied. */
export function keptData(transaction: Transaction, place: FieldPlace): Buffer {
  const message = transaction.messageAt(place);
  const from = Math.abs(place) + 4;
  const to = from + transaction.wordAt(place, 0);
  const isElided = message.elidedAt >= from && message.elidedAt < to;
  return message.bytes.subarray(from, isElided ? message.elidedAt : to);
}
