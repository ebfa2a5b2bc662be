// The side protocol that carries POSIX ACLs for NFSv3. It has no RFC; the layout is that of Solaris and Linux.
import { array, bool, flags, int32, prefixed, struct, uint32 } from '../xdr/schema.ts';
import { nfs_fh3, nfsstat3, post_op_attr } from './nfs3.ts';
import { operation, type Program, program } from './operation.ts';

const mask = flags(prefixed('NA_', { ACL: 0x1, ACLCNT: 0x2, DFACL: 0x4, DFACLCNT: 0x8 }));

const aclent = struct({
  type: flags(
    prefixed('NA_', {
      USER_OBJ: 0x1,
      USER: 0x2,
      GROUP_OBJ: 0x4,
      GROUP: 0x8,
      CLASS_OBJ: 0x10,
      OTHER_OBJ: 0x20,
      ACL_DEFAULT: 0x1000,
    }),
  ),
  id: uint32,
  perm: flags(prefixed('NA_', { EXEC: 0x1, WRITE: 0x2, READ: 0x4 })),
});

const secattr = struct({ mask, aclcnt: int32, aclent: array(aclent), dfaclcnt: int32, dfaclent: array(aclent) });
const attributes = struct({ attr: post_op_attr });

export const NFSACL3: Program = program(
  'NFSACL',
  100227,
  3,
  [
    operation(1, 'GETACL', {
      args: struct({ fh: nfs_fh3, mask }),
      ok: struct({ attr: post_op_attr, acl: secattr }),
      failure: attributes,
    }),
    operation(2, 'SETACL', { args: struct({ fh: nfs_fh3, acl: secattr }), ok: attributes, failure: attributes }),
    operation(3, 'GETXATTRDIR', {
      args: struct({ fh: nfs_fh3, create: bool }),
      ok: struct({ fh: nfs_fh3, attr: post_op_attr }),
    }),
  ],
  { statuses: nfsstat3 },
);
