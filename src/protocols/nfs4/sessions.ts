// Sessions and their slots, NFSv4.1 and later.
import { auth_flavor, authsys_parms, rpc_gss_svc_t } from '../../rpc/rpc-types.ts';
import {
  array,
  bool,
  enumeration,
  type FlagsType,
  flags,
  opaque,
  prefixed,
  struct,
  uint32,
  union,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { clientid4, count4, sessionid4 } from './basics.ts';
import { callbackProgram } from './clients.ts';

const callbackSecurity = array(
  union(
    { cb_secflavor: auth_flavor },
    {
      AUTH_NONE: null,
      AUTH_SYS: { cbsp_sys_cred: authsys_parms },
      RPCSEC_GSS: {
        cbsp_gss_handles: struct({
          gcbp_service: rpc_gss_svc_t,
          gcbp_handle_from_server: opaque(),
          gcbp_handle_from_client: opaque(),
        }),
      },
    },
  ),
);

const channel_attrs4 = struct({
  ca_headerpadsize: count4,
  ca_maxrequestsize: count4,
  ca_maxresponsesize: count4,
  ca_maxresponsesize_cached: count4,
  ca_maxoperations: uint32,
  ca_maxrequests: uint32,
  ca_rdma_ird: array(uint32, 1),
});

const sessionFlags = flags(prefixed('CREATE_SESSION4_FLAG_', { PERSIST: 0x1, CONN_BACK_CHAN: 0x2, CONN_RDMA: 0x4 }));
const channel_dir_from_client4 = enumeration(
  prefixed('CDFC4_', { FORE: 1, BACK: 2, FORE_OR_BOTH: 3, BACK_OR_BOTH: 7 }),
);
const channel_dir_from_server4 = enumeration(prefixed('CDFS4_', { FORE: 1, BACK: 2, BOTH: 3 }));

export const sequenceStatusFlags: FlagsType = flags(
  prefixed('SEQ4_STATUS_', {
    CB_PATH_DOWN: 0x1,
    CB_GSS_CONTEXTS_EXPIRING: 0x2,
    CB_GSS_CONTEXTS_EXPIRED: 0x4,
    EXPIRED_ALL_STATE_REVOKED: 0x8,
    EXPIRED_SOME_STATE_REVOKED: 0x10,
    ADMIN_STATE_REVOKED: 0x20,
    RECALLABLE_STATE_REVOKED: 0x40,
    LEASE_MOVED: 0x80,
    RESTART_RECLAIM_NEEDED: 0x100,
    CB_PATH_DOWN_SESSION: 0x200,
    BACKCHANNEL_FAULT: 0x400,
    DEVID_CHANGED: 0x800,
    DEVID_DELETED: 0x1000,
  }),
);

/** Byte offsets from the session id in SEQUENCE and CB_SEQUENCE. The last two are in the result only. */
export const SEQUENCE_OFFSETS = {
  sequenceid: 16,
  slotid: 20,
  highestSlotid: 24,
  targetHighestSlotid: 28,
  statusFlags: 32,
} as const;

export const SESSION_OPERATIONS: readonly Operation[] = [
  operation(40, 'BACKCHANNEL_CTL', {
    args: struct({ bca_cb_program: callbackProgram, bca_sec_parms: callbackSecurity }),
  }),
  operation(41, 'BIND_CONN_TO_SESSION', {
    args: struct({ bctsa_sessid: sessionid4, bctsa_dir: channel_dir_from_client4, bctsa_use_conn_in_rdma_mode: bool }),
    ok: struct({ bctsr_sessid: sessionid4, bctsr_dir: channel_dir_from_server4, bctsr_use_conn_in_rdma_mode: bool }),
  }),
  operation(43, 'CREATE_SESSION', {
    args: struct({
      csa_clientid: clientid4,
      csa_sequence: uint32,
      csa_flags: sessionFlags,
      csa_fore_chan_attrs: channel_attrs4,
      csa_back_chan_attrs: channel_attrs4,
      csa_cb_program: callbackProgram,
      csa_sec_parms: callbackSecurity,
    }),
    ok: struct({
      csr_sessionid: sessionid4,
      csr_sequence: uint32,
      csr_flags: sessionFlags,
      csr_fore_chan_attrs: channel_attrs4,
      csr_back_chan_attrs: channel_attrs4,
    }),
  }),
  operation(44, 'DESTROY_SESSION', { args: struct({ dsa_sessionid: sessionid4 }) }),
  operation(53, 'SEQUENCE', {
    args: struct({
      sa_sessionid: sessionid4,
      sa_sequenceid: uint32,
      sa_slotid: uint32,
      sa_highest_slotid: uint32,
      sa_cachethis: bool,
    }),
    ok: struct({
      sr_sessionid: sessionid4,
      sr_sequenceid: uint32,
      sr_slotid: uint32,
      sr_highest_slotid: uint32,
      sr_target_highest_slotid: uint32,
      sr_status_flags: sequenceStatusFlags,
    }),
  }),
];
