// The object layout, RFC 5664.
import {
  array,
  bool,
  enumeration,
  fixed,
  int64,
  opaque,
  prefixed,
  struct,
  text,
  uint32,
  uint64,
  union,
  when,
  type XdrType,
} from '../../../xdr/schema.ts';
import { deviceid4, length4, netaddr4 } from '../basics.ts';

const pnfs_osd_objid4 = struct({ oid_device_id: deviceid4, oid_partition_id: uint64, oid_object_id: uint64 });
const pnfs_osd_raid_algorithm4 = enumeration({
  PNFS_OSD_RAID_0: 1,
  PNFS_OSD_RAID_4: 2,
  PNFS_OSD_RAID_5: 3,
  PNFS_OSD_RAID_PQ: 4,
});

const pnfs_osd_object_cred4 = struct({
  oc_object_id: pnfs_osd_objid4,
  oc_osd_version: enumeration(prefixed('PNFS_OSD_', { MISSING: 0, VERSION_1: 1, VERSION_2: 2 })),
  oc_cap_key_sec: enumeration(prefixed('PNFS_OSD_CAP_KEY_SEC_', { NONE: 0, SSV: 1 })),
  oc_capability_key: opaque(),
  oc_capability: opaque(),
});

export const pnfs_osd_deviceaddr4: XdrType = struct({
  oda_targetid: union(
    { oti_type: enumeration(prefixed('OBJ_TARGET_', { ANON: 1, SCSI_NAME: 2, SCSI_DEVICE_ID: 3 })) },
    {
      OBJ_TARGET_SCSI_NAME: { oti_scsi_name: text() },
      OBJ_TARGET_SCSI_DEVICE_ID: { oti_scsi_device_id: opaque() },
      default: null,
    },
  ),
  oda_targetaddr: when('ota_available', { ota_netaddr: netaddr4 }),
  oda_lun: fixed(8),
  oda_systemid: opaque(),
  oda_root_obj_cred: pnfs_osd_object_cred4,
  oda_osdname: opaque(),
});

export const pnfs_osd_layout4: XdrType = struct({
  olo_map: struct({
    odm_num_comps: uint32,
    odm_stripe_unit: length4,
    odm_group_width: uint32,
    odm_group_depth: uint32,
    odm_mirror_cnt: uint32,
    odm_raid_algorithm: pnfs_osd_raid_algorithm4,
  }),
  olo_comps_index: uint32,
  olo_components: array(pnfs_osd_object_cred4),
});

export const pnfs_osd_layoutupdate4: XdrType = struct({
  olu_delta_space_used: when('dsu_valid', { dsu_delta: int64 }),
  olu_ioerr_flag: bool,
});

const pnfs_osd_ioerr4 = struct({
  oer_component: pnfs_osd_objid4,
  oer_comp_offset: length4,
  oer_comp_length: length4,
  oer_iswrite: bool,
  oer_errno: enumeration(
    prefixed('PNFS_OSD_ERR_', {
      EIO: 1,
      NOT_FOUND: 2,
      NO_SPACE: 3,
      BAD_CRED: 4,
      NO_ACCESS: 5,
      UNREACHABLE: 6,
      RESOURCE: 7,
    }),
  ),
});

export const pnfs_osd_layoutreturn4: XdrType = struct({ olr_ioerr_report: array(pnfs_osd_ioerr4) });

export const pnfs_osd_layouthint4: XdrType = struct({
  olh_max_comps_hint: when('omx_valid', { omx_max_comps: uint32 }),
  olh_stripe_unit_hint: when('osu_valid', { osu_stripe_unit: length4 }),
  olh_group_width_hint: when('ogw_valid', { ogw_group_width: uint32 }),
  olh_group_depth_hint: when('ogd_valid', { ogd_group_depth: uint32 }),
  olh_mirror_cnt_hint: when('omc_valid', { omc_mirror_cnt: uint32 }),
  olh_raid_algorithm_hint: when('ora_valid', { ora_raid_algorithm: pnfs_osd_raid_algorithm4 }),
});
