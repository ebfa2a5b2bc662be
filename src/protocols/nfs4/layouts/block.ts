// The block layout, RFC 5663, and its successor the SCSI layout, RFC 8154.
import {
  array,
  enumeration,
  int64,
  opaque,
  prefixed,
  struct,
  uint32,
  uint64,
  union,
  type XdrType,
} from '../../../xdr/schema.ts';
import { deviceid4, length4, offset4 } from '../basics.ts';

const EXTENT_STATES = { READ_WRITE_DATA: 0, READ_DATA: 1, INVALID_DATA: 2, NONE_DATA: 3 };

const pnfs_block_volume4 = union(
  { type: enumeration(prefixed('PNFS_BLOCK_VOLUME_', { SIMPLE: 0, SLICE: 1, CONCAT: 2, STRIPE: 3 })) },
  {
    PNFS_BLOCK_VOLUME_SIMPLE: {
      bv_simple_info: struct({ bsv_ds: array(struct({ bsc_sig_offset: int64, bsc_contents: opaque() }), 16) }),
    },
    PNFS_BLOCK_VOLUME_SLICE: { bv_slice_info: struct({ bsv_start: offset4, bsv_length: length4, bsv_volume: uint32 }) },
    PNFS_BLOCK_VOLUME_CONCAT: { bv_concat_info: struct({ bcv_volumes: array(uint32) }) },
    PNFS_BLOCK_VOLUME_STRIPE: { bv_stripe_info: struct({ bsv_stripe_unit: length4, bsv_volumes: array(uint32) }) },
  },
);

const pnfs_block_extent4 = struct({
  bex_vol_id: deviceid4,
  bex_file_offset: offset4,
  bex_length: length4,
  bex_storage_offset: offset4,
  bex_state: enumeration(prefixed('PNFS_BLOCK_', EXTENT_STATES)),
});

export const pnfs_block_deviceaddr4: XdrType = struct({ bda_volumes: array(pnfs_block_volume4) });
export const pnfs_block_layout4: XdrType = struct({ blo_extents: array(pnfs_block_extent4) });
export const pnfs_block_layoutupdate4: XdrType = struct({ blu_commit_list: array(pnfs_block_extent4) });
export const pnfs_block_layouthint4: XdrType = struct({ blh_maximum_io_time: uint64 });

const pnfs_scsi_base_volume_info4 = struct({
  sbv_code_set: enumeration(prefixed('PS_CODE_SET_', { BINARY: 1, ASCII: 2, UTF8: 3 })),
  sbv_designator_type: enumeration(prefixed('PS_DESIGNATOR_', { T10: 1, EUI64: 2, NAA: 3, NAME: 8 })),
  sbv_designator: opaque(),
  sbv_pr_key: uint64,
});

const pnfs_scsi_volume4 = union(
  { type: enumeration(prefixed('PNFS_SCSI_VOLUME_', { SLICE: 1, CONCAT: 2, STRIPE: 3, BASE: 4 })) },
  {
    PNFS_SCSI_VOLUME_BASE: { sv_simple_info: pnfs_scsi_base_volume_info4 },
    PNFS_SCSI_VOLUME_SLICE: { sv_slice_info: struct({ ssv_start: offset4, ssv_length: length4, ssv_volume: uint32 }) },
    PNFS_SCSI_VOLUME_CONCAT: { sv_concat_info: struct({ scv_volumes: array(uint32) }) },
    PNFS_SCSI_VOLUME_STRIPE: { sv_stripe_info: struct({ ssv_stripe_unit: length4, ssv_volumes: array(uint32) }) },
  },
);

const pnfs_scsi_extent4 = struct({
  se_vol_id: deviceid4,
  se_file_offset: offset4,
  se_length: length4,
  se_storage_offset: offset4,
  se_state: enumeration(prefixed('PNFS_SCSI_', EXTENT_STATES)),
});

export const pnfs_scsi_deviceaddr4: XdrType = struct({ sda_volumes: array(pnfs_scsi_volume4) });
export const pnfs_scsi_layout4: XdrType = struct({ sl_extents: array(pnfs_scsi_extent4) });
export const pnfs_scsi_layoutupdate4: XdrType = struct({
  slu_commit_list: array(struct({ sr_file_offset: offset4, sr_length: length4 })),
});
