import type { Detector, Draft } from '../detector.ts';
import { Evidence } from '../evidence.ts';
import { PerPair } from '../model/hosts.ts';
import { fileOf, Names, nfsErrors, times } from '../wording.ts';

const ERRORS = [
  {
    status: 'NOSPC',
    meaning: 'it has no space left',
    advice: 'Check the free blocks and inodes of the exported file system.',
  },
  {
    status: 'DQUOT',
    meaning: 'a quota is used up',
    advice: 'Check the quotas of the user, the group and the directory on the server.',
  },
  {
    status: 'IO',
    meaning: 'it met an I/O error',
    advice: "Check the server's log for errors of its disks or its file system.",
  },
] as const;

export const storageError: Detector = (watch) => {
  const tallies = ERRORS.map((error) => {
    const byPair = new PerPair(() => ({ evidence: new Evidence(), operations: new Names(), files: new Names() }));
    watch.status(nfsErrors(error.status), (seen) => {
      if (seen.transaction.isCallback) return;
      const { evidence, operations, files } = byPair.of(seen.pair);
      evidence.add(seen);
      operations.add(seen.failedOperation);
      files.add(fileOf(seen.transaction));
    });
    return { ...error, byPair };
  });

  return () =>
    tallies.flatMap(({ status, meaning, advice, byPair }) =>
      byPair.flatMap(
        ({ evidence, operations, files }, pair): Draft => ({
          id: 'storage-error',
          form: status.toLowerCase(),
          severity: 'error',
          summary: `Server ${pair.server.address} failed ${operations} of ${files} from client ${pair.client} ${times(evidence.count)} because ${meaning} (${status})`,
          advice: `${advice} An application may learn of a failed write only at fsync or close.`,
          evidence,
          pairs: [pair],
          select: `status == ${status}`,
        }),
      ),
    );
};
