import { decodeTransaction } from '../../trace/decode.ts';
import { securityLabel } from '../../trace/labels.ts';
import type { Transaction } from '../../trace/transaction.ts';
import { childAt, findNodes, type TreeNode, toValue } from '../../xdr/tree.ts';
import { protocolLabel } from '../inventory.ts';

const MAX_VALUES = 256;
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
const ALWAYS_DECODED: ReadonlySet<string> = new Set([
  'CREATE_SESSION',
  'FSINFO',
  'OPEN',
  'LAYOUTGET',
  'WANT_DELEGATION',
]);

/** What client and server agreed on. */
export class Negotiation {
  readonly grants: Map<string, number> = new Map();
  private readonly values = new Map<string, Set<string>>();
  private readonly replyKinds = new Map<string, number>();

  /** A setting that is a list and was empty has no values. */
  get settings(): Map<string, string[]> {
    return new Map([...this.values].map(([name, values]) => [name, [...values].sort()]));
  }

  add(transaction: Transaction): void {
    if (transaction.programName !== 'NFS' || transaction.procedureNumber <= 0) return;
    const { versionNumber, minorVersion } = transaction;
    if (versionNumber !== 4 || minorVersion >= 0) this.note('protocol', [protocolLabel(transaction)]);
    const security = securityLabel(transaction);
    if (security !== null) this.note('security', [security]);
    if (transaction.failed || !(ALWAYS_DECODED.has(transaction.op) || this.isNewKindOfGetattr(transaction))) return;
    for (const { result } of decodeTransaction(transaction).ops) {
      for (const node of findNodes(result, () => true)) this.read(node);
    }
  }

  /** Decoding every GETATTR would take most of the time, and the rare one that asks for limits has a size of its own. */
  private isNewKindOfGetattr({ op, shape, server, replyBytes }: Transaction): boolean {
    if (op !== 'GETATTR') return false;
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
    else if (node.name === 'delegation_type' && !String(node.value).includes('NONE')) {
      this.grant(`${String(node.value).replace('OPEN_DELEGATE_', '')} delegations`);
    } else if (node.name === 'csr_fore_chan_attrs') {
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

  private grant(kind: string): void {
    const count = this.grants.get(kind) ?? 0;
    if (count > 0 || this.grants.size < MAX_VALUES) this.grants.set(kind, count + 1);
  }
}
