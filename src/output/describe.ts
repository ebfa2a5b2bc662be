// A few words on what an operation asked for and what came of it.
import { hex32 } from '../protocols/hashes.ts';
import { quoted, safeText } from '../text/safe-text.ts';
import { formatBytes, formatMicros, plural } from '../text/units.ts';
import type { DecodedOperation, DecodedTransaction } from '../trace/decode.ts';
import { isUnanswered, type Summary } from '../trace/summary.ts';
import type { Transaction } from '../trace/transaction.ts';
import { childAt, findNodes, type TreeNode } from '../xdr/tree.ts';
import { fieldText, shortStatus } from './field-text.ts';

type Words = readonly (string | false | null | undefined)[];
type Describer = (args: TreeNode | null, result: TreeNode | null) => Words;

function find(root: TreeNode | null, name: string): TreeNode | undefined {
  return findNodes(root, (node) => node.name === name).at(-1);
}

function shown(node: TreeNode | undefined): string | null {
  return node ? fieldText(node) : null;
}

function plain(node: TreeNode | undefined, prefix: RegExp): string | undefined {
  return node && String(node.value).replace(prefix, '').toLowerCase();
}

function byMeaning(root: TreeNode | null, ...meanings: readonly string[]): TreeNode | undefined {
  return findNodes(root, (node) => meanings.includes(node.type.meaning ?? ''))[0];
}

function span(offset: TreeNode | undefined, length: TreeNode | undefined): string | null {
  if (!offset || !length) return null;
  if (shown(length) === 'to end of file' || (Number(length.value) === 0 && length.type.kind !== 'data')) {
    return Number(offset.value) === 0 ? 'whole file' : `from ${offset.value}`;
  }
  return `${formatBytes(Number(length.value))} at ${offset.value}`;
}

const range: Describer = (args) => [
  span(byMeaning(args, 'offset'), byMeaning(args, 'length', 'count') ?? find(args, 'l_len')),
];

const read: Describer = (args, result) => {
  const got = findNodes(result, (node) => node.type.kind === 'data').reduce((sum, node) => sum + Number(node.value), 0);
  const isShort = !!result?.children?.length && got !== Number(byMeaning(args, 'count')?.value);
  return [...range(args, result), isShort && `got ${formatBytes(got)}`];
};

const lock: Describer = (args, result) => [
  plain(childAt(args, 'locktype'), /W?_LT$/) ??
    (childAt(args, 'exclusive') && (childAt(args, 'exclusive')?.value ? 'write' : 'read')),
  ...range(args, result),
  childAt(args, 'reclaim')?.value === true && 'reclaim',
];

const entries: Describer = (_, result) => {
  const count = find(result, 'entries')?.children?.length;
  return [count !== undefined && plural(count, 'entry', 'entries')];
};

const open: Describer = (args, result) => {
  const access = (shown(childAt(args, 'share_access')) ?? '')
    .split(', ')
    .filter((name) => name === 'READ' || name === 'WRITE');
  const delegation = plain(find(result, 'delegation_type'), /^OPEN_DELEGATE_|_ATTRS_DELEG$/g);
  return [
    find(args, 'opentype')?.value === 'OPEN4_CREATE' && 'create',
    access.join('/').toLowerCase(),
    childAt(args, 'claim', 'claim')?.value === 'CLAIM_PREVIOUS' && 'reclaim',
    (delegation === 'read' || delegation === 'write') && `${delegation} delegation`,
  ];
};

const setattr: Describer = (args) => {
  const version3 = childAt(args, 'new_attributes')?.children?.flatMap((each) => each.children?.slice(1) ?? []);
  return (version3 ?? childAt(args, 'obj_attributes')?.children ?? []).map((node) =>
    node.children ? node.name : `${node.name} ${shown(node)?.replace(/ [-rwxsStT]{9}$/, '')}`,
  );
};

const FILE_TYPES: Readonly<Record<string, string>> = {
  dir: 'directory',
  lnk: 'symlink',
  blk: 'block device',
  chr: 'character device',
  sock: 'socket',
};

const create: Describer = (args) => {
  const type = plain(childAt(args, 'objtype', 'type'), /^NF4/);
  return [type && (FILE_TYPES[type] ?? type)];
};

function named(...names: readonly string[]): Describer {
  return (args, result) => names.map((name) => shown(find(args, name) ?? find(result, name)));
}

const service: Describer = (args, result) => [
  args &&
    `program ${shown(childAt(args, 'prog') ?? childAt(args, 'r_prog'))} version ${shown(childAt(args, 'vers') ?? childAt(args, 'r_vers'))}`,
  shown(result?.children?.[0]),
];

const DESCRIBERS: Readonly<Record<string, Describer>> = {
  ACCESS: (args) => [shown(childAt(args, 'access'))?.toLowerCase().replaceAll(', ', '/')],
  ALLOCATE: range,
  CLONE: range,
  COMMIT: range,
  COPY: range,
  CREATE: create,
  DEALLOCATE: range,
  EXCHANGE_ID: named('co_ownerid'),
  GETADDR: service,
  GETPORT: service,
  GETXATTR: named('gxa_name'),
  LAYOUTGET: (args, result) => [
    plain(find(args, 'loga_layout_type'), /^LAYOUT4_/),
    plain(find(args, 'loga_iomode'), /^.*_/),
    ...range(args, result),
  ],
  LOCK: lock,
  LOCKT: lock,
  LOCKU: range,
  OPEN: open,
  READ: read,
  READ_PLUS: read,
  READDIR: entries,
  READDIRPLUS: entries,
  READLINK: named('link', 'data'),
  REMOVEXATTR: named('rxa_name'),
  SEEK: (args) => [args && `${plain(find(args, 'sa_what'), /^.*_/)} from ${find(args, 'sa_offset')?.value}`],
  SEQUENCE: (args, result) => [
    childAt(args, 'sa_slotid') && `slot ${shown(childAt(args, 'sa_slotid'))}`,
    shown(childAt(result, 'sr_status_flags'))?.replace(/^none$/, ''),
  ],
  SETATTR: setattr,
  SETCLIENTID: named('id'),
  SETXATTR: named('sxa_key'),
  TEST: lock,
  UNLOCK: range,
  WRITE: (args) => [
    span(childAt(args, 'offset'), childAt(args, 'data')),
    plain(childAt(args, 'stable'), /4$/)?.replace('_', ' '),
  ],
};

/** `create, write`. The file's name is left to the caller. Safe for a terminal. */
export function operationDetails(op: DecodedOperation): string {
  return (DESCRIBERS[op.name]?.(op.args, op.result) ?? []).filter(Boolean).join(', ');
}

/** What the transaction acts on: its path (and where a RENAME moves it), or failing that a name or a handle. */
export function subjectOf(transaction: Transaction, main: DecodedOperation | undefined): string {
  const { path, newPath, handleHash } = transaction;
  if (path !== null) return newPath === null ? quoted(path) : `${quoted(path)} to ${quoted(newPath)}`;
  return shown(byMeaning(main?.args ?? null, 'name')) ?? (handleHash === null ? '' : `<${hex32(handleHash)}>`);
}

/** `"/draft.txt" create, write`: all of a list's line between the operation and its outcome. */
export function describeTransaction(transaction: Transaction, decoded: DecodedTransaction): string {
  const main =
    transaction.op === transaction.shape.names[transaction.shape.mainIndex]
      ? decoded.ops[transaction.shape.mainIndex]
      : undefined;
  const isContext = transaction.wrapping === 'context';
  return [subjectOf(transaction, main), main && operationDetails(main), isContext && 'GSS context set-up']
    .filter(Boolean)
    .join(' ');
}

/** The operation with its program where that is not NFS: `OPEN`, `MOUNT MNT`. */
export function operationLabel({ programName, op }: Summary): string {
  return programName.startsWith('NFS') && programName !== 'NFSACL'
    ? op
    : programName === op
      ? op
      : `${programName} ${op}`;
}

/** `OK`, `NOENT`, `BADSESSION at SEQUENCE`, `no reply` */
export function outcomeOf(summary: Summary): string {
  if (isUnanswered(summary)) return 'no reply';
  if (summary.status === null) return 'replied';
  const failedOp = summary.shape.names[summary.failedIndex];
  return safeText(shortStatus(summary.status)) + (failedOp && failedOp !== summary.op ? ` at ${failedOp}` : '');
}

/** Whatever is unusual about how the transaction was sent or captured. */
export function remarksOn(transaction: Transaction, decoded: DecodedTransaction): string[] {
  const { call, retransmissions, duplicateReplies, mismatched } = transaction;
  const remarks: Words = [
    call === null && 'call not captured',
    retransmissions > 0 && `sent ${retransmissions + 1} times`,
    duplicateReplies > 0 && `answered ${duplicateReplies + 1} times`,
    mismatched && 'the reply has other operations',
    ...new Set(decoded.problems.map((problem) => problem.kind)),
  ];
  return remarks.filter((remark) => typeof remark === 'string');
}

export function latencyText({ latencyUs }: Summary): string {
  return latencyUs === null ? '' : formatMicros(latencyUs);
}
