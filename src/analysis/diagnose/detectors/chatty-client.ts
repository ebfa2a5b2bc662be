import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { argumentsAt, integrityBodyEnd, resultsAt } from '../../../rpc/header.ts';
import type { Detector, Draft } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import { hashOf, SEQUENCE_ARGS_BYTES, SEQUENCE_RESULT_BYTES } from '../message-digest.ts';
import { PerPair } from '../model/hosts.ts';
import { requestOf } from '../names.ts';
import type { Seen } from '../seen.ts';

const QUESTIONS = ['GETATTR', 'ACCESS', 'LOOKUP'];
/** The shortest time for which clients cache attributes by default (acregmin). */
export const CACHE_SECONDS = 3;
const NOENT = 2;
const MIN_REPEATS = 100;
const MIN_SHARE = 0.25;
/** Recent questions of all clients, each in the place that its hash gives. One that is overwritten goes uncounted. */
const TABLE_SIZE = 1 << 16;
/** The columns of a place lie together, so that a look-up waits for the memory only once. */
const QUESTION = 0;
const ANSWER = 1;
const ANSWERED_AT = 2;
const REPEATS = 3;
const ROW = 4;

export interface Repetition {
  /** How often each operation got an answer that the client had already. */
  readonly repeats: readonly { readonly op: string; readonly count: number }[];
  readonly seconds: number;
  readonly favourite: string;
  /** All the client's calls to that server. */
  readonly calls: number;
}

class Chatter {
  readonly evidence = new Evidence();
  readonly counts = QUESTIONS.map(() => 0);
  seconds = 0;
  mostRepeats = 0;
  favourite = '';
}

export const chattyClient: Detector<Repetition> = (watch) => {
  const table = new Float64Array(TABLE_SIZE * ROW);
  const byPair = new PerPair(() => new Chatter());

  function note(seen: Seen): void {
    const { transaction, pair } = seen;
    const { call, reply, sequencePlace, sequenceResultPlace } = transaction;
    if (call === null || reply === null || transaction.damaged) return;
    if (transaction.failed && transaction.statusCode !== NOENT) return;
    const isWrapped = transaction.wrapping === 'integrity';
    const callEnd = isWrapped ? integrityBodyEnd(call, argumentsAt(call)) : call.end;
    const replyEnd = isWrapped ? integrityBodyEnd(reply, resultsAt(reply)) : reply.end;
    const asked = sequencePlace > 0 ? sequencePlace + SEQUENCE_ARGS_BYTES : seen.walk.argumentsAt(0);
    const told = sequenceResultPlace < 0 ? SEQUENCE_RESULT_BYTES - sequenceResultPlace : seen.walk.resultAt(0);
    // Each user has rights of its own to ask about.
    const asker =
      Math.imul(pair.index + 1, 0x85ebca6b) ^ Math.imul(transaction.uid ?? 0, 0xc2b2ae35) ^ transaction.procedureNumber;
    const question = hashOf(call, asked, callEnd, asker);
    const answer = hashOf(reply, told, replyEnd, transaction.statusCode ?? 0);
    const place = (question & (TABLE_SIZE - 1)) * ROW;
    const age = seen.time - (table[place + ANSWERED_AT] as number);
    if (table[place + QUESTION] !== question) table[place + REPEATS] = 0;
    else if (table[place + ANSWER] === answer && age >= 0 && age < CACHE_SECONDS) count(seen, place);
    table[place + QUESTION] = question;
    table[place + ANSWER] = answer;
    table[place + ANSWERED_AT] = seen.replyTime;
  }

  function count(seen: Seen, place: number): void {
    const chatter = byPair.of(seen.pair);
    const kind = QUESTIONS.indexOf(seen.transaction.op);
    chatter.evidence.add(seen);
    chatter.counts[kind] = (chatter.counts[kind] as number) + 1;
    chatter.seconds += Math.max(seen.replyTime - seen.time, 0);
    const repeated = (table[place + REPEATS] as number) + 1;
    table[place + REPEATS] = repeated;
    // Naming it costs more than the rest, so a new favourite must lead by a margin.
    if (repeated <= chatter.mostRepeats * 1.05) return;
    chatter.mostRepeats = repeated;
    chatter.favourite = requestOf(seen.transaction);
  }

  for (const program of [NFS3, NFS4]) watch.mainOperation(program, QUESTIONS, note);

  return () =>
    byPair.flatMap(({ evidence, counts, seconds, favourite }, pair): Draft<Repetition>[] => {
      if (evidence.count < MIN_REPEATS || evidence.count < MIN_SHARE * pair.nfsCalls) return [];
      const asked = QUESTIONS.map((op, kind) => ({ op, count: counts[kind] as number })).filter(
        (each) => each.count > 0,
      );
      return [
        {
          id: 'chatty-client',
          severity: 'warning',
          facts: { repeats: asked, seconds, favourite, calls: pair.nfsCalls },
          evidence,
          pairs: [pair],
          cost: seconds,
        },
      ];
    });
};
