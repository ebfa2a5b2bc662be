// The `tag` and `ops` of a sound transaction's JSON.
import { NFS4_CALLBACK } from '../../protocols/nfs4/compound.ts';
import { type Operation, type Program, resultType, statusName } from '../../protocols/operation.ts';
import { argumentsAt, INTEGRITY_PREFIX, resultsAt } from '../../rpc/header.ts';
import { PerShape } from '../../trace/per-shape.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { Message } from '../../transport/message.ts';
import { type EnumType, padded } from '../../xdr/schema.ts';
import type { ByteWriter } from './byte-writer.ts';
import { Literal } from './literal.ts';
import { Passage } from './passage.ts';
import { framedRecipe, writeText } from './value-writer.ts';

const TAG = new Literal(',"tag":');
const NO_TAG = new Literal(',"tag":null');
const NO_OPERATIONS = new Literal(',"ops":[');
const NO_RESULT = new Literal('null}');
const NOT_EXECUTED = -1;
/** Random statuses must not fill the memory. */
const MAX_KNOWN = 2048;

interface Passages {
  readonly op: Operation;
  /** From the opening brace to the key of the result. */
  readonly args: Passage;
  /** With the closing brace. */
  readonly result: Passage;
}

const known = new Map<string, Passages>();

function passagesOf(program: Program, op: Operation, status: number, isFirst: boolean): Passages {
  const key = `${program.name} ${program.version} ${op.code} ${status} ${isFirst}`;
  let passages = known.get(key);
  if (passages === undefined) {
    const name = status === NOT_EXECUTED ? null : statusName(program.statuses as EnumType, status);
    const opening = `${isFirst ? ',"ops":[' : ','}{"op":"${op.name}","status":${JSON.stringify(name)},"args":`;
    const repeats = status === 0 && op.name === 'GETATTR';
    passages = {
      op,
      args: new Passage(framedRecipe(opening, op.args, ',"result":'), repeats),
      result: new Passage(framedRecipe('', resultType(program, op, Math.max(status, 0)), '}'), repeats),
    };
    if (known.size < MAX_KNOWN) known.set(key, passages);
  }
  return passages;
}

const SUCCESSES = new PerShape(({ operations, program }) =>
  operations.map((op, index) => passagesOf(program as Program, op, 0, index === 0)),
);

function afterCounted(message: Message, at: number): number {
  return at + 4 + padded(message.block.view.getInt32(at));
}

/** Leaves the list open. False if the reply has another operation in one's place, which is left to the slow way. */
export function writeOperations(out: ByteWriter, transaction: Transaction, program: Program, call: Message): boolean {
  const { executed, shape, file } = transaction;
  const reply = transaction.reply ?? call;
  const wrapper = transaction.wrapping === 'integrity' ? INTEGRITY_PREFIX : 0;
  const codeSize = program.compound === null ? 0 : 4;
  let args = call.start + argumentsAt(call) + wrapper;
  let results = executed > 0 ? reply.start + resultsAt(reply) + wrapper : 0;
  out.literal(codeSize > 0 ? TAG : NO_TAG);
  if (codeSize > 0) {
    // After the tag come the minor version, a callback's ident, and the count.
    args = writeText(out, call, args) + (program === NFS4_CALLBACK ? 12 : 8);
    if (executed > 0) results = afterCounted(reply, results + 4) + 4;
  }
  const { view } = reply.block;
  const successes = SUCCESSES.of(shape);
  if (successes.length === 0) out.literal(NO_OPERATIONS);
  const ofFile = shape.index + (file === null ? 0 : file.hash);
  for (let index = 0; index < successes.length; index++) {
    let passages = successes[index] as Passages;
    const status = index < executed ? view.getUint32(results + codeSize) : NOT_EXECUTED;
    if (status >= 0 && codeSize > 0 && view.getUint32(results) !== passages.op.code) return false;
    if (status !== 0) passages = passagesOf(program, passages.op, status, index === 0);
    args = passages.args.write(out, call, args + codeSize, codeSize > 0 ? shape.index : ofFile);
    if (status === NOT_EXECUTED) out.literal(NO_RESULT);
    else results = passages.result.write(out, reply, results + codeSize + 4, ofFile);
  }
  return true;
}
