// Captures that press on the limits. They are written straight to a file, since some have millions of frames.
import { closeSync, openSync, writeSync } from 'node:fs';
import { NFS4 } from '../../src/protocols/nfs4/compound.ts';
import { piecesOf } from './containers.ts';
import { compoundCall, compoundReply, record, rpcCall, words } from './messages.ts';
import { filler, getattr, write } from './traffic.ts';
import { pcapOf, Wire } from './wire.ts';

const FILE_HEADER = 24;

function withXid(message, xid) {
  const copy = record(message);
  copy.writeUInt32BE(xid, 4);
  return copy;
}

function inFragments(message, size) {
  return Buffer.concat(
    piecesOf(message, size).flatMap((piece, at, all) => [
      words(piece.length | (at === all.length - 1 ? 1 << 31 : 0)),
      piece,
    ]),
  );
}

const [CALL, REPLY] = getattr(0);

function* connections(wire, count, { sameXid = false, closes = true, answers = true }) {
  for (let index = 0; index < count; index++) {
    const connection = wire.connect({ client: `10.0.0.${index >> 15}:${1024 + (index & 32767)}` });
    connection.client.write(withXid(CALL, sameXid ? 1 : index));
    if (answers) connection.server.write(withXid(REPLY, sameXid ? 1 : index));
    if (closes) connection.close();
    yield;
  }
}

function* unanswered(wire, count, { sameXid = false, fragmented = false }) {
  const { client, server } = wire.connect();
  for (let index = 0; index < count; index++) {
    const call = withXid(CALL, sameXid ? 1 : index);
    call.writeUInt32BE(index, call.length - 4);
    client.write(fragmented ? inFragments(call.subarray(4), 16) : call);
    if (index % 16 === 0) server.segment();
    yield;
  }
}

function* oneExchange(wire, [call, reply], fragmentSize) {
  const { client, server } = wire.connect();
  client.write(inFragments(call, fragmentSize));
  server.write(inFragments(reply, fragmentSize));
  yield;
}

function directory(count) {
  const entries = Array.from({ length: count }, (_, index) => ({ cookie: String(index), name: `file-${index}` }));
  const ops = [{ op: 'PUTROOTFH' }, { op: 'READDIR', result: { reply: { entries, eof: true } } }];
  return [compoundCall(1, ops), compoundReply(1, ops)];
}

/** Each writes to a Wire, and yields whenever its frames may be saved. */
const TRIALS = {
  'short connections': (wire, count) => connections(wire, count, {}),
  'short connections with one xid': (wire, count) => connections(wire, count, { sameXid: true }),
  'connections left open': (wire, count) => connections(wire, count, { closes: false }),
  'connections left open and unanswered': (wire, count) => connections(wire, count, { closes: false, answers: false }),
  'unanswered calls': (wire, count) => unanswered(wire, count, {}),
  'unanswered calls with one xid': (wire, count) => unanswered(wire, count, { sameXid: true }),
  'unanswered calls in fragments': (wire, count) => unanswered(wire, count, { fragmented: true }),
  'fragments of one record': (wire, count) => oneExchange(wire, write(1, filler(count * 8)), 8),
  'entries of one READDIR': (wire, count) => oneExchange(wire, directory(count), 2 ** 30),
  'entries of one READDIR in fragments': (wire, count) => oneExchange(wire, directory(count), 32),
  'words of one record': (wire, count) =>
    oneExchange(wire, [rpcCall(1, NFS4, 1, Buffer.alloc(count * 4)), getattr(1)[1]], 2 ** 30),
};

export function writeTrial(name, count, path) {
  const wire = new Wire();
  const file = openSync(path, 'w');
  const save = () => writeSync(file, pcapOf(wire.frames.splice(0)).subarray(FILE_HEADER));
  writeSync(file, pcapOf([]));
  for (const _ of TRIALS[name](wire, count)) if (wire.wait(0.01).frames.length > 1000) save();
  save();
  closeSync(file);
}
