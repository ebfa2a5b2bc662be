// NFSv4 and its callback program. Minor versions only add operations, so one table serves them all.
import { type StructType, struct, uint32 } from '../../xdr/schema.ts';
import { operation, type Program, program } from '../operation.ts';
import { ATTRIBUTE_OPERATIONS } from './attributes.ts';
import { nameOperations, utf8string } from './basics.ts';
import { CALLBACK_OPERATIONS } from './callbacks.ts';
import { CLIENT_OPERATIONS } from './clients.ts';
import { DELEGATION_OPERATIONS } from './delegations.ts';
import { IO_OPERATIONS } from './io.ts';
import { LOCK_OPERATIONS } from './locks.ts';
import { NAMESPACE_OPERATIONS } from './namespace.ts';
import { OPEN_OPERATIONS } from './open.ts';
import { PNFS_OPERATIONS } from './pnfs.ts';
import { SESSION_OPERATIONS } from './sessions.ts';
import { nfsstat4 } from './status.ts';
import { XATTR_OPERATIONS } from './xattrs.ts';

export const ILLEGAL = 10044;
/** Operations in one COMPOUND. Servers allow between 8 and a few hundred. */
export const MAX_OPERATIONS = 4096;

const OPERATIONS = [
  ...ATTRIBUTE_OPERATIONS,
  ...CLIENT_OPERATIONS,
  ...DELEGATION_OPERATIONS,
  ...IO_OPERATIONS,
  ...LOCK_OPERATIONS,
  ...NAMESPACE_OPERATIONS,
  ...OPEN_OPERATIONS,
  ...PNFS_OPERATIONS,
  ...SESSION_OPERATIONS,
  ...XATTR_OPERATIONS,
  operation(ILLEGAL, 'ILLEGAL'),
];
nameOperations(OPERATIONS);

export const NFS4: Program = program('NFS', 100003, 4, OPERATIONS, { statuses: nfsstat4, compound: 'COMPOUND' });

/** Clients choose the callback program's number; this is the RFC's, which most of them use. */
export const NFS4_CALLBACK: Program = program('NFS_CB', 0x40000000, 1, CALLBACK_OPERATIONS, {
  statuses: nfsstat4,
  compound: 'CB_COMPOUND',
});

// What stands before the counted list of operations.
const callHeader = struct({ tag: utf8string, minorversion: uint32 });
const callbackHeader = struct({ tag: utf8string, minorversion: uint32, callback_ident: uint32 });
export const compoundReplyHeader: StructType = struct({ status: nfsstat4, tag: utf8string });

export function compoundCallHeader(owner: Program): StructType {
  return owner === NFS4_CALLBACK ? callbackHeader : callHeader;
}
