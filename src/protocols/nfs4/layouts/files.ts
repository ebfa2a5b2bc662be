// The files layout, RFC 5661 section 13.
import { array, flags, meaning, prefixed, struct, uint32, type XdrType } from '../../../xdr/schema.ts';
import { deviceid4, netaddr4, nfs_fh4, offset4 } from '../basics.ts';

/** The low six bits are flags and the rest is the stripe unit, so it is shown as a number. */
const nfl_util4 = meaning('stripe', uint32);

export const nfsv4_1_file_layouthint4: XdrType = struct({
  nflh_care: flags({
    ...prefixed('NFLH4_CARE_', { DENSE: 0x1, COMMIT_THRU_MDS: 0x2, STRIPE_UNIT_SIZE: 0x40, STRIPE_COUNT: 0x80 }),
    NFL42_CARE_IO_ADVISE_THRU_MDS: 0x4,
  }),
  nflh_util: nfl_util4,
  nflh_stripe_count: uint32,
});

export const nfsv4_1_file_layout_ds_addr4: XdrType = struct({
  nflda_stripe_indices: array(uint32),
  nflda_multipath_ds_list: array(array(netaddr4)),
});

export const nfsv4_1_file_layout4: XdrType = struct({
  nfl_deviceid: deviceid4,
  nfl_util: nfl_util4,
  nfl_first_stripe_index: uint32,
  nfl_pattern_offset: offset4,
  nfl_fh_list: array(nfs_fh4),
});
