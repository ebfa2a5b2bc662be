// A reply has the attributes that were asked for and are supported, and no others.

import { fattr4 } from '../../../protocols/nfs4/attributes.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { nfsstat4 } from '../../../protocols/nfs4/status.ts';
import { statusName } from '../../../protocols/operation.ts';
import { ATTRIBUTE } from '../../../trace/attribute-set.ts';
import type { FieldPlace } from '../../../trace/marks.ts';
import { argumentField, resultField } from '../../../trace/operation-field.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector } from '../detector.ts';
import { entryName } from '../model/listings.ts';
import { Names } from '../names.ts';
import { ruleOn } from '../rules.ts';
import { Sampler } from '../sampler.ts';
import type { Seen } from '../seen.ts';
import { nfs4Errors, shortStatus } from '../statuses.ts';

const GETATTR_REQUEST = argumentField(NFS4, 'GETATTR', 'attr_request');
const GETATTR_RESULT = resultField(NFS4, 'GETATTR', 'obj_attributes');
const SUPPORTED = resultField(NFS4, 'GETATTR', 'obj_attributes.supported_attrs');
const READDIR_REQUEST = argumentField(NFS4, 'READDIR', 'attr_request');
const MASK_WORDS = 3;
const ALL_COMPARED = 50_000;
const THEN_ONE_IN = 31;

function maskOf(...names: readonly string[]): Int32Array {
  const mask = new Int32Array(MASK_WORDS);
  for (const [bit, name] of fattr4.mask.names)
    if (names.includes(name)) mask[bit >> 5] = (mask[bit >> 5] as number) | (1 << bit);
  return mask;
}

/** Those of the REQUIRED attributes that clients rely on. A server has them whatever it says it supports. */
const REQUIRED = maskOf('type', 'change', 'size', 'fsid', 'supported_attrs', 'lease_time');
/** Servers leave others out file by file, such as a creation time that was never recorded. */
const BASIC = maskOf(
  'fileid',
  'mode',
  'numlinks',
  'owner',
  'owner_group',
  'time_metadata',
  'time_modify',
  'time_access',
  'space_used',
  'filehandle',
);
/** An absent file system has few attributes, and these ask about one (RFC 5661 section 11.3.1). */
const LOCATIONS = maskOf('fs_locations', 'fs_locations_info', 'fs_status');
const ERROR_BIT = 1 << ATTRIBUTE.error;
/** A referral, and an export with another security flavor, are listed with these. */
const BOUNDARIES = nfs4Errors('MOVED', 'WRONGSEC');

export type AttributeGap =
  | { readonly form: 'unrequested' | 'missing'; readonly attributes: readonly string[]; readonly op: string }
  | { readonly form: 'entry-errors'; readonly entries: Names; readonly statuses: Names };

function namesIn(wordOf: (index: number) => number): string[] {
  return [...fattr4.mask.names].flatMap(([bit, name]) => (wordOf(bit >> 5) & (1 << bit) ? name : []));
}

/** Word `index` of the bitmap at `place`. */
function maskWord(transaction: Transaction, place: FieldPlace, index: number): number {
  return index < transaction.wordAt(place, 0) ? transaction.wordAt(place, 4 + index * 4) | 0 : 0;
}

export const attributeRequests: Detector<Breach<AttributeGap>> = (watch, { listings }) => {
  const breaches = new Breaches<AttributeGap>('attribute-fault');
  /** For each server, what all of its file systems that were asked support. */
  const supported: Int32Array[] = [];
  /** Until it has said that: what it has given. */
  const everGiven: Int32Array[] = [];
  const extra = new Int32Array(MASK_WORDS);
  const missing = new Int32Array(MASK_WORDS);
  /** A server that errs here does so every time. */
  const sampler = new Sampler(ALL_COMPARED, THEN_ONE_IN);
  /** The listing in hand. */
  let errors: { readonly entries: Names; readonly statuses: Names } | null = null;
  let isCharged = false;

  /** True if the reply breaks a rule. */
  function compare(seen: Seen, op: string, request: FieldPlace, given: FieldPlace | Int32Array): boolean {
    const { transaction } = seen;
    const known = supported[seen.pair.server.index];
    const shown = everGiven[seen.pair.server.index] ?? new Int32Array(MASK_WORDS);
    everGiven[seen.pair.server.index] = shown;
    let isLocation = false;
    let isAmiss = false;
    for (let index = 0; index < MASK_WORDS; index++) {
      const asked = maskWord(transaction, request, index);
      const present = typeof given === 'number' ? maskWord(transaction, given, index) : (given[index] as number);
      const due = (REQUIRED[index] as number) | ((BASIC[index] as number) & ((known ?? shown)[index] as number));
      shown[index] = (shown[index] as number) | present;
      extra[index] = present & ~asked & (index === 0 ? ~ERROR_BIT : -1);
      missing[index] = asked & due & ~present;
      isLocation ||= (asked & (LOCATIONS[index] as number)) !== 0;
      isAmiss ||= extra[index] !== 0 || missing[index] !== 0;
    }
    if (!isAmiss) return false;
    for (const [form, mask] of [
      ['unrequested', extra],
      ['missing', missing],
    ] as const) {
      const attributes = namesIn((index) => mask[index] as number);
      if (attributes.length > 0 && !(form === 'missing' && isLocation))
        breaches.add(seen, { facts: { form, attributes, op }, rule: ruleOn(op, transaction) });
    }
    return true;
  }

  watch.operation(NFS4, ['GETATTR'], (seen, index) => {
    if (!sampler.takes()) return;
    const { walk, transaction } = seen;
    const request = walk.place(index, GETATTR_REQUEST);
    const result = walk.place(index, GETATTR_RESULT);
    if (request === 0 || result === 0 || transaction.call?.cut !== null || transaction.reply?.cut !== null) return;
    if ((maskWord(transaction, result, 0) & 1) !== 0) {
      const place = walk.place(index, SUPPORTED);
      const known = supported[seen.pair.server.index] ?? new Int32Array(MASK_WORDS).fill(-1);
      supported[seen.pair.server.index] = known.map((word, at) => word & maskWord(transaction, place, at));
    }
    compare(seen, 'GETATTR', request, result);
  });

  listings.onEntry((seen, index, name, attributes) => {
    const error = attributes.word(ATTRIBUTE.error);
    if (error <= 0) {
      if (!isCharged && sampler.takes())
        isCharged = compare(seen, 'READDIR', seen.walk.place(index, READDIR_REQUEST), attributes.mask);
      return;
    }
    const status = statusName(nfsstat4, error);
    if (BOUNDARIES.includes(status)) return;
    errors ??= { entries: new Names(), statuses: new Names() };
    errors.entries.add(entryName(seen, name));
    errors.statuses.add(shortStatus(status));
  });
  // This comes after the listing's entries.
  watch.operation(NFS4, ['READDIR'], (seen) => {
    if (errors) breaches.add(seen, { facts: { form: 'entry-errors', ...errors }, culprit: null });
    errors = null;
    isCharged = false;
  });

  return () => breaches.drafts();
};
