// A name that was just made can be looked up, and one that was just removed cannot.
import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import type { Program } from '../../../protocols/operation.ts';
import { RecentMap } from '../../../state/recent-map.ts';
import type { FieldPlace } from '../../../trace/marks.ts';
import { argumentField, type OperationField, resultField } from '../../../trace/operation-field.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector } from '../detector.ts';
import { ruleOn } from '../rules.ts';
import type { Seen } from '../seen.ts';

/** Keeping names takes time, and the captures that are taken of such a fault are short. */
const NAMES_FOLLOWED = 4000;
const MAX_NAMES = 4096;
/** After this, someone outside the capture may well have changed the directory. */
const RECENT_SECONDS = 1;
const NOENT = 2;

type Act = 'make' | 'find' | 'remove' | 'replace';
/** In NFSv3 the directory's handle is a field. In NFSv4 it is the current one, or for the source of RENAME the saved. */
type Use = readonly [program: Program, op: string, act: Act, name: string, directory?: string];

const USES: readonly Use[] = [
  ...['CREATE', 'MKDIR', 'SYMLINK', 'MKNOD'].map((op): Use => [NFS3, op, 'make', 'where.name', 'where.dir']),
  ...['REMOVE', 'RMDIR'].map((op): Use => [NFS3, op, 'remove', 'object.name', 'object.dir']),
  [NFS3, 'LOOKUP', 'find', 'what.name', 'what.dir'],
  [NFS3, 'LINK', 'make', 'link.name', 'link.dir'],
  [NFS3, 'RENAME', 'replace', 'from.name', 'from.dir'],
  [NFS3, 'RENAME', 'make', 'to.name', 'to.dir'],
  [NFS4, 'CREATE', 'make', 'objname'],
  [NFS4, 'LINK', 'make', 'newname'],
  [NFS4, 'LOOKUP', 'find', 'objname'],
  [NFS4, 'OPEN', 'find', 'claim.file'],
  [NFS4, 'REMOVE', 'remove', 'target'],
  [NFS4, 'RENAME', 'replace', 'oldname'],
  [NFS4, 'RENAME', 'make', 'newname'],
];
const OPEN_TYPE = argumentField(NFS4, 'OPEN', 'openhow.opentype');
const FOUND3 = resultField(NFS3, 'LOOKUP', 'object');

export interface NameClash {
  readonly form: 'name-missing' | 'name-remains';
  /** The operation that had made or removed it. */
  readonly op: string;
}

/** The latest change to a name. Null stands for what is not known. */
interface Entry {
  readonly name: string;
  readonly exists: boolean | null;
  readonly op: string;
  readonly frame: number;
  readonly time: number;
  /** What it leads to, or led to. */
  handle: string | null;
  /** The last reply that was held against it, and whether the next change was sent before that. */
  readUntil: number;
  isCrossed: boolean;
}

export const directoryNames: Detector<Breach<NameClash>> = (watch, { files }) => {
  const breaches = new Breaches<NameClash>('data-mismatch');
  const entries = new RecentMap<string, Entry>(MAX_NAMES);
  /** The last reply to a removal from a directory whose handle the call did not show. */
  let unplacedUntil = 0;
  let followed = 0;

  function check(seen: Seen, index: number, entry: Entry, found: string | null): void {
    const { transaction, time, pair } = seen;
    const isMissing = entry.exists === true && seen.walk.status(index) === NOENT;
    // Under another handle, it has been made anew.
    const remains = entry.exists === false && found !== null && found === entry.handle;
    if (!isMissing && !remains) return;
    if (transaction.callFrame < entry.frame || time - entry.time > RECENT_SECONDS || transaction.transport === 'udp')
      return;
    entry.readUntil = transaction.replyFrame;
    const wasPlaced = unplacedUntil < entry.frame;
    breaches.add(seen, {
      facts: { form: isMissing ? 'name-missing' : 'name-remains', op: entry.op },
      rule: ruleOn('LOOKUP', transaction),
      earlierFrame: entry.frame,
      isProven: () => false,
      stands: () => wasPlaced && !entry.isCrossed && files.sawAll(pair.server, entry.time, time),
    });
  }

  function note(seen: Seen, index: number, op: string, act: Act, name: string, directory: FieldPlace): void {
    const { walk, transaction, pair, replyTime: time } = seen;
    const frame = transaction.replyFrame || Number.POSITIVE_INFINITY;
    if (directory === 0) {
      if (act !== 'find') unplacedUntil = Math.max(unplacedUntil, frame);
      return;
    }
    // A server may ignore case.
    const key = `${pair.server.index} ${walk.bytesAt(directory)} ${name.toLowerCase()}`;
    const last = entries.get(key);
    const leadsTo =
      op === 'LOOKUP' && transaction.program === NFS3
        ? walk.place(0, FOUND3)
        : op === 'OPEN' || op === 'LOOKUP'
          ? walk.currentHandle(index + 1)
          : 0;
    const found = seen.succeeded(index) ? walk.bytesAt(leadsTo) : null;
    const entry = { name, op, frame, time, handle: found, readUntil: 0, isCrossed: false };
    if (act === 'find') {
      if (last?.name === name) check(seen, index, last, found);
      if (last === undefined) entries.set(key, { ...entry, exists: null, frame: 0 });
      else if (last.exists !== false) last.handle = found ?? last.handle;
      return;
    }
    if (last) last.isCrossed ||= transaction.callFrame < last.readUntil;
    const isSure = seen.succeeded(index) && act !== 'replace' && (last?.frame ?? 0) < transaction.callFrame;
    entries.set(key, {
      ...entry,
      exists: isSure ? act === 'make' : null,
      frame: Math.max(frame, last?.frame ?? 0),
      handle: act === 'remove' ? (last?.handle ?? null) : found,
    });
  }

  for (const [program, op, act, namePath, directoryPath] of USES) {
    const nameField = argumentField(program, op, namePath);
    const directoryField: OperationField | null = directoryPath ? argumentField(program, op, directoryPath) : null;
    watch.operation(program, [op], (seen, index) => {
      const { walk } = seen;
      const name = ++followed > NAMES_FOLLOWED ? null : walk.bytes(index, nameField);
      if (name === null) return;
      const directory = directoryField
        ? walk.place(0, directoryField)
        : act === 'replace'
          ? walk.savedHandle(index)
          : walk.currentHandle(index);
      note(seen, index, op, op === 'OPEN' && walk.word(index, OPEN_TYPE) === 1 ? 'make' : act, name, directory);
    });
  }

  return () => breaches.drafts();
};
