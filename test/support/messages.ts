// RPC messages built with the schema's encoder. Values are in their JSON form; what is left out is zero or empty.
import { compoundCallHeader, compoundReplyHeader, NFS4 } from '../../src/protocols/nfs4/compound.ts';
import { leadsWithStatus, resultType } from '../../src/protocols/operation.ts';
import { callHeader, replyHeader } from '../../src/rpc/rpc-types.ts';
import { operationNamed } from '../../src/trace/operation-field.ts';
import { encode } from '../../src/xdr/encoder.ts';

export function words(...values) {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value >>> 0, index * 4);
  return bytes;
}

function statusCode(program, status = 0) {
  const code = typeof status === 'number' ? status : program.statuses.values[status];
  if (code === undefined) throw new Error(`${program.name} has no status ${status}`);
  return code;
}

export function authSys(fields = {}) {
  return { flavor: 'AUTH_SYS', body: { machinename: 'client', ...fields } };
}

export function rpcCall(xid, program, proc, body = Buffer.alloc(0), cred = authSys()) {
  const header = { xid, mtype: 'CALL', rpcvers: 2, prog: program.number, vers: program.version, proc, cred };
  return Buffer.concat([encode(callHeader, header), body]);
}

/** `rbody` can make it a refusal: `{ stat: 'MSG_DENIED', rreply: { stat: 'AUTH_ERROR', auth_stat: 'AUTH_TOOWEAK' } }`. */
export function rpcReply(xid, body = Buffer.alloc(0), rbody = {}) {
  return Buffer.concat([encode(replyHeader, { xid, mtype: 'REPLY', rbody }), body]);
}

/** Each of `ops` is `{ op, args, status, result }`, as in the JSON, so one list serves for the call and the reply. */
export function compoundCall(xid, ops, { program = NFS4, minorversion = 1, tag = '', cred } = {}) {
  const parts = ops.flatMap(({ op, args }) => [
    words(operationNamed(program, op).code),
    encode(operationNamed(program, op).args, args),
  ]);
  const body = Buffer.concat([encode(compoundCallHeader(program), { tag, minorversion }), words(ops.length), ...parts]);
  return rpcCall(xid, program, 1, body, cred);
}

/** Like a server, it stops after the first operation that fails. */
export function compoundReply(xid, ops, { program = NFS4, tag = '' } = {}) {
  const failed = ops.findIndex(({ status }) => statusCode(program, status) !== 0);
  const reached = failed < 0 ? ops : ops.slice(0, failed + 1);
  const parts = reached.flatMap((each) => [words(operationNamed(program, each.op).code), resultBytes(program, each)]);
  const header = encode(compoundReplyHeader, { status: statusCode(program, reached.at(-1)?.status), tag });
  return rpcReply(xid, Buffer.concat([header, words(reached.length), ...parts]));
}

function resultBytes(program, { op, status, result }) {
  const code = statusCode(program, status);
  const body = encode(resultType(program, operationNamed(program, op), code), result);
  return leadsWithStatus(program, operationNamed(program, op)) ? Buffer.concat([words(code), body]) : body;
}

export function procedureCall(xid, program, { op, args }, cred) {
  const procedure = operationNamed(program, op);
  return rpcCall(xid, program, procedure.code, encode(procedure.args, args), cred);
}

export function procedureReply(xid, program, each) {
  return rpcReply(xid, resultBytes(program, each));
}

/** A message with its record mark. */
export function record(message) {
  return Buffer.concat([words(0x80000000 | message.length), message]);
}
