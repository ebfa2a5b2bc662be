// The quick way to a transaction's JSON. record.ts defines the result, and serves whatever is out of the ordinary.

import type { Endpoint } from '../../net/endpoint.ts';
import { argumentsAt, FLAVOR_AT } from '../../rpc/header.ts';
import { auth_flavor, callHeader } from '../../rpc/rpc-types.ts';
import { isoTime } from '../../text/units.ts';
import { PerShape } from '../../trace/per-shape.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Message } from '../../transport/message.ts';
import { rdmaFactsOf } from '../../transport/rdma-details.ts';
import { type NestedType, partsOf, type XdrType } from '../../xdr/schema.ts';
import { transactionRecord } from '../record.ts';
import type { ByteWriter } from './byte-writer.ts';
import { MAX_DIGITS, putHexWord, putNanos } from './digits.ts';
import { Literal } from './literal.ts';
import { writeOperations } from './operations-json.ts';
import { Passage } from './passage.ts';
import { fieldsRecipe, writerOf } from './value-writer.ts';

function keys<Name extends string>(...names: readonly Name[]): Readonly<Record<Name, Literal>> {
  return Object.fromEntries(names.map((name) => [name, new Literal(`,"${name}":`)])) as Record<Name, Literal>;
}

const KEY = keys(
  'path',
  'newPath',
  'principal',
  'status',
  'statusCode',
  'latencyUs',
  'sendUs',
  'receiveUs',
  'retransmissions',
  'duplicateReplies',
  'bytesRead',
  'bytesWritten',
  'bytes',
);
const OPENING = new Literal('{"xid":"0x');
const SUCCEEDED = new Literal(',"newPath":null,"status":"NFS4_OK","statusCode":0,"latencyUs":');
const CALL = new Literal(',"call":{"frame":');
const REPLY = new Literal('},"reply":{"frame":');
const NO_REPLY = new Literal('},"reply":null');
const FLAVOR = new Literal(',"auth":{"flavor":');
const CLOSING = new Literal('],"problems":[]');
const NULL = new Literal('null');
const ZERO_COUNTS = new Literal(
  ',"sendUs":0,"receiveUs":0,"retransmissions":0,"duplicateReplies":0,"bytesRead":0,"bytesWritten":0',
);
const SETTING_SLOTS = 4096;
const CLOSE_OBJECT = 0x7d;

function writeString(out: ByteWriter, key: Literal, value: string | null): void {
  out.literal(key);
  if (value === null) out.literal(NULL);
  else out.jsonString(value);
}

/** Null, and the -1 of an unknown number, are both written as null. */
function writeNumber(out: ByteWriter, key: Literal, value: number | null): void {
  out.literal(key);
  if (value === null || value < 0) out.literal(NULL);
  else out.number(value);
}

function writeMessage(out: ByteWriter, opening: Literal, { frame, size }: Message): void {
  out.literal(opening);
  out.number(frame);
  out.literal(KEY.bytes);
  out.number(size);
}

/** The fields from `client` to `minorVersion`, which seldom change on a connection, and what they were made from. */
interface Setting {
  readonly client: Endpoint;
  readonly server: Endpoint;
  readonly transport: string;
  readonly programName: string;
  readonly versionNumber: number;
  readonly minorVersion: number;
  readonly text: Literal;
}

const settings: (Setting | undefined)[] = new Array(SETTING_SLOTS).fill(undefined);
let lastSecond = { seconds: Number.NaN, text: NULL };

function settingOf(transaction: Transaction): Literal {
  const known = settings[transaction.connectionId % SETTING_SLOTS];
  const isSame =
    known?.client === transaction.client &&
    known.server === transaction.server &&
    known.transport === transaction.transport &&
    known.programName === transaction.programName &&
    known.versionNumber === transaction.versionNumber &&
    known.minorVersion === transaction.minorVersion;
  return isSame ? known.text : newSetting(transaction);
}

function newSetting(transaction: Transaction): Literal {
  const { client, server, transport, programName, versionNumber, minorVersion } = transaction;
  const fields = JSON.stringify({
    client: client.text,
    server: server.text,
    transport,
    program: programName,
    version: versionNumber < 0 ? null : versionNumber,
    minorVersion: minorVersion < 0 ? null : minorVersion,
  });
  const text = new Literal(`Z",${fields.slice(1, -1)}`);
  settings[transaction.connectionId % SETTING_SLOTS] = {
    client,
    server,
    transport,
    programName,
    versionNumber,
    minorVersion,
    text,
  };
  return text;
}

const NAMES = new PerShape(() => ({ procedure: '', op: '', text: NULL }));

function namesOf({ shape, procedure, op }: Transaction): Literal {
  const names = NAMES.of(shape);
  if (names.procedure === procedure && names.op === op) return names.text;
  return Object.assign(names, {
    procedure,
    op,
    text: new Literal(`,${JSON.stringify({ procedure, op }).slice(1, -1)}`),
  }).text;
}

function writeCounts(out: ByteWriter, transaction: Transaction): void {
  const { sendUs, receiveUs, retransmissions, duplicateReplies, bytesRead, bytesWritten } = transaction;
  if (sendUs === 0 && receiveUs === 0 && retransmissions + duplicateReplies + bytesRead + bytesWritten === 0) {
    out.literal(ZERO_COUNTS);
    return;
  }
  writeNumber(out, KEY.sendUs, sendUs);
  writeNumber(out, KEY.receiveUs, receiveUs);
  writeNumber(out, KEY.retransmissions, retransmissions);
  writeNumber(out, KEY.duplicateReplies, duplicateReplies);
  writeNumber(out, KEY.bytesRead, bytesRead);
  writeNumber(out, KEY.bytesWritten, bytesWritten);
}

function writeOutcome(out: ByteWriter, { newPath, status, statusCode, latencyUs }: Transaction): void {
  if (newPath === null && statusCode === 0 && status === 'NFS4_OK') {
    writeNumber(out, SUCCEEDED, latencyUs);
    return;
  }
  writeString(out, KEY.newPath, newPath);
  writeString(out, KEY.status, status);
  writeNumber(out, KEY.statusCode, statusCode);
  writeNumber(out, KEY.latencyUs, latencyUs);
}

function writeSummary(out: ByteWriter, transaction: Transaction, call: Message): void {
  const { seconds, nanos } = call;
  if (seconds !== lastSecond.seconds)
    lastSecond = { seconds, text: new Literal(`","time":"${isoTime({ seconds, nanos }).slice(0, -10)}`) };
  out.literal(OPENING);
  out.length = putHexWord(out.room(MAX_DIGITS), out.length, transaction.key);
  out.literal(lastSecond.text);
  out.length = putNanos(out.room(MAX_DIGITS), out.length, nanos);
  out.literal(settingOf(transaction));
  out.literal(namesOf(transaction));
  writeString(out, KEY.path, transaction.path);
  writeOutcome(out, transaction);
  writeCounts(out, transaction);
  writeMessage(out, CALL, call);
  if (transaction.reply === null) {
    out.literal(NO_REPLY);
  } else {
    writeMessage(out, REPLY, transaction.reply);
    out.byte(CLOSE_OBJECT);
  }
  const { principal } = transaction;
  if (principal !== null) writeString(out, KEY.principal, principal);
}

function part(type: XdrType, name: string): XdrType {
  return partsOf(type).find((field) => field.name === name)?.type as XdrType;
}

const { bodies: credentialBodies } = part(part(callHeader, 'cred'), 'body') as NestedType;
const credentialWriters = new Map(
  [...credentialBodies].map(([flavor, body]) => {
    const opening = `,"auth":{"flavor":"${auth_flavor.names.get(flavor)}"`;
    return [flavor, new Passage(fieldsRecipe(partsOf(body), opening), true)];
  }),
);
const writeFlavor = writerOf(auth_flavor);

function writeCredential(out: ByteWriter, call: Message, connectionId: number): void {
  const length = call.word(FLAVOR_AT + 4);
  const writer = length > 0 ? credentialWriters.get(call.word(FLAVOR_AT)) : undefined;
  if (writer !== undefined) {
    writer.write(out, call, call.start + FLAVOR_AT + 8, connectionId + length);
    return;
  }
  out.literal(FLAVOR);
  writeFlavor(out, call, call.start + FLAVOR_AT);
  out.byte(CLOSE_OBJECT);
}

/** Writes exactly `JSON.stringify(transactionRecord(transaction, withData))`. */
export function writeTransactionJson(out: ByteWriter, transaction: Transaction, withData = false): void {
  const { call, program, damaged, mismatched, procedureNumber, wrapping } = transaction;
  const isOrdinary = !damaged && !mismatched && procedureNumber > 0 && wrapping !== 'context' && !withData;
  const start = out.length;
  const hasStatuses = program?.statusPlace === 'leading' && !transaction.shape.last?.isVoid;
  const hasExtras = transaction.duplicateReplies > 0 || transaction.holders !== null;
  if (isOrdinary && !hasExtras && call !== null && hasStatuses && argumentsAt(call) >= 0) {
    writeSummary(out, transaction, call);
    writeCredential(out, call, transaction.connectionId);
    if (writeOperations(out, transaction, program, call)) {
      out.literal(CLOSING);
      if (call.rdma !== null) out.text(`,"rdma":${JSON.stringify(rdmaFactsOf(transaction))}`);
      out.byte(CLOSE_OBJECT);
      return;
    }
  }
  out.length = start;
  out.text(JSON.stringify(transactionRecord(transaction, withData)));
}
