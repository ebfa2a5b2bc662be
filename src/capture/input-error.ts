/** A fault in what the user gave us. Its message is complete and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** The input ends before its first packet could begin. Among several files this is only worth a warning. */
export class EmptyFileError extends InputError {}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'is a directory',
  ENOTDIR: 'a part of the path is not a directory',
  EMFILE: 'too many open files (raise `ulimit -n`)',
  ENOSPC: 'no space left on the device',
  EDQUOT: 'disk quota exceeded',
  EROFS: 'read-only file system',
  EIO: 'input/output error',
};

/** The cause of a failed system call, in plain words. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message;
}
