// The decoded fields that two runs of one job should agree on.
import type { TreeNode } from '../../../xdr/tree.ts';
import { stablePath } from '../profile.ts';

const VOLATILE_MEANINGS: ReadonlySet<string | undefined> = new Set([
  'handle',
  'stateid',
  'session',
  'clientid',
  'time',
  'address',
  'owner',
  'callback-program',
]);

/** Counters, identifiers that a host makes up, and the state of the disk. */
const VOLATILE_NAME = new RegExp(
  [
    'seqid$|sequence(id)?$|slotid$|referring_call_lists$|cookie$|^stamp$|machinename$|^callback_ident$',
    '^change$|cinfo$|^change_policy$|fileid$|^fsid$|^so_minor_id$',
    '^(space|files)_(avail|free|used)$|^quota_|^used$|^[fa](bytes|files)$|storage_offset$',
    '^svid$|^state$|^port$|^(caller|mon|my)_name$|^entries$',
  ].join('|'),
);

const verdicts = new Map<string, boolean>();

function isVolatile({ name, type }: TreeNode): boolean {
  // Opaque bytes are verifiers, device ids and the like; only an extended attribute's value is the user's.
  if (type.kind === 'fixed' || (type.kind === 'opaque' && !name.endsWith('_value'))) return true;
  if (VOLATILE_MEANINGS.has(type.meaning)) return true;
  let verdict = verdicts.get(name);
  if (verdict === undefined) {
    verdict = VOLATILE_NAME.test(name);
    // An element's name is its index, of which there can be very many.
    if (!/^\d/.test(name)) verdicts.set(name, verdict);
  }
  return verdict;
}

/** A line `name<tab>value` for each field under `node` that is not volatile. */
export function stableFields(node: TreeNode | null, name: string): string {
  if (node === null || isVolatile(node)) return '';
  if (node.children === null) {
    const { value, type } = node;
    if (Array.isArray(value)) return `${name}\t${value.join(',') || 'none'}\n`;
    const text = type.meaning === 'mode' ? `0${Number(value).toString(8)}` : String(value);
    return `${name}\t${type.kind === 'text' ? JSON.stringify(stablePath(text)) : text}\n`;
  }
  let lines = '';
  for (const child of node.children) lines += stableFields(child, `${name}.${child.name}`);
  return lines;
}
