// File and directory delegations.
import {
  bool,
  type EnumType,
  enumeration,
  flags,
  prefixed,
  struct,
  uint32,
  uint64,
  union,
  type XdrType,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { nfsace4 } from './acl.ts';
import { attributeBitmap } from './attributes.ts';
import { clientid4, duration, stateid4, verifier4 } from './basics.ts';
import { directoryNotifications } from './notifications.ts';

/** The access wanted, and the client's wishes about a delegation. */
export const shareAccess: XdrType = flags(
  prefixed('OPEN4_SHARE_ACCESS_', {
    READ: 0x1,
    WRITE: 0x2,
    WANT_SIGNAL_DELEG_WHEN_RESRC_AVAIL: 0x10000,
    WANT_PUSH_DELEG_WHEN_UNCONTENDED: 0x20000,
    WANT_DELEG_TIMESTAMPS: 0x100000,
    WANT_OPEN_XOR_DELEGATION: 0x200000,
  }),
  {
    aliases: prefixed('OPEN4_SHARE_ACCESS_', { BOTH: 0x3, WANT_NO_PREFERENCE: 0, WANT_DELEG_MASK: 0xff00 }),
    numbers: {
      mask: 0xff00,
      values: prefixed('OPEN4_SHARE_ACCESS_WANT_', {
        READ_DELEG: 0x100,
        WRITE_DELEG: 0x200,
        ANY_DELEG: 0x300,
        NO_DELEG: 0x400,
        CANCEL: 0x500,
      }),
    },
  },
);

export const open_delegation_type4: EnumType = enumeration(
  prefixed('OPEN_DELEGATE_', { NONE: 0, READ: 1, WRITE: 2, NONE_EXT: 3, READ_ATTRS_DELEG: 4, WRITE_ATTRS_DELEG: 5 }),
);

export const open_claim_type4: EnumType = enumeration(
  prefixed('CLAIM_', {
    NULL: 0,
    PREVIOUS: 1,
    DELEGATE_CUR: 2,
    DELEGATE_PREV: 3,
    FH: 4,
    DELEG_CUR_FH: 5,
    DELEG_PREV_FH: 6,
  }),
);

const nfs_space_limit4 = union(
  { limitby: enumeration({ NFS_LIMIT_SIZE: 1, NFS_LIMIT_BLOCKS: 2 }) },
  {
    NFS_LIMIT_SIZE: { filesize: uint64 },
    NFS_LIMIT_BLOCKS: { mod_blocks: struct({ num_blocks: uint32, bytes_per_block: uint32 }) },
  },
);

const read = struct({ stateid: stateid4, recall: bool, permissions: nfsace4 });
const write = struct({ stateid: stateid4, recall: bool, space_limit: nfs_space_limit4, permissions: nfsace4 });

const why_no_delegation4 = enumeration(
  prefixed('WND4_', {
    NOT_WANTED: 0,
    CONTENTION: 1,
    RESOURCE: 2,
    NOT_SUPP_FTYPE: 3,
    WRITE_DELEG_NOT_SUPP_FTYPE: 4,
    NOT_SUPP_UPGRADE: 5,
    NOT_SUPP_DOWNGRADE: 6,
    CANCELLED: 7,
    IS_DIR: 8,
  }),
);

const od_whynone = union(
  { ond_why: why_no_delegation4 },
  {
    WND4_CONTENTION: { ond_server_will_push_deleg: bool },
    WND4_RESOURCE: { ond_server_will_signal_avail: bool },
    default: null,
  },
);

export const open_delegation4: XdrType = union(
  { delegation_type: open_delegation_type4 },
  {
    OPEN_DELEGATE_NONE: null,
    OPEN_DELEGATE_READ: { read },
    OPEN_DELEGATE_WRITE: { write },
    OPEN_DELEGATE_NONE_EXT: { od_whynone },
    OPEN_DELEGATE_READ_ATTRS_DELEG: { read },
    OPEN_DELEGATE_WRITE_ATTRS_DELEG: { write },
  },
);

const deleg_claim4 = union(
  { dc_claim: open_claim_type4 },
  { CLAIM_FH: null, CLAIM_DELEG_PREV_FH: null, CLAIM_PREVIOUS: { dc_delegate_type: open_delegation_type4 } },
);

const gddr_res_non_fatal4 = union(
  { gddrnf_status: enumeration({ GDD4_OK: 0, GDD4_UNAVAIL: 1 }) },
  {
    GDD4_OK: {
      gddrnf_resok4: struct({
        gddr_cookieverf: verifier4,
        gddr_stateid: stateid4,
        gddr_notification: directoryNotifications.mask,
        gddr_child_attributes: attributeBitmap,
        gddr_dir_attributes: attributeBitmap,
      }),
    },
    GDD4_UNAVAIL: { gddrnf_will_signal_deleg_avail: bool },
  },
);

export const DELEGATION_OPERATIONS: readonly Operation[] = [
  operation(7, 'DELEGPURGE', { args: struct({ clientid: clientid4 }) }),
  operation(8, 'DELEGRETURN', { args: struct({ deleg_stateid: stateid4 }) }),
  operation(46, 'GET_DIR_DELEGATION', {
    args: struct({
      gdda_signal_deleg_avail: bool,
      gdda_notification_types: directoryNotifications.mask,
      gdda_child_attr_delay: duration,
      gdda_dir_attr_delay: duration,
      gdda_child_attributes: attributeBitmap,
      gdda_dir_attributes: attributeBitmap,
    }),
    ok: struct({ gddr_res_non_fatal4 }),
  }),
  operation(56, 'WANT_DELEGATION', {
    args: struct({ wda_want: shareAccess, wda_claim: deleg_claim4 }),
    ok: open_delegation4,
  }),
];
