// The operations that a server sends to its client.
import { array, bitmap, bool, enumeration, prefixed, struct, uint32, union } from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { attributeBitmap, fattr4 } from './attributes.ts';
import { fsid4, layouttype4, length4, nfs_fh4, offset4, sessionid4, state_owner4, stateid4 } from './basics.ts';
import { open_delegation4 } from './delegations.ts';
import { write_response4 } from './io.ts';
import { deviceNotifications, directoryNotifications } from './notifications.ts';
import { layoutiomode4 } from './pnfs.ts';
import { nfsstat4 } from './status.ts';

const layoutrecall4 = union(
  { lor_recalltype: enumeration(prefixed('LAYOUTRECALL4_', { FILE: 1, FSID: 2, ALL: 3 })) },
  {
    LAYOUTRECALL4_FILE: {
      lor_layout: struct({ lor_fh: nfs_fh4, lor_offset: offset4, lor_length: length4, lor_stateid: stateid4 }),
    },
    LAYOUTRECALL4_FSID: { lor_fsid: fsid4 },
    LAYOUTRECALL4_ALL: null,
  },
);

const recallableTypes = bitmap({
  ...prefixed('RCA4_TYPE_MASK_', {
    RDATA_DLG: 0,
    WDATA_DLG: 1,
    DIR_DLG: 2,
    FILE_LAYOUT: 3,
    BLK_LAYOUT: 4,
    OTHER_LAYOUT_MIN: 12,
    OTHER_LAYOUT_MAX: 15,
  }),
  ...prefixed('PNFS_OSD_RCA4_TYPE_MASK_', { READ: 8, RW: 9 }),
  ...prefixed('PNFS_FF_RCA4_TYPE_MASK_', { READ: 16, RW: 17 }),
});

const recallAny = struct({ craa_objects_to_keep: uint32, craa_type_mask: recallableTypes });

const referring_call_list4 = struct({
  rcl_sessionid: sessionid4,
  rcl_referring_calls: array(struct({ rc_sequenceid: uint32, rc_slotid: uint32 })),
});

const offload_info4 = union(
  { coa_status: nfsstat4 },
  { NFS4_OK: { coa_resok4: write_response4 }, default: { coa_bytes_copied: length4 } },
);

export const CALLBACK_OPERATIONS: readonly Operation[] = [
  operation(3, 'CB_GETATTR', {
    args: struct({ fh: nfs_fh4, attr_request: attributeBitmap }),
    ok: struct({ obj_attributes: fattr4 }),
  }),
  operation(4, 'CB_RECALL', { args: struct({ stateid: stateid4, truncate: bool, fh: nfs_fh4 }) }),
  operation(5, 'CB_LAYOUTRECALL', {
    args: struct({
      clora_type: layouttype4,
      clora_iomode: layoutiomode4,
      clora_changed: bool,
      clora_recall: layoutrecall4,
    }),
  }),
  operation(6, 'CB_NOTIFY', {
    args: struct({ cna_stateid: stateid4, cna_fh: nfs_fh4, cna_changes: array(directoryNotifications) }),
  }),
  operation(7, 'CB_PUSH_DELEG', { args: struct({ cpda_fh: nfs_fh4, cpda_delegation: open_delegation4 }) }),
  operation(8, 'CB_RECALL_ANY', { args: recallAny }),
  operation(9, 'CB_RECALLABLE_OBJ_AVAIL', { args: recallAny }),
  operation(10, 'CB_RECALL_SLOT', { args: struct({ rsa_target_highest_slotid: uint32 }) }),
  operation(11, 'CB_SEQUENCE', {
    args: struct({
      csa_sessionid: sessionid4,
      csa_sequenceid: uint32,
      csa_slotid: uint32,
      csa_highest_slotid: uint32,
      csa_cachethis: bool,
      csa_referring_call_lists: array(referring_call_list4),
    }),
    ok: struct({
      csr_sessionid: sessionid4,
      csr_sequenceid: uint32,
      csr_slotid: uint32,
      csr_highest_slotid: uint32,
      csr_target_highest_slotid: uint32,
    }),
  }),
  operation(12, 'CB_WANTS_CANCELLED', {
    args: struct({ cwca_contended_wants_cancelled: bool, cwca_resourced_wants_cancelled: bool }),
  }),
  operation(13, 'CB_NOTIFY_LOCK', { args: struct({ cnla_fh: nfs_fh4, cnla_lock_owner: state_owner4 }) }),
  operation(14, 'CB_NOTIFY_DEVICEID', { args: struct({ cnda_changes: array(deviceNotifications) }) }),
  operation(15, 'CB_OFFLOAD', {
    args: struct({ coa_fh: nfs_fh4, coa_stateid: stateid4, coa_offload_info: offload_info4 }),
  }),
  operation(10044, 'CB_ILLEGAL'),
];
