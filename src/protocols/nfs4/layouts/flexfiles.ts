// The flexible files layout, RFC 8435, and the I/O reports that it shares with NFSv4.2.
import { array, bool, flags, prefixed, struct, uint32, uint64, when, type XdrType } from '../../../xdr/schema.ts';
import {
  deviceid4,
  duration,
  length4,
  netaddr4,
  nfs_fh4,
  nfs_opnum4,
  offset4,
  stateid4,
  utf8string,
} from '../basics.ts';
import { nfsstat4 } from '../status.ts';

export const device_error4: XdrType = struct({ de_deviceid: deviceid4, de_status: nfsstat4, de_opnum: nfs_opnum4 });
export const io_info4: XdrType = struct({ ii_count: uint64, ii_bytes: uint64 });

export const ff_device_addr4: XdrType = struct({
  ffda_netaddrs: array(netaddr4),
  ffda_versions: array(
    struct({
      ffdv_version: uint32,
      ffdv_minorversion: uint32,
      ffdv_rsize: uint32,
      ffdv_wsize: uint32,
      ffdv_tightly_coupled: bool,
    }),
  ),
});

const ff_data_server4 = struct({
  ffds_deviceid: deviceid4,
  ffds_efficiency: uint32,
  ffds_stateid: stateid4,
  ffds_fh_vers: array(nfs_fh4),
  ffds_user: utf8string,
  ffds_group: utf8string,
});

export const ff_layout4: XdrType = struct({
  ffl_stripe_unit: length4,
  ffl_mirrors: array(struct({ ffm_data_servers: array(ff_data_server4) })),
  ffl_flags: flags(
    prefixed('FF_FLAGS_', { NO_LAYOUTCOMMIT: 0x1, NO_IO_THRU_MDS: 0x2, NO_READ_IO: 0x4, WRITE_ONE_MIRROR: 0x8 }),
  ),
  ffl_stats_collect_hint: uint32,
});

const ff_io_latency4 = struct({
  ffil_ops_requested: uint64,
  ffil_bytes_requested: uint64,
  ffil_ops_completed: uint64,
  ffil_bytes_completed: uint64,
  ffil_bytes_not_delivered: uint64,
  ffil_total_busy_time: duration,
  ffil_aggregate_completion_time: duration,
});

export const ff_layoutupdate4: XdrType = struct({
  ffl_addr: netaddr4,
  ffl_fhandle: nfs_fh4,
  ffl_read: ff_io_latency4,
  ffl_write: ff_io_latency4,
  ffl_duration: duration,
  ffl_local: bool,
});

const ff_ioerr4 = struct({
  ffie_offset: offset4,
  ffie_length: length4,
  ffie_stateid: stateid4,
  ffie_errors: array(device_error4),
});

const ff_iostats4 = struct({
  ffis_offset: offset4,
  ffis_length: length4,
  ffis_stateid: stateid4,
  ffis_read: io_info4,
  ffis_write: io_info4,
  ffis_deviceid: deviceid4,
  ffis_layoutupdate: ff_layoutupdate4,
});

export const ff_layoutreturn4: XdrType = struct({
  fflr_ioerr_report: array(ff_ioerr4),
  fflr_iostats_report: array(ff_iostats4),
});

export const ff_layouthint4: XdrType = struct({ fflh_mirrors_hint: when('ffmc_valid', { ffmc_mirrors: uint32 }) });
