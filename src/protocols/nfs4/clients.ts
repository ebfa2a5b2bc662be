// How a client introduces itself and keeps its lease.
import {
  array,
  bool,
  enumeration,
  flags,
  meaning,
  opaque,
  prefixed,
  struct,
  uint32,
  uint64,
  union,
  type XdrType,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { clientid4, netaddr4, nfstime4, operationBitmap, ownerId, utf8string, verifier4 } from './basics.ts';

export const callbackProgram: XdrType = meaning('callback-program', uint32);

const exchangeFlags = flags(
  prefixed('EXCHGID4_FLAG_', {
    SUPP_MOVED_REFER: 0x1,
    SUPP_MOVED_MIGR: 0x2,
    SUPP_FENCE_OPS: 0x4,
    BIND_PRINC_STATEID: 0x100,
    USE_NON_PNFS: 0x10000,
    USE_PNFS_MDS: 0x20000,
    USE_PNFS_DS: 0x40000,
    UPD_CONFIRMED_REC_A: 0x40000000,
    CONFIRMED_R: 0x80000000,
  }),
  { aliases: { EXCHGID4_FLAG_MASK_PNFS: 0x70000 } },
);

const state_protect_how4 = enumeration({ SP4_NONE: 0, SP4_MACH_CRED: 1, SP4_SSV: 2 });
const state_protect_ops4 = struct({ spo_must_enforce: operationBitmap, spo_must_allow: operationBitmap });

const ssv_sp_parms4 = struct({
  ssp_ops: state_protect_ops4,
  ssp_hash_algs: array(opaque()),
  ssp_encr_algs: array(opaque()),
  ssp_window: uint32,
  ssp_num_gss_handles: uint32,
});

const ssv_prot_info4 = struct({
  spi_ops: state_protect_ops4,
  spi_hash_alg: uint32,
  spi_encr_alg: uint32,
  spi_ssv_len: uint32,
  spi_window: uint32,
  spi_handles: array(opaque()),
});

const state_protect4_a = union(
  { spa_how: state_protect_how4 },
  { SP4_NONE: null, SP4_MACH_CRED: { spa_mach_ops: state_protect_ops4 }, SP4_SSV: { spa_ssv_parms: ssv_sp_parms4 } },
);

const state_protect4_r = union(
  { spr_how: state_protect_how4 },
  { SP4_NONE: null, SP4_MACH_CRED: { spr_mach_ops: state_protect_ops4 }, SP4_SSV: { spr_ssv_info: ssv_prot_info4 } },
);

const implementation = array(struct({ nii_domain: utf8string, nii_name: utf8string, nii_date: nfstime4 }), 1);
const confirmation = struct({ clientid: clientid4, setclientid_confirm: verifier4 });

export const CLIENT_OPERATIONS: readonly Operation[] = [
  operation(30, 'RENEW', { args: struct({ clientid: clientid4 }) }),
  operation(35, 'SETCLIENTID', {
    args: struct({
      client: struct({ verifier: verifier4, id: ownerId }),
      callback: struct({ cb_program: callbackProgram, cb_location: netaddr4 }),
      callback_ident: uint32,
    }),
    ok: confirmation,
    errors: { NFS4ERR_CLID_INUSE: struct({ client_using: netaddr4 }) },
  }),
  operation(36, 'SETCLIENTID_CONFIRM', { args: confirmation }),
  operation(42, 'EXCHANGE_ID', {
    args: struct({
      eia_clientowner: struct({ co_verifier: verifier4, co_ownerid: ownerId }),
      eia_flags: exchangeFlags,
      eia_state_protect: state_protect4_a,
      eia_client_impl_id: implementation,
    }),
    ok: struct({
      eir_clientid: clientid4,
      eir_sequenceid: uint32,
      eir_flags: exchangeFlags,
      eir_state_protect: state_protect4_r,
      eir_server_owner: struct({ so_minor_id: uint64, so_major_id: ownerId }),
      eir_server_scope: ownerId,
      eir_server_impl_id: implementation,
    }),
  }),
  operation(54, 'SET_SSV', {
    args: struct({ ssa_ssv: opaque(), ssa_digest: opaque() }),
    ok: struct({ ssr_digest: opaque() }),
  }),
  operation(57, 'DESTROY_CLIENTID', { args: struct({ dca_clientid: clientid4 }) }),
  operation(58, 'RECLAIM_COMPLETE', { args: struct({ rca_one_fs: bool }) }),
];
