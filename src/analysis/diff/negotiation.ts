import { fattr4 } from '../../protocols/nfs4/attributes.ts';
import { NFS4 } from '../../protocols/nfs4/compound.ts';
import { decodeTransaction } from '../../trace/decode.ts';
import { securityLabel } from '../../trace/labels.ts';
import { resultField } from '../../trace/operation-field.ts';
import { OperationWalk } from '../../trace/operation-walk.ts';
import { PerShape } from '../../trace/per-shape.ts';
import type { Transaction } from '../../trace/transaction.ts';
import type { EnumType } from '../../xdr/schema.ts';
import { childAt, findNodes, type TreeNode, toValue } from '../../xdr/tree.ts';
import { protocolLabel } from '../inventory.ts';

const MAX_VALUES = 256;
const MAX_KINDS = 16;
const MAX_REPLY_KINDS = 65_536;
const DECODED_OF_A_KIND = 4;

/** Fields of results that state a setting, and what we call each. The names are stored in baselines. */
const SETTINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    csr_flags: 'session flags',
    maxread: 'maximum read size',
    rtmax: 'maximum read size',
    maxwrite: 'maximum write size',
    wtmax: 'maximum write size',
    lease_time: 'lease time',
    supported_attrs: 'supported attributes',
    fs_layout_types: 'layout types',
  }),
);
const SESSION_LIMITS: Readonly<Record<string, string>> = {
  ca_maxrequests: 'session slots',
  ca_maxoperations: 'session operations in a COMPOUND',
  ca_maxrequestsize: 'session request size',
  ca_maxresponsesize: 'session reply size',
};
const ALWAYS_DECODED: ReadonlySet<string> = new Set(['CREATE_SESSION', 'FSINFO', 'LAYOUTGET', 'WANT_DELEGATION']);
const DELEGATION = resultField(NFS4, 'OPEN', 'delegation.delegation_type');
/** The bits of the attributes among the settings, in the first two words of a bitmap. */
const [LOW_SETTINGS, HIGH_SETTINGS] = [0, 1].map((word) =>
  [...fattr4.mask.names].reduce(
    (mask, [bit, name]) => (bit >> 5 === word && SETTINGS.has(name) ? mask | (1 << bit) : mask),
    0,
  ),
) as [number, number];

const PLANS = new PerShape(({ names, program }) => ({
  getattrs: program === NFS4 ? names.flatMap((name, index) => (name === 'GETATTR' ? index : [])) : [],
  /** An OPEN with nothing else that may settle something. */
  isPlainOpen:
    names.filter((name) => name === 'OPEN' || name === 'READDIR' || ALWAYS_DECODED.has(name)).join() === 'OPEN',
}));
const walk = new OperationWalk();

function givesSettings(transaction: Transaction): boolean {
  const reply = transaction.reply;
  for (const index of PLANS.of(transaction.shape).getattrs) {
    const at = walk.show(transaction).resultAt(index);
    const words = reply === null || at < 0 ? 0 : reply.word(at);
    if (reply === null || words <= 0) continue;
    if ((reply.word(at + 4) & LOW_SETTINGS) !== 0 || (words > 1 && (reply.word(at + 8) & HIGH_SETTINGS) !== 0))
      return true;
  }
  return false;
}

/** What client and server agreed on. */
export class Negotiation {
  readonly grants: Map<string, number> = new Map();
  private readonly values = new Map<string, Set<string>>();
  private readonly kinds: Pick<Transaction, 'versionNumber' | 'minorVersion' | 'flavor' | 'wrapping'>[] = [];
  private readonly replyKinds = new Map<string, number>();

  /** A setting that is a list and was empty has no values. */
  get settings(): Map<string, string[]> {
    return new Map([...this.values].map(([name, values]) => [name, [...values].sort()]));
  }

  add(transaction: Transaction): void {
    if (transaction.programName !== 'NFS' || transaction.procedureNumber <= 0) return;
    this.noteLabels(transaction);
    const { op, shape, failed, damaged, mismatched } = transaction;
    if (failed) return;
    if (op === 'OPEN' && !damaged && !mismatched && PLANS.of(shape).isPlainOpen && !givesSettings(transaction)) {
      const type = walk.show(transaction).word(shape.mainIndex, DELEGATION);
      if (type > 0) this.grantDelegation((DELEGATION.path.type as EnumType).names.get(type) ?? String(type));
    } else if (op === 'OPEN' || (op === 'GETATTR' ? this.isNewKindOfGetattr(transaction) : ALWAYS_DECODED.has(op))) {
      for (const { result } of decodeTransaction(transaction).ops)
        for (const node of findNodes(result, () => true)) this.read(node);
    }
  }

  /** Labels are built only for a new kind of call. */
  private noteLabels(transaction: Transaction): void {
    const { versionNumber, minorVersion, flavor, wrapping } = transaction;
    for (const kind of this.kinds) {
      const isSameVersion = kind.versionNumber === versionNumber && kind.minorVersion === minorVersion;
      if (isSameVersion && kind.flavor === flavor && kind.wrapping === wrapping) return;
    }
    if (this.kinds.length < MAX_KINDS) this.kinds.push({ versionNumber, minorVersion, flavor, wrapping });
    if (versionNumber !== 4 || minorVersion >= 0) this.note('protocol', [protocolLabel(transaction)]);
    const security = securityLabel(transaction);
    if (security !== null) this.note('security', [security]);
  }

  /** Some clients ask for settings in every GETATTR, and decoding all those would take most of the time. */
  private isNewKindOfGetattr(transaction: Transaction): boolean {
    if (!givesSettings(transaction)) return false;
    const { shape, server, replyBytes } = transaction;
    const kind = `${server.hostHash} ${shape.length} ${replyBytes}`;
    const seen = this.replyKinds.get(kind) ?? 0;
    if (seen >= DECODED_OF_A_KIND || this.replyKinds.size >= MAX_REPLY_KINDS) return false;
    this.replyKinds.set(kind, seen + 1);
    return true;
  }

  private read(node: TreeNode): void {
    const setting = SETTINGS.get(node.name);
    if (setting !== undefined) this.note(setting, [toValue(node)].flat().map(String));
    else if (node.name === 'loc_type') this.grant(`${node.value} layouts`);
    else if (node.name === 'delegation_type') this.grantDelegation(String(node.value));
    else if (node.name === 'csr_fore_chan_attrs') {
      for (const [field, name] of Object.entries(SESSION_LIMITS)) {
        const limit = childAt(node, field);
        if (limit) this.note(name, [String(limit.value)]);
      }
    }
  }

  private note(setting: string, values: readonly string[]): void {
    const seen = this.values.get(setting) ?? new Set();
    for (const value of values) if (seen.size < MAX_VALUES) seen.add(value);
    this.values.set(setting, seen);
  }

  private grantDelegation(type: string): void {
    if (!type.includes('NONE')) this.grant(`${type.replace('OPEN_DELEGATE_', '')} delegations`);
  }

  private grant(kind: string): void {
    const count = this.grants.get(kind) ?? 0;
    if (count > 0 || this.grants.size < MAX_VALUES) this.grants.set(kind, count + 1);
  }
}
