import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { quoted } from '../../../text/safe-text.ts';
import type { Message } from '../../../transport/message.ts';
import { besideSample } from '../../../transport/message-builder.ts';
import { findNodes, type TreeNode } from '../../../xdr/tree.ts';
import type { Detector, Draft } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import { type Pair, PerPair } from '../model/hosts.ts';
import { fileOf, Names } from '../names.ts';
import { Sampler } from '../sampler.ts';
import type { Seen } from '../seen.ts';

/** `owner` and `owner_group`, in the second word of an attribute bitmap. */
const OWNER_BITS = 0x30;
const SETATTR_BITMAP_AT = 16;
const READDIR_BITMAP_AT = 24;
const NAME_LIKE = /nobody|@[\w\x80-\xff]/i;
const NOBODY = /^(nfs)?nobody(@|$)/i;
/** Files that root or nobody makes often belong to nobody by design. */
const SQUASHED_UIDS = [0, 65534, 4294967294];
const MIN_NOBODY_FILES = 3;

/** The domains in calls and in replies, which have none in common. */
export interface DomainClash {
  readonly sent: Names;
  readonly received: Names;
}

/** What made "nobody" an unexpected owner: it had just been set to another, or a user had just made the file. */
export type Surprise = { readonly setTo: string } | { readonly madeBy: number };

export type OwnerTrouble =
  | { readonly form: 'bad-owner'; readonly owners: Names; readonly domains: DomainClash | null }
  | { readonly form: 'domains'; readonly domains: DomainClash; readonly calls: Evidence }
  | { readonly form: 'nobody'; readonly files: Names; readonly surprise: Surprise | null; readonly examined: number };

/** The values of these fields within sets of attributes; OPEN and LOCK have owners of another kind. */
function namesIn(node: TreeNode | null | undefined, ...fields: readonly string[]): string[] {
  return findNodes(node ?? null, ({ type }) => type.kind === 'packed')
    .flatMap((attributes) => findNodes(attributes, ({ name }) => fields.includes(name)))
    .map(({ value }) => String(value));
}

function namesOwner(seen: Seen, index: number, bitmapAt: number): boolean {
  return seen.argumentWord(index, bitmapAt) >= 2 && (seen.argumentWord(index, bitmapAt + 8) & OWNER_BITS) !== 0;
}

function mayHoldName(message: Message | null): boolean {
  return message !== null && besideSample(message).some((bytes) => NAME_LIKE.test(bytes.toString('latin1')));
}

class Domains {
  readonly names = new Names();
  readonly evidence = new Evidence();

  note(seen: Seen, owners: readonly string[]): void {
    const domains = owners.flatMap((owner) => (NOBODY.test(owner) ? [] : (/@(.+)$/.exec(owner)?.[1] ?? [])));
    for (const domain of domains) this.names.add(quoted(domain.toLowerCase()));
    if (domains.length > 0) this.evidence.add(seen);
  }
}

class Owners {
  readonly sampled = new Sampler(64, 512);
  readonly sampledChanges = new Sampler(256, 64);
  readonly sent = new Domains();
  readonly received = new Domains();
  readonly refused = { evidence: new Evidence(), names: new Names() };
  readonly nobody = { evidence: new Evidence(), files: new Names(), surprise: null as Surprise | null };
  examined = 0;
}

function draftsOf({ sent, received, refused, nobody, examined }: Owners, pair: Pair): Draft<OwnerTrouble>[] {
  const draft = (evidence: Evidence, facts: OwnerTrouble): Draft<OwnerTrouble> => ({
    id: 'idmap-mismatch',
    form: facts.form,
    severity: 'warning',
    facts,
    evidence,
    pairs: [pair],
  });
  const differ =
    sent.names.size > 0 && received.names.size > 0 && !sent.names.all.some((name) => received.names.all.includes(name));
  const domains = differ ? { sent: sent.names, received: received.names } : null;
  if (refused.evidence.count > 0)
    return [draft(refused.evidence, { form: 'bad-owner', owners: refused.names, domains })];
  if (domains)
    return [
      draft(Evidence.of([sent.evidence]).merge(received.evidence, 2), {
        form: 'domains',
        domains,
        calls: sent.evidence,
      }),
    ];
  const { evidence, files, surprise } = nobody;
  if (!surprise && (files.size < MIN_NOBODY_FILES || evidence.count * 2 < examined)) return [];
  return [
    {
      ...draft(evidence, { form: 'nobody', files, surprise, examined }),
      severity: surprise ? 'warning' : 'info',
      likely: true,
    },
  ];
}

export const idmapMismatch: Detector<OwnerTrouble> = (watch) => {
  const byPair = new PerPair(() => new Owners());

  function examine(seen: Seen, owners: Owners): void {
    const { ops } = seen.decoded;
    const { op, uid, shape } = seen.transaction;
    const sent = ops.flatMap(({ args }) => namesIn(args, 'owner', 'owner_group')).filter((name) => name.includes('@'));
    const received = ops.flatMap(({ name, result }) =>
      name === 'GETATTR' || name === 'READDIR' ? namesIn(result, 'owner') : [],
    );
    owners.sent.note(seen, sent);
    owners.received.note(seen, received);
    if (received.length === 0) return;
    owners.examined++;
    if (!received.some((name) => NOBODY.test(name))) return;
    const { nobody } = owners;
    nobody.evidence.add(seen);
    nobody.files.add(op === 'READDIR' ? `files in ${fileOf(seen.transaction)}` : fileOf(seen.transaction));
    const given = namesIn(ops[shape.mainIndex]?.args, 'owner').find(
      (name) => op === 'SETATTR' && !NOBODY.test(name) && name !== '65534',
    );
    const isCreation =
      op === 'CREATE' || (op === 'OPEN' && String(seen.result(shape.mainIndex, 'attrset')?.value).includes('mode'));
    if (given) nobody.surprise ??= { setTo: quoted(given) };
    else if (isCreation && uid !== null && !SQUASHED_UIDS.includes(uid)) nobody.surprise ??= { madeBy: uid };
  }

  watch.operation(NFS4, ['GETATTR', 'READDIR'], (seen, index) => {
    const owners = byPair.of(seen.pair);
    const { op, shape, call, reply } = seen.transaction;
    if (op === 'SETATTR' || index !== shape.length - 1 || !owners.sampled.takes()) return;
    const bitmapAt = shape.names[index] === 'READDIR' ? READDIR_BITMAP_AT : 0;
    // Numeric owners, as Linux sends by default, say nothing and are not worth decoding.
    if (mayHoldName(call) || mayHoldName(reply)) examine(seen, owners);
    else if (seen.succeeded(index) && namesOwner(seen, index, bitmapAt)) owners.examined++;
  });
  watch.operation(NFS4, ['SETATTR'], (seen, index) => {
    if (namesOwner(seen, index, SETATTR_BITMAP_AT) && byPair.of(seen.pair).sampledChanges.takes())
      examine(seen, byPair.of(seen.pair));
  });
  watch.status(['NFS4ERR_BADOWNER'], (seen) => {
    const { evidence, names } = byPair.of(seen.pair).refused;
    evidence.add(seen);
    for (const name of namesIn(seen.decoded.ops[seen.transaction.failedIndex]?.args, 'owner', 'owner_group', 'who'))
      if (!name.endsWith('@')) names.add(quoted(name));
  });

  return () => byPair.flatMap(draftsOf);
};
