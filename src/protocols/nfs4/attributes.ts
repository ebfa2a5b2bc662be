// File attributes, and the operations that read, set and compare them.
import {
  array,
  type BitmapType,
  bitmap,
  bool,
  enumeration,
  flags,
  int32,
  meaning,
  opaque,
  type PackedType,
  packed,
  prefixed,
  struct,
  uint32,
  uint64,
  union,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { aclmodel4, aclSupport, aclscope4, nfsace4, nfsacl41, posixace4 } from './acl.ts';
import {
  duration,
  fsid4,
  layoutSelector,
  layouttype4,
  mode4,
  nfs_fh4,
  nfs_ftype4,
  nfstime4,
  pathname4,
  specdata4,
  stateid4,
  utf8string,
} from './basics.ts';
import { hintBody } from './layouts/bodies.ts';
import { nfsstat4 } from './status.ts';

// Two attributes are themselves sets of attributes, so the names are filled in once the table stands.
const attributeNames = new Map<number, string>();
export const attributeBitmap: BitmapType = { kind: 'bitmap', names: attributeNames };

const settime4 = union(
  { set_it: enumeration({ SET_TO_SERVER_TIME4: 0, SET_TO_CLIENT_TIME4: 1 }) },
  { SET_TO_CLIENT_TIME4: { time: nfstime4 }, default: null },
);

const expireType = flags(
  prefixed('FH4_', { NOEXPIRE_WITH_OPEN: 0x1, VOLATILE_ANY: 0x2, VOL_MIGRATION: 0x4, VOL_RENAME: 0x8 }),
  { aliases: { FH4_PERSISTENT: 0 } },
);

const fs_locations4 = struct({
  fs_root: pathname4,
  locations: array(struct({ server: array(utf8string), rootpath: pathname4 })),
});

const fs_locations_info4 = struct({
  fli_flags: flags({ FSLI4IF_VAR_SUB: 0x1 }),
  fli_valid_for: int32,
  fli_fs_root: pathname4,
  fli_items: array(
    struct({
      fli_entries: array(struct({ fls_currency: int32, fls_info: opaque(), fls_server: utf8string })),
      fli_rootpath: pathname4,
    }),
  ),
});

const fs4_status = struct({
  fss_absent: bool,
  fss_type: enumeration(prefixed('STATUS4_', { FIXED: 1, UPDATED: 2, VERSIONED: 3, WRITABLE: 4, REFERRAL: 5 })),
  fss_source: utf8string,
  fss_current: utf8string,
  fss_age: int32,
  fss_version: nfstime4,
});

const threshold_item4 = struct({
  thi_layout_type: layouttype4,
  thi_hintlist: packed('thi_hintset', 'thi_hintlist', {
    read_size: [0, uint64],
    write_size: [1, uint64],
    read_iosize: [2, uint64],
    write_iosize: [3, uint64],
  }),
});

const retention_get4 = struct({ rg_duration: uint64, rg_begin_time: array(nfstime4, 1) });
const retention_set4 = struct({ rs_enable: bool, rs_duration: array(uint64, 1) });

const change_attr_type4 = enumeration(
  prefixed('NFS4_CHANGE_TYPE_IS_', {
    MONOTONIC_INCR: 0,
    VERSION_COUNTER: 1,
    VERSION_COUNTER_NOPNFS: 2,
    TIME_METADATA: 3,
    UNDEFINED: 4,
  }),
);

const open_arguments4 = struct({
  oa_share_access: bitmap(prefixed('OPEN_ARGS_SHARE_ACCESS_', { READ: 1, WRITE: 2, BOTH: 3 })),
  oa_share_deny: bitmap(prefixed('OPEN_ARGS_SHARE_DENY_', { NONE: 0, READ: 1, WRITE: 2, BOTH: 3 })),
  oa_share_access_want: bitmap(
    prefixed('OPEN_ARGS_SHARE_ACCESS_WANT_', {
      ANY_DELEG: 3,
      NO_DELEG: 4,
      CANCEL: 5,
      SIGNAL_DELEG_WHEN_RESRC_AVAIL: 17,
      PUSH_DELEG_WHEN_UNCONTENDED: 18,
      DELEG_TIMESTAMPS: 20,
      OPEN_XOR_DELEGATION: 21,
    }),
  ),
  oa_open_claim: bitmap(
    prefixed('OPEN_ARGS_OPEN_CLAIM_', {
      NULL: 0,
      PREVIOUS: 1,
      DELEGATE_CUR: 2,
      DELEGATE_PREV: 3,
      FH: 4,
      DELEG_CUR_FH: 5,
      DELEG_PREV_FH: 6,
    }),
  ),
  oa_create_mode: bitmap(
    prefixed('OPEN_ARGS_', {
      CREATEMODE_UNCHECKED4: 0,
      CREATE_MODE_GUARDED: 1,
      CREATEMODE_EXCLUSIVE4: 2,
      CREATE_MODE_EXCLUSIVE4_1: 3,
    }),
  ),
});

export const fattr4: PackedType = packed('attrmask', 'attr_vals', {
  supported_attrs: [0, attributeBitmap],
  type: [1, nfs_ftype4],
  fh_expire_type: [2, expireType],
  change: [3, uint64],
  size: [4, uint64],
  link_support: [5, bool],
  symlink_support: [6, bool],
  named_attr: [7, bool],
  fsid: [8, fsid4],
  unique_handles: [9, bool],
  lease_time: [10, uint32],
  rdattr_error: [11, nfsstat4],
  acl: [12, array(nfsace4)],
  aclsupport: [13, aclSupport],
  archive: [14, bool],
  cansettime: [15, bool],
  case_insensitive: [16, bool],
  case_preserving: [17, bool],
  chown_restricted: [18, bool],
  filehandle: [19, nfs_fh4],
  fileid: [20, uint64],
  files_avail: [21, uint64],
  files_free: [22, uint64],
  files_total: [23, uint64],
  fs_locations: [24, fs_locations4],
  hidden: [25, bool],
  homogeneous: [26, bool],
  maxfilesize: [27, uint64],
  maxlink: [28, uint32],
  maxname: [29, uint32],
  maxread: [30, uint64],
  maxwrite: [31, uint64],
  mimetype: [32, utf8string],
  mode: [33, mode4],
  no_trunc: [34, bool],
  numlinks: [35, uint32],
  owner: [36, utf8string],
  owner_group: [37, utf8string],
  quota_avail_hard: [38, uint64],
  quota_avail_soft: [39, uint64],
  quota_used: [40, uint64],
  rawdev: [41, specdata4],
  space_avail: [42, uint64],
  space_free: [43, uint64],
  space_total: [44, uint64],
  space_used: [45, uint64],
  system: [46, bool],
  time_access: [47, nfstime4],
  time_access_set: [48, settime4],
  time_backup: [49, nfstime4],
  time_create: [50, nfstime4],
  time_delta: [51, duration],
  time_metadata: [52, nfstime4],
  time_modify: [53, nfstime4],
  time_modify_set: [54, settime4],
  mounted_on_fileid: [55, uint64],
  // 4.1
  dir_notif_delay: [56, duration],
  dirent_notif_delay: [57, duration],
  dacl: [58, nfsacl41],
  sacl: [59, nfsacl41],
  change_policy: [60, struct({ cp_major: uint64, cp_minor: uint64 })],
  fs_status: [61, fs4_status],
  fs_layout_types: [62, array(layouttype4)],
  layout_hint: [63, struct({ loh_type: layoutSelector, loh_body: hintBody })],
  layout_types: [64, array(layouttype4)],
  layout_blksize: [65, uint32],
  layout_alignment: [66, uint32],
  fs_locations_info: [67, fs_locations_info4],
  mdsthreshold: [68, struct({ mth_hints: array(threshold_item4) })],
  retention_get: [69, retention_get4],
  retention_set: [70, retention_set4],
  retentevt_get: [71, retention_get4],
  retentevt_set: [72, retention_set4],
  retention_hold: [73, uint64],
  mode_set_masked: [74, struct({ mm_value_to_set: mode4, mm_mask_bits: mode4 })],
  suppattr_exclcreat: [75, attributeBitmap],
  fs_charset_cap: [76, flags(prefixed('FSCHARSET_CAP4_', { CONTAINS_NON_UTF8: 0x1, ALLOWS_ONLY_UTF8: 0x2 }))],
  // 4.2
  clone_blksize: [77, uint32],
  space_freed: [78, uint64],
  change_attr_type: [79, change_attr_type4],
  sec_label: [
    80,
    struct({ slai_lfs: struct({ lfs_lfs: uint32, lfs_pi: uint32 }), slai_data: meaning('printable', opaque()) }),
  ],
  // RFC 8275, RFC 8276 and RFC 9754
  mode_umask: [81, struct({ mu_mode: mode4, mu_umask: mode4 })],
  xattr_support: [82, bool],
  offline: [83, bool],
  time_deleg_access: [84, nfstime4],
  time_deleg_modify: [85, nfstime4],
  open_arguments: [86, open_arguments4],
  // The POSIX draft ACL extension
  acl_trueform: [89, aclmodel4],
  acl_trueform_scope: [90, aclscope4],
  posix_default_acl: [91, array(posixace4)],
  posix_access_acl: [92, array(posixace4)],
});

for (const [bit, name] of fattr4.mask.names) attributeNames.set(bit, name);

const accessBits = flags(
  prefixed('ACCESS4_', {
    READ: 0x1,
    LOOKUP: 0x2,
    MODIFY: 0x4,
    EXTEND: 0x8,
    DELETE: 0x10,
    EXECUTE: 0x20,
    XAREAD: 0x40,
    XAWRITE: 0x80,
    XALIST: 0x100,
  }),
);
const attributes = struct({ obj_attributes: fattr4 });
const attributesSet = struct({ attrsset: attributeBitmap });

export const ATTRIBUTE_OPERATIONS: readonly Operation[] = [
  operation(3, 'ACCESS', {
    args: struct({ access: accessBits }),
    ok: struct({ supported: accessBits, access: accessBits }),
  }),
  operation(9, 'GETATTR', { args: struct({ attr_request: attributeBitmap }), ok: attributes }),
  operation(17, 'NVERIFY', { args: attributes }),
  operation(34, 'SETATTR', {
    args: struct({ stateid: stateid4, obj_attributes: fattr4 }),
    ok: attributesSet,
    failure: attributesSet,
  }),
  operation(37, 'VERIFY', { args: attributes }),
];
