import type { ClientSequence, FieldDifference, SequenceLine } from '../../analysis/diff/sequence/sequence-diff.ts';
import { safeText } from '../../text/safe-text.ts';
import { formatCount } from '../../text/units.ts';
import { shortStatus } from '../field-text.ts';

type Side = 'before' | 'after';

const LONG_LIST = 40;

/** Of two long lists, such as attribute masks, only the members that the other side lacks. */
function valueText(difference: FieldDifference, side: Side): string {
  const [value, other] = [difference[side] ?? '', difference[side === 'before' ? 'after' : 'before'] ?? ''];
  if (value.length <= LONG_LIST || value.startsWith('"')) return value;
  const others = new Set(other.split(','));
  const members = value.split(',');
  const own = members.filter((member) => !others.has(member));
  return own.length === members.length ? value : ['...', ...own].join(',');
}

function callLines(line: SequenceLine, side: Side, mark: string): string[] {
  const call = line[side];
  if (call === null) return [];
  const fields = line.fields.flatMap((each) =>
    each[side] === null ? [] : `${mark}    ${each.field} = ${valueText(each, side)}`,
  );
  if (line.moreFields > 0 && side === 'after') fields.push(`${mark}    and ${line.moreFields} more fields`);
  return [`${mark}${line.call} -> ${shortStatus(call.status)}`, ...fields];
}

function hunkLines(hunk: readonly SequenceLine[]): string[] {
  const [was, is] = (['before', 'after'] as const).map((side) => {
    const calls = hunk.flatMap((line) => line[side] ?? []);
    return `${calls[0]?.number ?? 0},${calls.length}`;
  });
  const first = hunk.find(({ kind }) => kind !== 'same') as SequenceLine;
  const frames = (['before', 'after'] as const).flatMap((side) =>
    first[side] ? `frame ${first[side].frame} ${side}` : [],
  );
  return [
    `@@ -${was} +${is} @@ ${frames.join(', ')}`,
    ...hunk.flatMap((line) =>
      line.kind === 'same'
        ? callLines(line, 'before', ' ')
        : [...callLines(line, 'before', '-'), ...callLines(line, 'after', '+')],
    ),
  ];
}

function clientLines({ before, after, counts, hunks, truncated }: ClientSequence): string[] {
  const tally = Object.entries(counts).map(([kind, count]) => `${formatCount(count)} ${kind}`);
  const first = hunks[0]?.find(({ kind }) => kind !== 'same');
  const parting = first ? `the runs first part at call ${(first.before ?? first.after)?.number}` : 'no difference';
  return [
    `Client ${before ?? after}: ${parting} (${tally.join(', ')})`,
    ...(first ? [`--- before ${before ?? '(no such client)'}`, `+++ after ${after ?? '(no such client)'}`] : []),
    ...hunks.flatMap(hunkLines),
    ...(truncated ? ['Further differences are not shown; -Y narrows the comparison.'] : []),
  ];
}

/** A unified diff, safe for a terminal, whose ranges count calls. */
export function sequenceLines(clients: readonly ClientSequence[]): string[] {
  return clients.flatMap(clientLines).map(safeText);
}
