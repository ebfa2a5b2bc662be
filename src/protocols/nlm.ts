// The lock manager of NFSv2 and v3: version 4 (RFC 1813 appendix II) and versions 1 and 3, whose ranges are 32-bit.
import {
  bool,
  enumeration,
  fixed,
  int32,
  meaning,
  opaque,
  prefixed,
  struct,
  text,
  uint32,
  uint64,
  union,
} from '../xdr/schema.ts';
import { type Operation, operation, type Program, program } from './operation.ts';

const netobj = opaque(1024);
const name = text(1024);
const owner = meaning('owner', netobj);
const fh = meaning('handle', netobj);

const OLD_STATUSES = { GRANTED: 0, DENIED: 1, DENIED_NOLOCKS: 2, BLOCKED: 3, DENIED_GRACE_PERIOD: 4, DEADLCK: 5 };

function nlmProgram(version: number): Program {
  const prefix = version === 4 ? 'NLM4_' : 'LCK_';
  const statuses = enumeration(
    prefixed(prefix, version === 4 ? { ...OLD_STATUSES, ROFS: 6, STALE_FH: 7, FBIG: 8, FAILED: 9 } : OLD_STATUSES),
  );
  const stat = meaning('status', statuses);
  const range =
    version === 4 ? { l_offset: meaning('offset', uint64), l_len: uint64 } : { l_offset: uint32, l_len: uint32 };
  const alock = struct({ caller_name: name, fh, oh: owner, svid: int32, ...range });
  const holder = struct({ exclusive: bool, svid: int32, oh: owner, ...range });

  const testArgs = struct({ cookie: netobj, exclusive: bool, alock });
  const lockArgs = struct({ cookie: netobj, block: bool, exclusive: bool, alock, reclaim: bool, state: int32 });
  const result = struct({ cookie: netobj, stat });
  const testResult = struct({
    cookie: netobj,
    test_stat: union({ stat }, { [`${prefix}DENIED`]: { holder }, default: null }),
  });

  const requests: readonly Operation[] = [
    operation(1, 'TEST', { args: testArgs, ok: testResult }),
    operation(2, 'LOCK', { args: lockArgs, ok: result }),
    operation(3, 'CANCEL', { args: struct({ cookie: netobj, block: bool, exclusive: bool, alock }), ok: result }),
    operation(4, 'UNLOCK', { args: struct({ cookie: netobj, alock }), ok: result }),
    operation(5, 'GRANTED', { args: testArgs, ok: result, fromServer: true }),
  ];
  // Each request also exists as a message, which is answered by a call in the other direction.
  const messages = requests.flatMap(({ code, name: request, args, ok, fromServer }) => [
    operation(code + 5, `${request}_MSG`, { args, fromServer, oneWay: true }),
    operation(code + 10, `${request}_RES`, { args: ok, fromServer: !fromServer, oneWay: true }),
  ]);

  const share = struct({
    caller_name: name,
    fh,
    oh: owner,
    mode: enumeration({ fsm_DN: 0, fsm_DR: 1, fsm_DW: 2, fsm_DRW: 3 }),
    access: enumeration({ fsa_NONE: 0, fsa_R: 1, fsa_W: 2, fsa_RW: 3 }),
  });
  const sharing = {
    args: struct({ cookie: netobj, share, reclaim: bool }),
    ok: struct({ cookie: netobj, stat, sequence: int32 }),
  };

  return program(
    'NLM',
    100021,
    version,
    [
      ...requests,
      ...messages,
      // How Linux's status monitor tells its own lock manager that a peer restarted.
      operation(16, 'SM_NOTIFY', { args: struct({ mon_name: name, state: int32, priv: fixed(16) }) }),
      operation(20, 'SHARE', sharing),
      operation(21, 'UNSHARE', sharing),
      operation(22, 'NM_LOCK', { args: lockArgs, ok: result }),
      operation(23, 'FREE_ALL', { args: struct({ name, state: int32 }) }),
    ],
    { statuses, statusPlace: 'inside', pendingStatus: OLD_STATUSES.BLOCKED },
  );
}

export const NLM_PROGRAMS: readonly Program[] = [1, 3, 4].map(nlmProgram);
