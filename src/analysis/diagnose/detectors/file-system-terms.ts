// What a server says of a file system is something that a client can mount and work with.
import { NFS3 } from '../../../protocols/nfs3.ts';
import { fattr4 } from '../../../protocols/nfs4/attributes.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { resultField } from '../../../trace/operation-field.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector } from '../detector.ts';
import { ruleOn } from '../rules.ts';

/** Those of the REQUIRED attributes without which no client mounts. */
const VITAL = ['type', 'change', 'size', 'fsid'];
const SUPPORTED = resultField(NFS4, 'GETATTR', 'obj_attributes.supported_attrs');
const LEASE_TIME = resultField(NFS4, 'GETATTR', 'obj_attributes.lease_time');
/** In the first word of a bitmap: supported_attrs and lease_time. */
const OF_FILE_SYSTEM = 0x401;
const LIMITS3 = ['rtmax', 'wtmax'].map((name) => ({ name, field: resultField(NFS3, 'FSINFO', name) }));

export interface UnusableTerms {
  readonly form: 'required-unlisted' | 'zero-limit';
  readonly attributes: readonly string[];
}

export const fileSystemTerms: Detector<Breach<UnusableTerms>> = (watch) => {
  const breaches = new Breaches<UnusableTerms>('attribute-fault');

  watch.mainOperation(NFS4, ['GETATTR'], (seen, index) => {
    const { walk, transaction } = seen;
    const given = seen.resultWord(index, 4);
    if (given < 0 || (given & OF_FILE_SYSTEM) === 0 || transaction.damaged) return;
    if (walk.word(index, LEASE_TIME) === 0)
      breaches.add(seen, {
        facts: { form: 'zero-limit', attributes: ['lease_time'] },
        rule: ruleOn('required', transaction),
      });
    const place = walk.place(index, SUPPORTED);
    if (place === 0) return;
    const supported = transaction.wordAt(place, 0) > 0 ? transaction.wordAt(place, 4) : 0;
    const attributes = [...fattr4.mask.names].flatMap(([bit, name]) =>
      VITAL.includes(name) && (supported & (1 << bit)) === 0 ? name : [],
    );
    if (attributes.length > 0)
      breaches.add(seen, { facts: { form: 'required-unlisted', attributes }, rule: ruleOn('required', transaction) });
  });

  watch.operation(NFS3, ['FSINFO'], (seen) => {
    const attributes = LIMITS3.flatMap(({ name, field }) => (seen.walk.word(0, field) === 0 ? name : []));
    if (attributes.length > 0)
      breaches.add(seen, { facts: { form: 'zero-limit', attributes }, rule: ruleOn('FSINFO', seen.transaction) });
  });

  return () => breaches.drafts();
};
