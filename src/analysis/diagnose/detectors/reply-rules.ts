// A reply fits its call: it has a result for each operation, and gives no more, and no less, than was asked.

import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { SEQUENCE_OFFSETS } from '../../../protocols/nfs4/sessions.ts';
import { argumentField, type OperationField, resultField } from '../../../trace/operation-field.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector } from '../detector.ts';
import type { Severity } from '../finding.ts';
import { WRITES } from '../model/transfers.ts';
import { ruleOn } from '../rules.ts';
import type { Seen } from '../seen.ts';

const argument = (op: string, path: string): OperationField => argumentField(NFS4, op, path);
const result = (op: string, path: string): OperationField => resultField(NFS4, op, path);
const ACCESS = {
  asked: argument('ACCESS', 'access'),
  supported: result('ACCESS', 'supported'),
  granted: result('ACCESS', 'access'),
};
const COPY = {
  synchronous: argument('COPY', 'ca_synchronous'),
  callbacks: result('COPY', 'cr_response.wr_callback_id'),
};
const DEVICE = {
  asked: argument('GETDEVICEINFO', 'gdia_layout_type'),
  given: result('GETDEVICEINFO', 'gdir_device_addr.da_layout_type'),
};
const LAYOUT = {
  type: argument('LAYOUTGET', 'loga_layout_type'),
  iomode: argument('LAYOUTGET', 'loga_iomode'),
  offset: argument('LAYOUTGET', 'loga_offset'),
  least: argument('LAYOUTGET', 'loga_minlength'),
  segments: result('LAYOUTGET', 'logr_layout'),
  givenType: result('LAYOUTGET', 'logr_layout.*.lo_content.loc_type'),
  givenIomode: result('LAYOUTGET', 'logr_layout.*.lo_iomode'),
  givenOffset: result('LAYOUTGET', 'logr_layout.*.lo_offset'),
  givenLength: result('LAYOUTGET', 'logr_layout.*.lo_length'),
};
const OPEN = { access: argument('OPEN', 'share_access'), delegation: result('OPEN', 'delegation.delegation_type') };
const HANDLES = [
  [NFS4, 'GETFH', result('GETFH', 'object')],
  [NFS3, 'LOOKUP', resultField(NFS3, 'LOOKUP', 'object')],
] as const;
const WANT_MASK = 0xff00;
const WANT_NO_DELEGATION = 0x400;
const IOMODE_READ = 1;
const IOMODE_RW = 2;
/** The highest of the cookies that NFSv4 keeps for the start of a directory, "." and "..". */
const LAST_RESERVED_COOKIE = 2;

export interface Misfit {
  readonly form:
    | 'compound-status'
    | 'results-missing'
    | 'results-after-error'
    | 'other-session'
    | 'other-slot'
    | 'other-sequence-id'
    | 'access-not-asked'
    | 'weaker-commit'
    | 'copy-not-synchronous'
    | 'other-layout-type'
    | 'read-only-layout'
    | 'layout-elsewhere'
    | 'layout-gap'
    | 'layout-too-short'
    | 'no-layout'
    | 'empty-handle'
    | 'unwanted-delegation'
    | 'reserved-cookie';
  /** What the call or the rest of the reply calls for, and what was given; each form says what they count. */
  readonly due: number;
  readonly given: number;
}

/** Whether a whole reply repeats the session, the sequence id and the slot. */
function isEchoed({ call, reply, sequencePlace, sequenceResultPlace }: Transaction): boolean {
  if (call === null || reply === null || sequencePlace === 0) return false;
  const asked = call.block.view;
  const given = reply.block.view;
  const from = call.start + sequencePlace;
  const to = reply.start - sequenceResultPlace;
  let difference = 0;
  for (let offset = 0; offset <= SEQUENCE_OFFSETS.slotid; offset += 4)
    difference |= asked.getInt32(from + offset, true) ^ given.getInt32(to + offset, true);
  return difference === 0;
}

export const replyRules: Detector<Breach<Misfit>> = (watch, { listings }) => {
  const breaches = new Breaches<Misfit>('protocol-violation');

  function charge(
    seen: Seen,
    topic: string,
    form: Misfit['form'],
    due: number,
    given: number,
    severity: Severity = 'warning',
  ): void {
    const { transaction } = seen;
    const rule = transaction.isCallback
      ? { rfc: 5661, section: topic === 'SEQUENCE' ? '20.9.3' : '19.2.3' }
      : ruleOn(topic, transaction);
    breaches.add(seen, {
      facts: { form, due, given },
      severity,
      rule,
      culprit: transaction.isCallback ? 'client' : 'server',
    });
  }

  function checkResults(seen: Seen): void {
    const { shape, executed, failedIndex, statusCode } = seen.transaction;
    if (failedIndex >= 0 && executed > failedIndex + 1)
      charge(seen, 'COMPOUND', 'results-after-error', failedIndex + 1, executed);
    else if (executed > 0 && seen.walk.status(executed - 1) !== statusCode)
      charge(seen, 'COMPOUND', 'compound-status', seen.walk.status(executed - 1), statusCode as number);
    else if (statusCode === 0 && executed < shape.length)
      charge(seen, 'COMPOUND', 'results-missing', shape.length, executed, 'error');
  }

  function checkEcho(seen: Seen): void {
    const { transaction } = seen;
    const { sequencePlace: call, sequenceResultPlace: reply } = transaction;
    for (let offset = 0; offset <= SEQUENCE_OFFSETS.slotid; offset += 4) {
      const due = transaction.wordAt(call, offset);
      const given = transaction.wordAt(reply, offset);
      if (due === given) continue;
      const form =
        offset === SEQUENCE_OFFSETS.slotid
          ? 'other-slot'
          : offset === SEQUENCE_OFFSETS.sequenceid
            ? 'other-sequence-id'
            : 'other-session';
      charge(seen, 'SEQUENCE', form, due, given, 'error');
      return;
    }
  }

  watch.each((seen) => {
    const { program, call, damaged, mismatched, statusCode, executed, failed, shape, sequenceResultPlace } =
      seen.transaction;
    if (!program?.compound || call === null || statusCode === null || damaged || mismatched) return;
    if (failed || executed < shape.length) checkResults(seen);
    if (sequenceResultPlace !== 0 && !isEchoed(seen.transaction)) checkEcho(seen);
  });

  watch.operation(NFS4, ['ACCESS'], (seen, index) => {
    const { walk } = seen;
    const asked = walk.word(index, ACCESS.asked);
    const granted = walk.word(index, ACCESS.granted);
    const given = granted | walk.word(index, ACCESS.supported);
    // Clients look only at what they asked about.
    if (asked >= 0 && granted >= 0 && (given & ~asked) !== 0)
      charge(seen, 'ACCESS', 'access-not-asked', asked, given >>> 0, 'info');
  });

  for (const { program, stable, committed } of WRITES) {
    watch.operation(program, ['WRITE'], (seen, index) => {
      const due = seen.walk.word(index, stable);
      const given = due > 0 ? seen.walk.word(index, committed) : -1;
      if (given >= 0 && given < due) charge(seen, 'WRITE', 'weaker-commit', due, given);
    });
  }

  watch.operation(NFS4, ['COPY'], (seen, index) => {
    if (seen.walk.word(index, COPY.synchronous) === 1 && seen.walk.word(index, COPY.callbacks) > 0)
      charge(seen, 'COPY', 'copy-not-synchronous', 0, 1);
  });

  watch.operation(NFS4, ['GETDEVICEINFO'], (seen, index) => {
    const [due, given] = [seen.walk.word(index, DEVICE.asked), seen.walk.word(index, DEVICE.given)];
    if (due >= 0 && given >= 0 && given !== due) charge(seen, 'GETDEVICEINFO', 'other-layout-type', due, given);
  });

  function checkSegments(seen: Seen, index: number, offset: number): void {
    const { walk } = seen;
    const [offsets = [], lengths = []] = [LAYOUT.givenOffset, LAYOUT.givenLength].map((field) =>
      walk.places(index, field).map((place) => Number(walk.hyperAt(place))),
    );
    let end = offsets[0] as number;
    for (const [nth, from] of offsets.entries()) {
      if (from !== end) {
        charge(seen, 'LAYOUTGET', 'layout-gap', end, from);
        return;
      }
      end += lengths[nth] as number;
    }
    // A layout for reading may stop at the end of the file.
    const due = offset + walk.number(index, LAYOUT.least);
    if (end < due && walk.word(index, LAYOUT.iomode) === IOMODE_RW)
      charge(seen, 'LAYOUTGET', 'layout-too-short', due, end);
  }

  for (const [program, op, field] of HANDLES) {
    watch.operation(program, [op], (seen, index) => {
      if (seen.walk.word(index, field) === 0) charge(seen, 'handle', 'empty-handle', 1, 0);
    });
  }

  watch.operation(NFS4, ['OPEN'], (seen, index) => {
    const { walk } = seen;
    if ((walk.word(index, OPEN.access) & WANT_MASK) !== WANT_NO_DELEGATION) return;
    const type = walk.word(index, OPEN.delegation);
    if (type === 1 || type === 2) charge(seen, 'OPEN', 'unwanted-delegation', 0, type);
  });

  watch.operation(NFS4, ['LAYOUTGET'], (seen, index) => {
    const { walk } = seen;
    const [type, givenType] = [walk.word(index, LAYOUT.type), walk.word(index, LAYOUT.givenType)];
    if (seen.transaction.damaged || type < 0) return;
    if (walk.word(index, LAYOUT.segments) === 0) charge(seen, 'LAYOUTGET', 'no-layout', 1, 0);
    if (givenType < 0) return;
    const [offset, from] = [walk.number(index, LAYOUT.offset), walk.number(index, LAYOUT.givenOffset)];
    if (givenType !== type) charge(seen, 'LAYOUTGET', 'other-layout-type', type, givenType);
    else if (walk.word(index, LAYOUT.iomode) === IOMODE_RW && walk.word(index, LAYOUT.givenIomode) === IOMODE_READ)
      charge(seen, 'LAYOUTGET', 'read-only-layout', IOMODE_RW, IOMODE_READ);
    else if (from > offset || from + walk.number(index, LAYOUT.givenLength) < offset)
      charge(seen, 'LAYOUTGET', 'layout-elsewhere', offset, from);
    else checkSegments(seen, index, offset);
  });

  listings.onPage((seen, { cookies }) => {
    const { program, reply } = seen.transaction;
    if (program !== NFS4 || reply === null) return;
    const at = cookies.find((each) => reply.word(each) === 0 && reply.word(each + 4) <= LAST_RESERVED_COOKIE);
    if (at !== undefined) charge(seen, 'READDIR', 'reserved-cookie', LAST_RESERVED_COOKIE, reply.word(at + 4), 'info');
  });

  return () => breaches.drafts();
};
