import { mkdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nameOf, openStored } from '../../../capture/byte-source.ts';
import { causeOf, InputError } from '../../../capture/input-error.ts';
import { fillFile } from '../output-file.ts';
import { removingAfter } from '../temporary.ts';

const COPY_BYTES = 256 * 1024;

function canBeReadOnce(input: string): boolean {
  if (input === '-') return true;
  try {
    const status = statSync(input);
    return !status.isFile() && !status.isDirectory();
  } catch {
    // Opening it gives the error.
    return false;
  }
}

async function copy(input: string, path: string): Promise<string> {
  const source = await openStored(input);
  const buffer = Buffer.allocUnsafe(COPY_BYTES);
  try {
    await fillFile(path, `a copy of ${nameOf(input)} in ${tmpdir()}`, async (file) => {
      for (let count = await source.read(buffer, 0); count > 0; count = await source.read(buffer, 0))
        await file.write(buffer.subarray(0, count));
    });
  } finally {
    source.close();
  }
  return path;
}

/** Runs `work` on inputs that can be read twice: pipes are first copied to temporary files. */
export async function withRereadable(
  inputs: readonly string[],
  work: (inputs: readonly string[]) => Promise<void>,
): Promise<void> {
  if (!inputs.some(canBeReadOnce)) return work(inputs);
  const folder = join(tmpdir(), `nfscope-${crypto.randomUUID()}`);
  await removingAfter(folder, async () => {
    try {
      mkdirSync(folder, 0o700);
    } catch (error) {
      throw new InputError(`cannot copy a pipe to ${tmpdir()}: ${causeOf(error)}; set TMPDIR`);
    }
    const copies = inputs.map((input, index) =>
      canBeReadOnce(input) ? copy(input, join(folder, `piped-input-${index + 1}`)) : input,
    );
    await work(await Promise.all(copies));
  });
}
