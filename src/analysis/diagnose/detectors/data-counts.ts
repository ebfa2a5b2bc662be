// The counts and offsets of one transfer agree with its data and with what was asked.

import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { argumentField, resultField } from '../../../trace/operation-field.ts';
import type { Piece } from '../../files/accesses.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector, Role } from '../detector.ts';
import { WRITES, watchReads } from '../model/transfers.ts';
import { ruleOn } from '../rules.ts';
import type { Seen } from '../seen.ts';

const READ3_COUNT = resultField(NFS3, 'READ', 'count');
const WRITE3_COUNT = argumentField(NFS3, 'WRITE', 'count');
const COPY_COUNT = argumentField(NFS4, 'COPY', 'ca_count');
const COPIED = resultField(NFS4, 'COPY', 'cr_response.wr_count');
const SEEK_OFFSET = argumentField(NFS4, 'SEEK', 'sa_offset');
const SEEK_FOUND = resultField(NFS4, 'SEEK', 'sr_offset');
const SEEK_EOF = resultField(NFS4, 'SEEK', 'sr_eof');

export interface Miscount {
  readonly form: 'more-than-asked' | 'count-differs' | 'misplaced-piece' | 'seek-backwards';
  readonly due: number;
  readonly given: number;
}

export const dataCounts: Detector<Breach<Miscount>> = (watch) => {
  const breaches = new Breaches<Miscount>('data-mismatch');

  function charge(seen: Seen, op: string, facts: Miscount, culprit: Role = 'server'): void {
    breaches.add(seen, { facts, culprit, severity: 'error', rule: ruleOn(op, seen.transaction) });
  }

  watchReads(watch, (seen, { op, offset, count, pieces }) => {
    let next = offset;
    for (const piece of pieces) {
      // A hole may be given whole, so it may begin before the range and end after it.
      const isFirstHole = piece === pieces[0] && piece.data === 0;
      const isPlaced =
        piece.offset === next ||
        piece.length === 0 ||
        (isFirstHole && piece.offset < next && piece.offset + piece.length > next);
      if (!isPlaced) return charge(seen, op, { form: 'misplaced-piece', due: next, given: piece.offset });
      next = piece.offset + piece.length;
      if (piece.data !== 0 && piece.length > 0 && next > offset + count)
        return charge(seen, op, { form: 'more-than-asked', due: count, given: next - offset });
    }
    if (seen.transaction.program !== NFS3) return;
    const given = seen.walk.word(0, READ3_COUNT);
    const { length } = pieces[0] as Piece;
    if (given !== length) charge(seen, op, { form: 'count-differs', due: length, given });
  });

  for (const fields of WRITES) {
    watch.operation(fields.program, ['WRITE'], (seen, index) => {
      const { walk, transaction } = seen;
      const sent = walk.word(index, fields.data);
      if (sent < 0 || transaction.damaged) return;
      const stated = fields.program === NFS3 ? walk.word(index, WRITE3_COUNT) : sent;
      const written = walk.word(index, fields.written);
      if (stated !== sent) charge(seen, 'WRITE', { form: 'count-differs', due: sent, given: stated }, 'client');
      else if (written > sent) charge(seen, 'WRITE', { form: 'more-than-asked', due: sent, given: written });
    });
  }

  watch.operation(NFS4, ['COPY'], (seen, index) => {
    const [due, given] = [seen.walk.number(index, COPY_COUNT), seen.walk.number(index, COPIED)];
    // A count of 0 asks for all the rest of the file.
    if (due > 0 && given > due) charge(seen, 'COPY', { form: 'more-than-asked', due, given });
  });

  watch.operation(NFS4, ['SEEK'], (seen, index) => {
    const [due, given] = [seen.walk.number(index, SEEK_OFFSET), seen.walk.number(index, SEEK_FOUND)];
    if (seen.walk.word(index, SEEK_EOF) === 0 && given >= 0 && given < due)
      charge(seen, 'SEEK', { form: 'seek-backwards', due, given });
  });

  return () => breaches.drafts();
};
