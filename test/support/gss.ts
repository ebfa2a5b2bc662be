// Rewraps the plain messages of messages.ts as RPCSEC_GSS would send them. Checksums and ciphertext are filler.
import { argumentsAt, FLAVOR_AT, resultsAt } from '../../src/rpc/header.ts';
import { callHeader, RPCSEC_GSS } from '../../src/rpc/rpc-types.ts';
import { encode } from '../../src/xdr/encoder.ts';
import { words } from './messages.ts';
import { messageOf } from './transactions.ts';

const SEQUENCE_NUMBER = 77;
const CHECKSUM = Buffer.alloc(28, 0xc5);

const counted = (bytes) => Buffer.concat([words(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
const checked = (body) => Buffer.concat([counted(Buffer.concat([words(SEQUENCE_NUMBER), body])), counted(CHECKSUM)]);
const sealed = (body) => counted(Buffer.alloc(body.length + 61, 0x9d));

export function gssCredential(service, gss_proc = 'RPCSEC_GSS_DATA') {
  const body = {
    version: 1,
    gss_proc,
    seq_num: SEQUENCE_NUMBER,
    service: `RPC_GSS_SVC_${service}`,
    handle: '0a0b0c0d',
  };
  return { flavor: 'RPCSEC_GSS', body };
}

function wrappedCall(call, service, wrap) {
  const verf = { flavor: 'RPCSEC_GSS', body: CHECKSUM.toString('hex') };
  const auth = encode(callHeader, { cred: gssCredential(service), verf }).subarray(FLAVOR_AT);
  return Buffer.concat([call.subarray(0, FLAVOR_AT), auth, wrap(call.subarray(argumentsAt(messageOf(call))))]);
}

function wrappedReply(reply, wrap) {
  const at = resultsAt(messageOf(reply));
  const verified = words(RPCSEC_GSS);
  return Buffer.concat([reply.subarray(0, 12), verified, counted(CHECKSUM), words(0), wrap(reply.subarray(at))]);
}

export const krb5Reply = (reply) => wrappedReply(reply, (body) => body);
export const integrityCall = (call) => wrappedCall(call, 'INTEGRITY', checked);
export const integrityReply = (reply) => wrappedReply(reply, checked);
export const privacyCall = (call) => wrappedCall(call, 'PRIVACY', sealed);
export const privacyReply = (reply) => wrappedReply(reply, sealed);
