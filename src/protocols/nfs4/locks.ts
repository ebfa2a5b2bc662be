// Byte-range locks.
import { bool, enumeration, struct, uint32, union } from '../../xdr/schema.ts';
import { type Operation, operation } from '../operation.ts';
import { length4, offset4, state_owner4, stateid4 } from './basics.ts';

const locktype = enumeration({ READ_LT: 1, WRITE_LT: 2, READW_LT: 3, WRITEW_LT: 4 });

const locker4 = union(
  { new_lock_owner: bool },
  {
    TRUE: {
      open_owner: struct({ open_seqid: uint32, open_stateid: stateid4, lock_seqid: uint32, lock_owner: state_owner4 }),
    },
    FALSE: { lock_owner: struct({ lock_stateid: stateid4, lock_seqid: uint32 }) },
  },
);

const errors = {
  NFS4ERR_DENIED: struct({ denied: struct({ offset: offset4, length: length4, locktype, owner: state_owner4 }) }),
};
const lockState = struct({ lock_stateid: stateid4 });

export const LOCK_OPERATIONS: readonly Operation[] = [
  operation(12, 'LOCK', {
    args: struct({ locktype, reclaim: bool, offset: offset4, length: length4, locker: locker4 }),
    ok: lockState,
    errors,
  }),
  operation(13, 'LOCKT', { args: struct({ locktype, offset: offset4, length: length4, owner: state_owner4 }), errors }),
  operation(14, 'LOCKU', {
    args: struct({ locktype, seqid: uint32, lock_stateid: stateid4, offset: offset4, length: length4 }),
    ok: lockState,
  }),
  operation(39, 'RELEASE_LOCKOWNER', { args: struct({ lock_owner: state_owner4 }) }),
];
