import { array, enumeration, flags, meaning, prefixed, struct, type XdrType } from '../../xdr/schema.ts';
import { utf8string } from './basics.ts';

const acetype4 = enumeration(
  prefixed('ACE4_', {
    ACCESS_ALLOWED_ACE_TYPE: 0,
    ACCESS_DENIED_ACE_TYPE: 1,
    SYSTEM_AUDIT_ACE_TYPE: 2,
    SYSTEM_ALARM_ACE_TYPE: 3,
  }),
);

const aceflag4 = flags(
  prefixed('ACE4_', {
    FILE_INHERIT_ACE: 0x1,
    DIRECTORY_INHERIT_ACE: 0x2,
    NO_PROPAGATE_INHERIT_ACE: 0x4,
    INHERIT_ONLY_ACE: 0x8,
    SUCCESSFUL_ACCESS_ACE_FLAG: 0x10,
    FAILED_ACCESS_ACE_FLAG: 0x20,
    IDENTIFIER_GROUP: 0x40,
    INHERITED_ACE: 0x80,
  }),
);

const acemask4 = flags(
  prefixed('ACE4_', {
    READ_DATA: 0x1,
    WRITE_DATA: 0x2,
    APPEND_DATA: 0x4,
    READ_NAMED_ATTRS: 0x8,
    WRITE_NAMED_ATTRS: 0x10,
    EXECUTE: 0x20,
    DELETE_CHILD: 0x40,
    READ_ATTRIBUTES: 0x80,
    WRITE_ATTRIBUTES: 0x100,
    WRITE_RETENTION: 0x200,
    WRITE_RETENTION_HOLD: 0x400,
    DELETE: 0x10000,
    READ_ACL: 0x20000,
    WRITE_ACL: 0x40000,
    WRITE_OWNER: 0x80000,
    SYNCHRONIZE: 0x100000,
  }),
  {
    aliases: prefixed('ACE4_', {
      LIST_DIRECTORY: 0x1,
      ADD_FILE: 0x2,
      ADD_SUBDIRECTORY: 0x4,
      GENERIC_READ: 0x120081,
      GENERIC_WRITE: 0x160106,
      GENERIC_EXECUTE: 0x1200a0,
    }),
  },
);

export const nfsace4: XdrType = meaning(
  'ace',
  struct({ type: acetype4, flag: aceflag4, access_mask: acemask4, who: utf8string }),
);

export const nfsacl41: XdrType = struct({
  na41_flag: flags(prefixed('ACL4_', { AUTO_INHERIT: 0x1, PROTECTED: 0x2, DEFAULTED: 0x4 })),
  na41_aces: array(nfsace4),
});

export const aclSupport: XdrType = flags(
  prefixed('ACL4_SUPPORT_', { ALLOW_ACL: 0x1, DENY_ACL: 0x2, AUDIT_ACL: 0x4, ALARM_ACL: 0x8 }),
);

// The POSIX draft ACL extension.
export const aclmodel4: XdrType = enumeration(prefixed('ACL_MODEL_', { NFS4: 1, POSIX_DRAFT: 2, NONE: 3 }));
export const aclscope4: XdrType = enumeration(prefixed('ACL_SCOPE_', { FILE_OBJECT: 1, FILE_SYSTEM: 2, SERVER: 3 }));
export const posixace4: XdrType = struct({
  tag: enumeration(prefixed('POSIXACE4_TAG_', { USER_OBJ: 1, USER: 2, GROUP_OBJ: 3, GROUP: 4, MASK: 5, OTHER: 6 })),
  perm: flags(prefixed('POSIXACE4_PERM_', { EXECUTE: 0x1, WRITE: 0x2, READ: 0x4 })),
  who: utf8string,
});
