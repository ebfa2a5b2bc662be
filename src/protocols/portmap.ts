// The port mapper (version 2) and rpcbind (versions 3 and 4), RFC 1833.
import { bool, enumeration, int32, list, meaning, opaque, struct, text, uint32 } from '../xdr/schema.ts';
import { type Operation, operation, type Program, program } from './operation.ts';

const NUMBER = 100000;
const programNumber = meaning('program', uint32);
const answer = struct({ success: bool });

const mapping = struct({
  prog: programNumber,
  vers: uint32,
  prot: enumeration({ IPPROTO_TCP: 6, IPPROTO_UDP: 17 }),
  port: uint32,
});
const forwardedCall = struct({ prog: programNumber, vers: uint32, proc: uint32, args: opaque() });

const PORTMAP2 = program('PORTMAP', NUMBER, 2, [
  operation(1, 'SET', { args: mapping, ok: answer }),
  operation(2, 'UNSET', { args: mapping, ok: answer }),
  operation(3, 'GETPORT', { args: mapping, ok: struct({ port: uint32 }) }),
  operation(4, 'DUMP', { ok: struct({ pmaplist: list(mapping) }) }),
  operation(5, 'CALLIT', { args: forwardedCall, ok: struct({ port: uint32, res: opaque() }) }),
]);

const address = meaning('address', text());
const addressResult = struct({ addr: address });
const rpcb = struct({ r_prog: programNumber, r_vers: uint32, r_netid: text(), r_addr: address, r_owner: text() });
const netbuf = struct({ maxlen: uint32, buf: opaque() });
const forwarding = { args: forwardedCall, ok: struct({ addr: address, results: opaque() }) };

const RPCBIND_PROCEDURES: readonly Operation[] = [
  operation(1, 'SET', { args: rpcb, ok: answer }),
  operation(2, 'UNSET', { args: rpcb, ok: answer }),
  operation(3, 'GETADDR', { args: rpcb, ok: addressResult }),
  operation(4, 'DUMP', { ok: struct({ rpcblist: list(rpcb) }) }),
  operation(6, 'GETTIME', { ok: struct({ time: uint32 }) }),
  operation(7, 'UADDR2TADDR', { args: addressResult, ok: netbuf }),
  operation(8, 'TADDR2UADDR', { args: netbuf, ok: addressResult }),
];

const rpcb_entry = struct({
  r_maddr: address,
  r_nc_netid: text(),
  r_nc_semantics: uint32,
  r_nc_protofmly: text(),
  r_nc_proto: text(),
});

const rpcb_stat = struct({
  info: struct(Object.fromEntries(Array.from({ length: 13 }, (_, procedure) => [`proc${procedure}`, int32]))),
  setinfo: int32,
  unsetinfo: int32,
  addrinfo: list(struct({ prog: programNumber, vers: uint32, success: int32, failure: int32, netid: text() })),
  rmtinfo: list(
    struct({
      prog: programNumber,
      vers: uint32,
      proc: uint32,
      success: int32,
      failure: int32,
      indirect: int32,
      netid: text(),
    }),
  ),
});

export const PORTMAP_PROGRAMS: readonly Program[] = [
  PORTMAP2,
  program('PORTMAP', NUMBER, 3, [...RPCBIND_PROCEDURES, operation(5, 'CALLIT', forwarding)]),
  program('PORTMAP', NUMBER, 4, [
    ...RPCBIND_PROCEDURES,
    operation(5, 'BCAST', forwarding),
    operation(9, 'GETVERSADDR', { args: rpcb, ok: addressResult }),
    operation(10, 'INDIRECT', forwarding),
    operation(11, 'GETADDRLIST', { args: rpcb, ok: struct({ rpcb_entry_list: list(rpcb_entry) }) }),
    operation(12, 'GETSTAT', { ok: struct({ version2: rpcb_stat, version3: rpcb_stat, version4: rpcb_stat }) }),
  ]),
];
