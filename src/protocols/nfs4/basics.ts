// Types that every part of NFSv4 uses. Names are those of RFC 7863.
import {
  array,
  bool,
  type EnumType,
  enumeration,
  fixed,
  int64,
  meaning,
  opaque,
  prefixed,
  struct,
  text,
  uint32,
  uint64,
  type XdrType,
} from '../../xdr/schema.ts';

const NFS4_OPAQUE_LIMIT = 1024;

export const offset4: XdrType = meaning('offset', uint64);
export const length4: XdrType = meaning('length', uint64);
export const count4: XdrType = meaning('count', uint32);
export const mode4: XdrType = meaning('mode', uint32);
export const clientid4: XdrType = meaning('clientid', uint64);
export const sessionid4: XdrType = meaning('session', fixed(16));
export const verifier4: XdrType = fixed(8);
export const deviceid4: XdrType = fixed(16);
export const nfs_fh4: XdrType = meaning('handle', opaque(128));
export const utf8string: XdrType = text();
export const component4: XdrType = meaning('name', text());
/** Its parts name places in a namespace other than the current one, so they are not followed as names. */
export const pathname4: XdrType = array(text());
/** An opaque identifier that clients and servers mostly fill with text. */
export const ownerId: XdrType = meaning('owner', opaque(NFS4_OPAQUE_LIMIT));

export const stateid4: XdrType = meaning('stateid', struct({ seqid: uint32, other: fixed(12) }));
export const state_owner4: XdrType = struct({ clientid: clientid4, owner: ownerId });
export const nfstime4: XdrType = meaning('time', struct({ seconds: int64, nseconds: uint32 }));
/** An nfstime4 that is a length of time and not a date. */
export const duration: XdrType = meaning('duration', nfstime4);
export const fsid4: XdrType = struct({ major: uint64, minor: uint64 });
export const specdata4: XdrType = struct({ specdata1: uint32, specdata2: uint32 });
export const change_info4: XdrType = struct({ atomic: bool, before: uint64, after: uint64 });
export const netaddr4: XdrType = struct({ na_r_netid: text(), na_r_addr: meaning('address', text()) });

export const nfs_ftype4: EnumType = enumeration(
  prefixed('NF4', { REG: 1, DIR: 2, BLK: 3, CHR: 4, LNK: 5, SOCK: 6, FIFO: 7, ATTRDIR: 8, NAMEDATTR: 9 }),
);

export const layouttype4: EnumType = enumeration(
  prefixed('LAYOUT4_', { NFSV4_1_FILES: 1, OSD2_OBJECTS: 2, BLOCK_VOLUME: 3, FLEX_FILES: 4, SCSI: 5 }),
);
/** A layout type that says how to read the opaque body after it. */
export const layoutSelector: EnumType = meaning('selector', layouttype4);

// A few fields name operations, which are themselves defined on top of those fields; see `nameOperations`.
const operationValues: Record<string, number> = {};
const operationNames = new Map<number, string>();
export const nfs_opnum4: EnumType = { kind: 'enum', values: operationValues, names: operationNames };
export const operationBitmap: XdrType = { kind: 'bitmap', names: operationNames };

export function nameOperations(operations: readonly { readonly code: number; readonly name: string }[]): void {
  for (const { code, name } of operations) {
    operationValues[`OP_${name}`] = code;
    operationNames.set(code, `OP_${name}`);
  }
}
