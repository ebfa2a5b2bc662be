// Reading and writing, sparse files, and copies made by the server.
import {
  array,
  bitmap,
  bool,
  type EnumType,
  enumeration,
  fileData,
  opaque,
  prefixed,
  struct,
  uint32,
  uint64,
  union,
  type XdrType,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { count4, duration, length4, netaddr4, offset4, stateid4, utf8string, verifier4 } from './basics.ts';
import { nfsstat4 } from './status.ts';

const stable_how4: EnumType = enumeration({ UNSTABLE4: 0, DATA_SYNC4: 1, FILE_SYNC4: 2 });
const data_content4 = enumeration({ NFS4_CONTENT_DATA: 0, NFS4_CONTENT_HOLE: 1 });

export const write_response4: XdrType = struct({
  wr_callback_id: array(stateid4, 1),
  wr_count: length4,
  wr_committed: stable_how4,
  wr_writeverf: verifier4,
});

const read_plus_content = union(
  { rpc_content: data_content4 },
  {
    NFS4_CONTENT_DATA: { rpc_data: struct({ d_offset: offset4, d_data: fileData }) },
    NFS4_CONTENT_HOLE: { rpc_hole: struct({ di_offset: offset4, di_length: length4 }) },
    default: null,
  },
);

const app_data_block4 = struct({
  adb_offset: offset4,
  adb_block_size: length4,
  adb_block_count: uint64,
  adb_reloff_blocknum: length4,
  adb_block_num: uint32,
  adb_reloff_pattern: length4,
  adb_pattern: opaque(),
});

const adviceHints = bitmap(
  prefixed('IO_ADVISE4_', {
    NORMAL: 0,
    SEQUENTIAL: 1,
    SEQUENTIAL_BACKWARDS: 2,
    RANDOM: 3,
    WILLNEED: 4,
    WILLNEED_OPPORTUNISTIC: 5,
    DONTNEED: 6,
    NOREUSE: 7,
    READ: 8,
    WRITE: 9,
    INIT_PROXIMITY: 10,
  }),
);

const netloc4 = union(
  { nl_type: enumeration({ NL4_NAME: 1, NL4_URL: 2, NL4_NETADDR: 3 }) },
  { NL4_NAME: { nl_name: utf8string }, NL4_URL: { nl_url: utf8string }, NL4_NETADDR: { nl_addr: netaddr4 } },
);

const cr_requirements = struct({ cr_consecutive: bool, cr_synchronous: bool });

export const IO_OPERATIONS: readonly Operation[] = [
  operation(5, 'COMMIT', { args: struct({ offset: offset4, count: count4 }), ok: struct({ writeverf: verifier4 }) }),
  operation(25, 'READ', {
    args: struct({ stateid: stateid4, offset: offset4, count: count4 }),
    ok: struct({ eof: bool, data: fileData }),
  }),
  operation(38, 'WRITE', {
    args: struct({ stateid: stateid4, offset: offset4, stable: stable_how4, data: fileData }),
    ok: struct({ count: count4, committed: stable_how4, writeverf: verifier4 }),
  }),
  operation(59, 'ALLOCATE', { args: struct({ aa_stateid: stateid4, aa_offset: offset4, aa_length: length4 }) }),
  operation(60, 'COPY', {
    args: struct({
      ca_src_stateid: stateid4,
      ca_dst_stateid: stateid4,
      ca_src_offset: offset4,
      ca_dst_offset: offset4,
      ca_count: length4,
      ca_consecutive: bool,
      ca_synchronous: bool,
      ca_source_server: array(netloc4),
    }),
    ok: struct({ cr_response: write_response4, cr_requirements }),
    errors: { NFS4ERR_OFFLOAD_NO_REQS: struct({ cr_requirements }) },
  }),
  operation(61, 'COPY_NOTIFY', {
    args: struct({ cna_src_stateid: stateid4, cna_destination_server: netloc4 }),
    ok: struct({ cnr_lease_time: duration, cnr_stateid: stateid4, cnr_source_server: array(netloc4) }),
  }),
  operation(62, 'DEALLOCATE', { args: struct({ da_stateid: stateid4, da_offset: offset4, da_length: length4 }) }),
  operation(63, 'IO_ADVISE', {
    args: struct({ iaa_stateid: stateid4, iaa_offset: offset4, iaa_count: length4, iaa_hints: adviceHints }),
    ok: struct({ ior_hints: adviceHints }),
  }),
  operation(66, 'OFFLOAD_CANCEL', { args: struct({ oca_stateid: stateid4 }) }),
  operation(67, 'OFFLOAD_STATUS', {
    args: struct({ osa_stateid: stateid4 }),
    ok: struct({ osr_count: length4, osr_complete: array(nfsstat4, 1) }),
  }),
  operation(68, 'READ_PLUS', {
    args: struct({ rpa_stateid: stateid4, rpa_offset: offset4, rpa_count: count4 }),
    ok: struct({ rpr_eof: bool, rpr_contents: array(read_plus_content) }),
  }),
  operation(69, 'SEEK', {
    args: struct({ sa_stateid: stateid4, sa_offset: offset4, sa_what: data_content4 }),
    ok: struct({ sr_eof: bool, sr_offset: offset4 }),
  }),
  operation(70, 'WRITE_SAME', {
    args: struct({ wsa_stateid: stateid4, wsa_stable: stable_how4, wsa_adb: app_data_block4 }),
    ok: write_response4,
  }),
  operation(71, 'CLONE', {
    args: struct({
      cl_src_stateid: stateid4,
      cl_dst_stateid: stateid4,
      cl_src_offset: offset4,
      cl_dst_offset: offset4,
      cl_count: length4,
    }),
  }),
];
