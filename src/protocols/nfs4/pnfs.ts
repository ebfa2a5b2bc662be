// The pNFS operations. What each layout type puts into their bodies is in layouts/.
import {
  array,
  bool,
  type EnumType,
  enumeration,
  nested,
  prefixed,
  struct,
  uint32,
  uint64,
  union,
  when,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { fattr4 } from './attributes.ts';
import {
  count4,
  deviceid4,
  layoutSelector,
  layouttype4,
  length4,
  nfs_fh4,
  nfstime4,
  offset4,
  stateid4,
  verifier4,
} from './basics.ts';
import { deviceAddressBody, layoutBody, returnBody, updateBody } from './layouts/bodies.ts';
import { device_error4, io_info4 } from './layouts/flexfiles.ts';
import { deviceNotifications } from './notifications.ts';

export const layoutiomode4: EnumType = enumeration(prefixed('LAYOUTIOMODE4_', { READ: 1, RW: 2, ANY: 3 }));

const layout4 = struct({
  lo_offset: offset4,
  lo_length: length4,
  lo_iomode: layoutiomode4,
  lo_content: struct({ loc_type: layoutSelector, loc_body: layoutBody }),
});
const layoutupdate4 = struct({ lou_type: layoutSelector, lou_body: updateBody });

const layoutreturn4 = union(
  { lr_returntype: enumeration(prefixed('LAYOUTRETURN4_', { FILE: 1, FSID: 2, ALL: 3 })) },
  {
    LAYOUTRETURN4_FILE: {
      lr_layout: struct({ lrf_offset: offset4, lrf_length: length4, lrf_stateid: stateid4, lrf_body: returnBody }),
    },
    default: null,
  },
);

// RFC 9766. It holds attributes, which in turn hold layout hints, so it cannot live with the other flexfiles types.
const ff_data_server_wcc4 = struct({
  ffdsw_deviceid: deviceid4,
  ffdsw_stateid: stateid4,
  ffdsw_fh_vers: array(nfs_fh4),
  ffdsw_attributes: fattr4,
});
const ff_layout_wcc4 = struct({ fflw_mirrors: array(struct({ ffmw_data_servers: array(ff_data_server_wcc4) })) });

export const PNFS_OPERATIONS: readonly Operation[] = [
  operation(47, 'GETDEVICEINFO', {
    args: struct({
      gdia_device_id: deviceid4,
      gdia_layout_type: layouttype4,
      gdia_maxcount: count4,
      gdia_notify_types: deviceNotifications.mask,
    }),
    ok: struct({
      gdir_device_addr: struct({ da_layout_type: layoutSelector, da_addr_body: deviceAddressBody }),
      gdir_notification: deviceNotifications.mask,
    }),
    errors: { NFS4ERR_TOOSMALL: struct({ gdir_mincount: count4 }) },
  }),
  operation(48, 'GETDEVICELIST', {
    args: struct({
      gdla_layout_type: layouttype4,
      gdla_maxdevices: uint32,
      gdla_cookie: uint64,
      gdla_cookieverf: verifier4,
    }),
    ok: struct({
      gdlr_cookie: uint64,
      gdlr_cookieverf: verifier4,
      gdlr_deviceid_list: array(deviceid4),
      gdlr_eof: bool,
    }),
  }),
  operation(49, 'LAYOUTCOMMIT', {
    args: struct({
      loca_offset: offset4,
      loca_length: length4,
      loca_reclaim: bool,
      loca_stateid: stateid4,
      loca_last_write_offset: when('no_newoffset', { no_offset: offset4 }),
      loca_time_modify: when('nt_timechanged', { nt_time: nfstime4 }),
      loca_layoutupdate: layoutupdate4,
    }),
    ok: struct({ locr_newsize: when('ns_sizechanged', { ns_size: length4 }) }),
  }),
  operation(50, 'LAYOUTGET', {
    args: struct({
      loga_signal_layout_avail: bool,
      loga_layout_type: layouttype4,
      loga_iomode: layoutiomode4,
      loga_offset: offset4,
      loga_length: length4,
      loga_minlength: length4,
      loga_stateid: stateid4,
      loga_maxcount: count4,
    }),
    ok: struct({ logr_return_on_close: bool, logr_stateid: stateid4, logr_layout: array(layout4) }),
    errors: { NFS4ERR_LAYOUTTRYLATER: struct({ logr_will_signal_layout_avail: bool }) },
  }),
  operation(51, 'LAYOUTRETURN', {
    args: struct({
      lora_reclaim: bool,
      lora_layout_type: layoutSelector,
      lora_iomode: layoutiomode4,
      lora_layoutreturn: layoutreturn4,
    }),
    ok: struct({ lorr_stateid: when('lrs_present', { lrs_stateid: stateid4 }) }),
  }),
  operation(64, 'LAYOUTERROR', {
    args: struct({ lea_offset: offset4, lea_length: length4, lea_stateid: stateid4, lea_errors: array(device_error4) }),
  }),
  operation(65, 'LAYOUTSTATS', {
    args: struct({
      lsa_offset: offset4,
      lsa_length: length4,
      lsa_stateid: stateid4,
      lsa_read: io_info4,
      lsa_write: io_info4,
      lsa_deviceid: deviceid4,
      lsa_layoutupdate: layoutupdate4,
    }),
  }),
  operation(77, 'LAYOUT_WCC', {
    args: struct({
      lowa_stateid: stateid4,
      lowa_type: layoutSelector,
      lowa_body: nested(layouttype4, { LAYOUT4_FLEX_FILES: ff_layout_wcc4 }),
    }),
  }),
];
