// Opening and closing files, and the stateids that stand for them.
import { array, enumeration, flags, prefixed, struct, uint32, union } from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { attributeBitmap, fattr4 } from './attributes.ts';
import { change_info4, component4, state_owner4, stateid4, verifier4 } from './basics.ts';
import { open_claim_type4, open_delegation_type4, open_delegation4, shareAccess } from './delegations.ts';
import { nfsstat4 } from './status.ts';

const shareDeny = flags(prefixed('OPEN4_SHARE_DENY_', { READ: 0x1, WRITE: 0x2 }), {
  aliases: prefixed('OPEN4_SHARE_DENY_', { NONE: 0, BOTH: 0x3 }),
});

const createhow4 = union(
  { mode: enumeration({ UNCHECKED4: 0, GUARDED4: 1, EXCLUSIVE4: 2, EXCLUSIVE4_1: 3 }) },
  {
    UNCHECKED4: { createattrs: fattr4 },
    GUARDED4: { createattrs: fattr4 },
    EXCLUSIVE4: { createverf: verifier4 },
    EXCLUSIVE4_1: { ch_createboth: struct({ cva_verf: verifier4, cva_attrs: fattr4 }) },
  },
);

const openflag4 = union(
  { opentype: enumeration({ OPEN4_NOCREATE: 0, OPEN4_CREATE: 1 }) },
  { OPEN4_CREATE: { how: createhow4 }, default: null },
);

const open_claim4 = union(
  { claim: open_claim_type4 },
  {
    CLAIM_NULL: { file: component4 },
    CLAIM_PREVIOUS: { delegate_type: open_delegation_type4 },
    CLAIM_DELEGATE_CUR: { delegate_cur_info: struct({ delegate_stateid: stateid4, file: component4 }) },
    CLAIM_DELEGATE_PREV: { file_delegate_prev: component4 },
    CLAIM_FH: null,
    CLAIM_DELEG_CUR_FH: { oc_delegate_stateid: stateid4 },
    CLAIM_DELEG_PREV_FH: null,
  },
);

const resultFlags = flags(
  prefixed('OPEN4_RESULT_', {
    CONFIRM: 0x2,
    LOCKTYPE_POSIX: 0x4,
    PRESERVE_UNLINKED: 0x8,
    NO_OPEN_STATEID: 0x10,
    MAY_NOTIFY_LOCK: 0x20,
  }),
);
const openState = struct({ open_stateid: stateid4 });

export const OPEN_OPERATIONS: readonly Operation[] = [
  operation(4, 'CLOSE', { args: struct({ seqid: uint32, open_stateid: stateid4 }), ok: openState }),
  operation(18, 'OPEN', {
    args: struct({
      seqid: uint32,
      share_access: shareAccess,
      share_deny: shareDeny,
      owner: state_owner4,
      openhow: openflag4,
      claim: open_claim4,
    }),
    ok: struct({
      stateid: stateid4,
      cinfo: change_info4,
      rflags: resultFlags,
      attrset: attributeBitmap,
      delegation: open_delegation4,
    }),
  }),
  operation(20, 'OPEN_CONFIRM', { args: struct({ open_stateid: stateid4, seqid: uint32 }), ok: openState }),
  operation(21, 'OPEN_DOWNGRADE', {
    args: struct({ open_stateid: stateid4, seqid: uint32, share_access: shareAccess, share_deny: shareDeny }),
    ok: openState,
  }),
  operation(45, 'FREE_STATEID', { args: struct({ fsa_stateid: stateid4 }) }),
  operation(55, 'TEST_STATEID', {
    args: struct({ ts_stateids: array(stateid4) }),
    ok: struct({ tsr_status_codes: array(nfsstat4) }),
  }),
];
