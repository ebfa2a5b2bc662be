import type { Pairing } from './pairing.ts';
import { keysOfBoth, type Profile } from './profile.ts';

const FILES_NAMED = 10;

export interface FileChange {
  readonly path: string;
  /** More calls than before, or fewer if negative, for each operation whose count has changed. */
  readonly calls: Readonly<Record<string, number>>;
  /** One side has too many files to list this one, so the true differences may be greater. */
  readonly atLeast: boolean;
}

/** The least and the most that the count can be. */
function countRange({ files, unlistedFileCalls }: Profile, path: string, op: string): [number, number] {
  const count = files.get(path)?.get(op);
  return [count ?? 0, count ?? unlistedFileCalls];
}

function size({ calls }: FileChange): number {
  return Object.values(calls).reduce((sum, count) => sum + Math.abs(count), 0);
}

/** The files that account for most of the change in the number of `ops`, and how many more there are. */
export function fileChanges(
  { before, after, scale }: Pairing,
  ops: readonly string[],
): { readonly files: FileChange[]; readonly moreFiles: number } {
  const changes = keysOfBoth(before.files, after.files).map((path): FileChange => {
    const calls: [string, number][] = [];
    let atLeast = false;
    for (const op of ops) {
      const [wasLeast, wasMost] = countRange(before, path, op);
      const [isLeast, isMost] = countRange(after, path, op);
      const difference = Math.round(Math.max(isLeast - wasMost * scale, 0) + Math.min(isMost - wasLeast * scale, 0));
      if (difference === 0) continue;
      calls.push([op, difference]);
      atLeast ||= wasLeast !== wasMost || isLeast !== isMost;
    }
    return { path, calls: Object.fromEntries(calls), atLeast };
  });
  const changed = changes.filter((change) => size(change) > 0).sort((a, b) => size(b) - size(a));
  return { files: changed.slice(0, FILES_NAMED), moreFiles: Math.max(changed.length - FILES_NAMED, 0) };
}
