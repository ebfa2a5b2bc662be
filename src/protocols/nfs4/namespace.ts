// File handles, names and directories.
import { auth_flavor, rpc_gss_svc_t } from '../../rpc/rpc-types.ts';
import {
  array,
  bool,
  enumeration,
  list,
  opaque,
  prefixed,
  struct,
  text,
  uint32,
  uint64,
  union,
} from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { attributeBitmap, fattr4 } from './attributes.ts';
import { change_info4, component4, count4, nfs_fh4, nfs_ftype4, specdata4, verifier4 } from './basics.ts';

const createtype4 = union(
  { type: nfs_ftype4 },
  {
    NF4LNK: { linkdata: text() },
    NF4BLK: { devdata: specdata4 },
    NF4CHR: { devdata: specdata4 },
    NF4SOCK: null,
    NF4FIFO: null,
    NF4DIR: null,
    default: null,
  },
);

const dirlist4 = struct({ entries: list(struct({ cookie: uint64, name: component4, attrs: fattr4 })), eof: bool });

const securityChoices = array(
  union(
    { flavor: auth_flavor },
    { RPCSEC_GSS: { flavor_info: struct({ oid: opaque(), qop: uint32, service: rpc_gss_svc_t }) }, default: null },
  ),
);

const secinfo_style4 = enumeration(prefixed('SECINFO_STYLE4_', { CURRENT_FH: 0, PARENT: 1 }));
const directoryChange = struct({ cinfo: change_info4 });

export const NAMESPACE_OPERATIONS: readonly Operation[] = [
  operation(6, 'CREATE', {
    args: struct({ objtype: createtype4, objname: component4, createattrs: fattr4 }),
    ok: struct({ cinfo: change_info4, attrset: attributeBitmap }),
  }),
  operation(10, 'GETFH', { ok: struct({ object: nfs_fh4 }) }),
  operation(11, 'LINK', { args: struct({ newname: component4 }), ok: directoryChange }),
  operation(15, 'LOOKUP', { args: struct({ objname: component4 }) }),
  operation(16, 'LOOKUPP'),
  operation(19, 'OPENATTR', { args: struct({ createdir: bool }) }),
  operation(22, 'PUTFH', { args: struct({ object: nfs_fh4 }) }),
  operation(23, 'PUTPUBFH'),
  operation(24, 'PUTROOTFH'),
  operation(26, 'READDIR', {
    args: struct({
      cookie: uint64,
      cookieverf: verifier4,
      dircount: count4,
      maxcount: count4,
      attr_request: attributeBitmap,
    }),
    ok: struct({ cookieverf: verifier4, reply: dirlist4 }),
  }),
  operation(27, 'READLINK', { ok: struct({ link: text() }) }),
  operation(28, 'REMOVE', { args: struct({ target: component4 }), ok: directoryChange }),
  operation(29, 'RENAME', {
    args: struct({ oldname: component4, newname: component4 }),
    ok: struct({ source_cinfo: change_info4, target_cinfo: change_info4 }),
  }),
  operation(31, 'RESTOREFH'),
  operation(32, 'SAVEFH'),
  operation(33, 'SECINFO', { args: struct({ name: component4 }), ok: securityChoices }),
  // The RFC makes the arguments a bare enumeration, so the field's name is ours.
  operation(52, 'SECINFO_NO_NAME', { args: struct({ style: secinfo_style4 }), ok: securityChoices }),
];
