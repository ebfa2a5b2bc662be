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

async function copy(input: string, path: string): Promise<void> {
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
}

/** Runs `work` on inputs that can be read twice: pipes are first copied to temporary files. */
export async function withRereadable(
  inputs: readonly string[],
  work: (inputs: readonly string[]) => Promise<void>,
): Promise<void> {
  // Reading refuses standard input that is named twice.
  if (!inputs.some(canBeReadOnce) || inputs.indexOf('-') !== inputs.lastIndexOf('-')) return work(inputs);
  const folder = join(tmpdir(), `nfscope-${crypto.randomUUID()}`);
  await removingAfter(folder, async () => {
    try {
      mkdirSync(folder, 0o700);
    } catch (error) {
      throw new InputError(`cannot copy a pipe to ${tmpdir()}: ${causeOf(error)}; set TMPDIR`);
    }
    const paths = inputs.map((input, index) => (canBeReadOnce(input) ? join(folder, `${index}-copy-of-pipe`) : input));
    await Promise.all(inputs.map((input, index) => input !== paths[index] && copy(input, paths[index] as string)));
    await work(paths).catch((error: unknown) => {
      const index = paths.findIndex((path) => error instanceof InputError && error.message.startsWith(`${path}:`));
      if (index < 0) throw error;
      throw new InputError(nameOf(inputs[index] as string) + causeOf(error).slice(paths[index]?.length));
    });
  });
}
