// Small NFSv3 conversations, and the ways in which a sniffer spoils them.
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { rpcCall, rpcReply, words } from './messages.ts';
import { readAll } from './read.ts';
import { pcapOf, Wire } from './wire.ts';

export const CLIENT = '192.0.2.11:700';
export const SERVER = '192.0.2.1:2049';
/** Ethernet, IPv4 and TCP as wire.ts writes them. */
export const HEADERS = 54;

function opaque(bytes) {
  return Buffer.concat([words(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

/** Each of these is a call and its reply. */
export function getattr(xid, file = 1) {
  return [rpcCall(xid, NFS3, 1, words(4, file)), rpcReply(xid, words(0, 1, ...new Array(20).fill(7)))];
}

export function write(xid, data) {
  const args = Buffer.concat([words(4, 1, 0, 0, data.length, 2), opaque(data)]);
  return [rpcCall(xid, NFS3, 7, args), rpcReply(xid, words(0, 0, 0, data.length, 2, 5, 5))];
}

export function read(xid, data) {
  const results = Buffer.concat([words(0, 0, data.length, 1), opaque(data)]);
  return [rpcCall(xid, NFS3, 6, words(4, 1, 0, 0, data.length)), rpcReply(xid, results)];
}

export function filler(length) {
  return Buffer.alloc(length, 'file data. ');
}

/** A connection with GETATTR, WRITE, READ and GETATTR, xids 1 to 4, each answered after a millisecond. */
export function conversation(options = {}) {
  const wire = new Wire();
  const connection = wire.connect(options);
  for (const pair of [getattr(1), write(2, filler(5000)), read(3, filler(5000)), getattr(4)])
    connection.exchange(...pair);
  return { wire, connection, frames: wire.frames };
}

export const CONVERSATION = ['1 GETATTR 1000', '2 WRITE 1000', '3 READ 1000', '4 GETATTR 1000'];

/** `xid op latency`, then what is unusual. */
export function outline({ xid, op, call, reply, latencyUs, retransmissions, duplicateReplies, damaged }) {
  const outcome = call === null ? 'no-call' : reply === null ? 'no-reply' : String(latencyUs);
  const remarks = [retransmissions && `resent:${retransmissions}`, duplicateReplies && `again:${duplicateReplies}`];
  return [xid, op, outcome, ...remarks.filter(Boolean), ...(damaged ? ['damaged'] : [])].join(' ');
}

/** Reads frames as one file, and adds an outline of each transaction. */
export async function readWire(frames, linkType = 1) {
  const result = await readAll(pcapOf(frames, linkType));
  return { ...result, lines: result.transactions.map(outline) };
}

export function snapped(frames, snapLength) {
  return frames.map(({ micros, bytes }) => ({
    micros,
    bytes: bytes.subarray(0, snapLength),
    wireLength: bytes.length,
  }));
}

export function without(frames, ...dropped) {
  return frames.filter((frame) => !dropped.includes(frame));
}

export function delayed(frames, micros) {
  return frames.map((frame) => ({ ...frame, micros: frame.micros + micros }));
}

export function isToServer({ bytes }) {
  return bytes.readUInt16BE(36) === 2049;
}
