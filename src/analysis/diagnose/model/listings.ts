// Reads each reply to READDIR once, for the rules on cookies and on the entries' attributes.

import { fattr3, NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import type { Program } from '../../../protocols/operation.ts';
import { quoted } from '../../../text/safe-text.ts';
import { ATTRIBUTE, AttributeSet } from '../../../trace/attribute-set.ts';
import type { FieldPlace } from '../../../trace/marks.ts';
import { argumentField, type OperationField, resultField } from '../../../trace/operation-field.ts';
import type { Message } from '../../../transport/message.ts';
import { fixedSize, padded } from '../../../xdr/schema.ts';
import { bytesToText } from '../../../xdr/values.ts';
import type { Seen } from '../seen.ts';
import type { Watch } from '../watch.ts';
import type { Files } from './files.ts';

/** One reply's part of a directory, or of a file's extended attributes. Cookies are 8 bytes, as Latin-1. */
export interface Page {
  readonly index: number;
  readonly asked: string;
  /** Where the next call should go on; null if there are no entries. */
  readonly next: string | null;
  readonly eof: boolean;
  /** The offsets in the reply of each entry's cookie, and of its name. */
  readonly cookies: readonly number[];
  readonly names: readonly number[];
}

export type PageListener = (seen: Seen, page: Page) => void;
/** `name` is the entry's place in the reply. */
export type EntryListener = (seen: Seen, index: number, name: FieldPlace, attributes: AttributeSet) => void;

function fieldsOf(program: Program, name: string): Record<'cookie' | 'entries', OperationField> {
  return { cookie: argumentField(program, name, 'cookie'), entries: resultField(program, name, 'reply.entries') };
}

const READDIR4 = fieldsOf(NFS4, 'READDIR');
const XATTR_COOKIE = argumentField(NFS4, 'LISTXATTRS', 'lxa_cookie');
const XATTR_NEXT = resultField(NFS4, 'LISTXATTRS', 'lxr_cookie');
const XATTR_EOF = resultField(NFS4, 'LISTXATTRS', 'lxr_eof');
const FATTR3_BYTES = fixedSize(fattr3) as number;

function afterCounted(reply: Message, at: number): number {
  return at + 4 + padded(reply.word(at));
}

export class Listings {
  /** The name of the entry whose attributes Files is observing; 0 at other times. */
  entry: FieldPlace = 0;
  private readonly files: Files;
  private readonly pageListeners: PageListener[] = [];
  private readonly entryListeners: EntryListener[] = [];
  private readonly attributes = new AttributeSet();

  constructor(watch: Watch, files: Files) {
    this.files = files;
    watch.operation(NFS4, ['READDIR'], (seen, index) => this.read(seen, index, READDIR4));
    for (const name of ['READDIR', 'READDIRPLUS']) {
      const fields = fieldsOf(NFS3, name);
      watch.operation(NFS3, [name], (seen) => this.read(seen, 0, fields));
    }
    watch.operation(NFS4, ['LISTXATTRS'], (seen, index) => {
      const { walk } = seen;
      const [asked, eof] = [walk.bytes(index, XATTR_COOKIE), walk.word(index, XATTR_EOF)];
      if (asked !== null && eof >= 0)
        this.tell(seen, { index, asked, next: walk.bytes(index, XATTR_NEXT), eof: eof === 1, cookies: [], names: [] });
    });
  }

  onPage(listener: PageListener): void {
    this.pageListeners.push(listener);
  }

  /** NFSv4 only. */
  onEntry(listener: EntryListener): void {
    this.entryListeners.push(listener);
  }

  private tell(seen: Seen, page: Page): void {
    for (const listener of this.pageListeners) listener(seen, page);
  }

  private read(seen: Seen, index: number, fields: typeof READDIR4): void {
    const { walk, transaction } = seen;
    const asked = walk.bytes(index, fields.cookie);
    let at = -walk.place(index, fields.entries);
    if (asked === null || at === 0 || transaction.damaged) return;
    const reply = transaction.reply as Message;
    const cookies: number[] = [];
    const names: number[] = [];
    while (at >= 0 && reply.word(at) === 1) {
      // The name follows a cookie in NFSv4, and a fileid in NFSv3.
      names.push(at + 12);
      at =
        transaction.program === NFS4 ? this.entry4(seen, index, at + 4, cookies) : this.entry3(seen, at + 4, cookies);
    }
    if (at < 0) return;
    const next = walk.bytesAt(-(cookies.at(-1) ?? 0), 8);
    this.tell(seen, { index, asked, next, eof: reply.word(at + 4) === 1, cookies, names });
  }

  /** These give the offset after the entry, or -1. */
  private entry4(seen: Seen, index: number, at: number, cookies: number[]): number {
    const { attributes } = this;
    const reply = seen.transaction.reply as Message;
    cookies.push(at);
    const end = attributes.showVersion4(reply, afterCounted(reply, at + 8));
    if (end < 0) return -1;
    for (const listener of this.entryListeners) listener(seen, index, -(at + 8), attributes);
    if (attributes.has(ATTRIBUTE.handle)) this.compare(seen, at + 8, attributes.offsetOf(ATTRIBUTE.handle));
    return end;
  }

  private entry3(seen: Seen, at: number, cookies: number[]): number {
    const reply = seen.transaction.reply as Message;
    const cookieAt = afterCounted(reply, at + 8);
    cookies.push(cookieAt);
    const attributesAt = cookieAt + 8;
    if (seen.transaction.op === 'READDIR') return attributesAt;
    const hasAttributes = reply.word(attributesAt) === 1;
    const handleAt = attributesAt + 4 + (hasAttributes ? FATTR3_BYTES : 0);
    if (reply.word(handleAt) !== 1) return handleAt + 4;
    if (hasAttributes && this.attributes.showVersion3(reply, attributesAt + 4))
      this.compare(seen, at + 8, handleAt + 4);
    return afterCounted(reply, handleAt + 4);
  }

  private compare(seen: Seen, nameAt: number, handleAt: number): void {
    const file = this.files.at(seen, -handleAt);
    this.entry = -nameAt;
    if (file) this.files.observe(seen, file, this.attributes);
    this.entry = 0;
  }
}

export function entryName({ walk }: Seen, place: FieldPlace): string {
  const bytes = Buffer.from(walk.bytesAt(place) ?? '', 'latin1');
  return quoted(bytesToText(bytes, 0, bytes.length));
}
