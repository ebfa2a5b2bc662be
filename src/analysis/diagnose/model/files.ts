// Follows what replies say about each file, and which calls change it, for the rules on attributes and data.

import { secondsOf } from '../../../capture/frame.ts';
import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { RecentMap } from '../../../state/recent-map.ts';
import { Stretches } from '../../../state/stretches.ts';
import { ATTRIBUTE, AttributeSet } from '../../../trace/attribute-set.ts';
import { Listeners } from '../../../trace/in-turn.ts';
import type { FieldPlace } from '../../../trace/marks.ts';
import { argumentField, type OperationField, resultField } from '../../../trace/operation-field.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import type { Message } from '../../../transport/message.ts';
import type { Seen } from '../seen.ts';
import type { Watch } from '../watch.ts';
import { FileState } from './file-state.ts';
import type { Server } from './hosts.ts';

/** At least this many files are remembered, of all servers together. */
const MAX_FILES = 32768;
/** Past this many uses of a handle, only the files with these bits of its hash clear are followed, to save time. */
const ALL_FOLLOWED = 100_000;
const ONE_IN_EIGHT = 7;

/** Gets a file as it was known, with the attributes that a reply now gives it. */
export type AttributeListener = (seen: Seen, file: FileState, attributes: AttributeSet) => void;

const GETATTR_RESULT = resultField(NFS4, 'GETATTR', 'obj_attributes');
const SETATTR_SIZE = [
  argumentField(NFS3, 'SETATTR', 'new_attributes.size.size'),
  argumentField(NFS4, 'SETATTR', 'obj_attributes.size'),
] as const;
const SETATTR_MTIME = [
  argumentField(NFS3, 'SETATTR', 'new_attributes.mtime.set_it'),
  argumentField(NFS4, 'SETATTR', 'obj_attributes.time_modify_set.set_it'),
] as const;
const OPEN_MODE = argumentField(NFS4, 'OPEN', 'openhow.how.mode');
const CREATE_MODE = argumentField(NFS3, 'CREATE', 'how.mode');
/** The other modes of creating succeed only with a new file. */
const UNCHECKED = 0;
const OPEN_SIZE = argumentField(NFS4, 'OPEN', 'openhow.how.createattrs.size');
const COPY_CALLBACKS = resultField(NFS4, 'COPY', 'cr_response.wr_callback_id');

/** Where NFSv3 results have the attributes of the file that the call names first. */
const OF_ARGUMENT: Readonly<Record<string, string>> = {
  GETATTR: 'obj_attributes',
  SETATTR: 'obj_wcc.after.attributes',
  LOOKUP: 'dir_attributes.attributes',
  ACCESS: 'obj_attributes.attributes',
  READLINK: 'symlink_attributes.attributes',
  READ: 'file_attributes.attributes',
  WRITE: 'file_wcc.after.attributes',
  CREATE: 'dir_wcc.after.attributes',
  MKDIR: 'dir_wcc.after.attributes',
  REMOVE: 'dir_wcc.after.attributes',
  RMDIR: 'dir_wcc.after.attributes',
  READDIR: 'dir_attributes.attributes',
  READDIRPLUS: 'dir_attributes.attributes',
  COMMIT: 'file_wcc.after.attributes',
};
/** Where they have the handle of a file that was found or made, whose attributes are `obj_attributes`. */
const HANDLE_GIVEN: Readonly<Record<string, string>> = {
  LOOKUP: 'object',
  CREATE: 'obj.handle',
  MKDIR: 'obj.handle',
  SYMLINK: 'obj.handle',
};

function handleOf({ walk, transaction }: Seen, index: number): FieldPlace {
  return transaction.program === NFS3 ? Math.max(walk.argumentsAt(0), 0) : walk.currentHandle(index);
}

/**
 * Detectors see an operation after the change that it makes has been noted here, and before the attributes in its
 * result have been.
 */
export class Files {
  private readonly byHandle = new RecentMap<number, FileState>(MAX_FILES);
  private uses = 0;
  private readonly listeners = new Listeners<AttributeListener>();
  private readonly attributes = new AttributeSet();
  /** For each server, when a call to it may have gone unseen or unread. */
  private readonly blindSpots: Stretches[] = [];

  constructor(watch: Watch) {
    this.watchChanges(watch);
    this.watchResults(watch);
    // A lost reply hides no call.
    watch.event(['gap'], (event, { pair, fromClient }) => {
      if (event.flow === fromClient)
        this.blindSpotsOf(pair.server).add(secondsOf(event) - (event.delayNs ?? 0) / 1e9, secondsOf(event));
    });
    watch.irregular((seen) => {
      const { call, isSealed } = seen.transaction;
      if (call?.cut !== null || isSealed) this.blindSpotsOf(seen.pair.server).add(seen.time, seen.replyTime);
    });
  }

  onAttributes(listener: AttributeListener): void {
    this.listeners.add(listener);
  }

  /** The file that operation `index` works on; null if the transaction does not show its handle, or it is not followed. */
  of(seen: Seen, index: number): FileState | null {
    return this.at(seen, handleOf(seen, index));
  }

  /** This is known of every file, followed or not. */
  isOpaque(seen: Seen, index: number): boolean {
    return this.at(seen, handleOf(seen, index), true)?.isOpaque ?? false;
  }

  at(seen: Seen, handle: FieldPlace, always = false): FileState | null {
    const hash = seen.walk.hashAt(handle);
    // An empty handle's hash is 0.
    if (hash < 0 || (hash === 0 && seen.transaction.wordAt(handle, 0) === 0)) return null;
    return ++this.uses > ALL_FOLLOWED && (hash & ONE_IN_EIGHT) !== 0 && !always ? null : this.find(seen, handle, hash);
  }

  private find(seen: Seen, handle: FieldPlace, hash: number): FileState {
    const key = hash ^ (Math.imul(seen.pair.server.index, 0x9e3779b1) >>> 2);
    const known = this.byHandle.get(key);
    if (known !== undefined && seen.walk.isHandleAt(handle, known.handle)) return known;
    return this.byHandle.set(key, new FileState(seen.walk.bytesAt(handle) as string));
  }

  /** Whether the capture shows every call that its clients made to the server between these times. */
  sawAll(server: Server, from: number, to: number): boolean {
    return !this.blindSpotsOf(server).overlaps(from, to);
  }

  private watchResults(watch: Watch): void {
    const { attributes } = this;
    watch.afterOperation(NFS4, ['GETATTR'], (seen, index) => {
      const file = seen.transaction.damaged ? null : this.of(seen, index);
      const place = file ? seen.walk.place(index, GETATTR_RESULT) : 0;
      if (file && place !== 0 && attributes.showVersion4(seen.transaction.reply as Message, -place) >= 0)
        this.observe(seen, file, attributes);
    });
    for (const [procedure, path] of Object.entries(OF_ARGUMENT)) {
      const field = resultField(NFS3, procedure, path);
      watch.afterOperation(NFS3, [procedure], (seen) => this.observeVersion3(seen, this.of(seen, 0), field));
    }
    for (const [procedure, path] of Object.entries(HANDLE_GIVEN)) {
      const handle = resultField(NFS3, procedure, path);
      const field = resultField(NFS3, procedure, 'obj_attributes.attributes');
      watch.afterOperation(NFS3, [procedure], (seen) => {
        const file = this.at(seen, seen.walk.place(0, handle));
        if (procedure === 'CREATE') this.overwrite(seen, file);
        if (procedure === 'CREATE' && seen.walk.word(0, CREATE_MODE) > UNCHECKED) file?.touch(seen.time, false);
        this.observeVersion3(seen, file, field);
      });
    }
  }

  observe(seen: Seen, file: FileState, attributes: AttributeSet): void {
    this.listeners.tell(seen, file, attributes);
    const { transaction } = seen;
    const { callFrame, replyFrame } = transaction;
    const order = this.advance(file, attributes, transaction);
    if (file.change.frame === replyFrame) file.changeTime = seen.replyTime;
    const isQuiet = file.isQuietFor(transaction);
    if (order !== null) {
      if (file.isSettled && order !== 0) file.forget();
      // The attributes of an NFSv3 READ, and a GETATTR in its COMPOUND, are read after it.
      if (file.isSettled)
        file.settleSuspicions(transaction.op.startsWith('READ') ? replyFrame : callFrame, order !== 0);
    }
    if (attributes.has(ATTRIBUTE.change) || attributes.has(ATTRIBUTE.ctime)) file.isSettled = isQuiet;
    if (attributes.has(ATTRIBUTE.size) && isQuiet) {
      const size = attributes.number(ATTRIBUTE.size);
      if (size !== file.size && (file.isSizeExact || size < file.size)) file.settleSuspicions(callFrame, true);
      if (size < file.size) file.forget();
      if (size !== file.size || !file.isSizeExact) file.sizeFrame = replyFrame;
      file.size = size;
      file.isSizeExact = true;
      file.sizeTime = seen.time;
    }
  }

  /** Keeps the latest `change` and ctime. Says how they compare with those known, or null if they cannot be compared. */
  private advance(file: FileState, attributes: AttributeSet, { callFrame, replyFrame }: Transaction): number | null {
    let order: number | null = null;
    if (attributes.has(ATTRIBUTE.ctime)) {
      const ctime = attributes.time(ATTRIBUTE.ctime);
      if (file.ctimeFrame > 0) order = ctime - file.ctime;
      if (ctime > file.ctime || (order !== 0 && callFrame > file.ctimeFrame)) {
        file.ctime = ctime;
        file.ctimeFrame = replyFrame;
      }
    }
    if (attributes.has(ATTRIBUTE.change)) {
      const high = attributes.word(ATTRIBUTE.change);
      const low = attributes.word(ATTRIBUTE.change, 4);
      const step = file.change.compare(high, low);
      if (file.change.frame > 0) order ||= step;
      if (step > 0 || (step < 0 && callFrame > file.change.frame)) file.change.set(high, low, replyFrame);
    }
    return order;
  }

  private observeVersion3(seen: Seen, file: FileState | null, field: OperationField): void {
    const place = file === null || seen.transaction.damaged ? 0 : seen.walk.place(0, field);
    if (file && place !== 0 && this.attributes.showVersion3(seen.transaction.reply as Message, -place))
      this.observe(seen, file, this.attributes);
  }

  private watchChanges(watch: Watch): void {
    for (const program of [NFS3, NFS4]) {
      watch.operation(program, ['WRITE'], (seen, index) => {
        const file = this.of(seen, index);
        if (handleOf(seen, index) === 0) this.blindSpotsOf(seen.pair.server).add(seen.time, seen.replyTime);
        else if (file === null || !seen.succeeded(index)) this.overwrite(seen, file);
        else {
          file.noteModification(seen.transaction);
          if (seen.transaction.bytesWritten > 0 && file.touchedAt < 0) file.touch(seen.time, true);
        }
      });
      watch.operation(program, ['SETATTR'], (seen, index) => {
        const file = this.of(seen, index);
        if (file) {
          const setsTime =
            seen.succeeded(index) &&
            seen.walk.word(index, SETATTR_MTIME[program === NFS3 ? 0 : 1]) > (program === NFS3 ? 0 : -1);
          file.touch(setsTime ? seen.time : -1, false);
          // The ctime moves, and that is no sign of another writer.
          file.isSettled = false;
        }
        if (seen.walk.place(index, SETATTR_SIZE[program === NFS3 ? 0 : 1]) !== 0) this.overwrite(seen, file);
      });
    }
    watch.operation(NFS4, ['OPEN'], (seen, index) => {
      if (seen.walk.place(index, OPEN_SIZE) !== 0) this.overwrite(seen, this.of(seen, index + 1));
      if (seen.walk.word(index, OPEN_MODE) > UNCHECKED && seen.succeeded(index))
        this.of(seen, index + 1)?.touch(seen.time, false);
    });
    watch.operation(NFS4, ['ALLOCATE', 'DEALLOCATE', 'CLONE', 'COPY'], (seen, index) =>
      this.overwrite(seen, this.of(seen, index)),
    );
    watch.operation(NFS4, ['LAYOUTGET', 'LAYOUTCOMMIT', 'LAYOUTRETURN', 'WRITE_SAME', 'COPY'], (seen, index) => {
      if (seen.transaction.shape.names[index] === 'COPY' && seen.walk.word(index, COPY_CALLBACKS) === 0) return;
      const file = this.at(seen, handleOf(seen, index), true);
      if (file) file.isOpaque = true;
    });
    // Once a lock is let go, it is another client's turn to write, and the capture may not show that client.
    watch.operation(NFS4, ['LOCKU'], (seen, index) => this.of(seen, index)?.forget());
    const touch = (seen: Seen, index: number, handleAt: number): void => {
      const file = seen.succeeded(index) ? this.of(seen, handleAt) : null;
      file?.touch(seen.time, true);
    };
    watch.operation(NFS4, ['CREATE'], (seen, index) => touch(seen, index, index + 1));
    watch.operation(NFS3, ['MKDIR', 'REMOVE', 'RMDIR'], (seen) => touch(seen, 0, 0));
  }

  /** The call changes the file's data in a way that is not followed. */
  private overwrite(seen: Seen, file: FileState | null): void {
    file?.noteModification(seen.transaction);
    file?.forget();
  }

  private blindSpotsOf(server: Server): Stretches {
    const known = this.blindSpots[server.index] ?? new Stretches();
    this.blindSpots[server.index] = known;
    return known;
  }
}
