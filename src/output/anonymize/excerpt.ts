// With a filter, what is anonymised is the excerpt that `export` would write. It passes through memory, not a file.
import { PassThrough } from 'node:stream';
import type { CaptureInput } from '../../capture/byte-source.ts';
import type { PipelineOptions } from '../../trace/pipeline.ts';
import { Rereadable } from '../../trace/rereadable.ts';
import { PcapngExporter } from '../export/pcapng/pcapng.ts';

export async function withExcerpt(
  given: readonly CaptureInput[],
  select: (inputs: readonly CaptureInput[], options: PipelineOptions) => Promise<unknown>,
  use: (excerpt: CaptureInput) => Promise<void>,
): Promise<void> {
  const captures = new Rereadable(given);
  try {
    const excerpt = new PassThrough();
    const write = (bytes: Uint8Array): Promise<void> =>
      new Promise((resolve, reject) =>
        excerpt.write(Buffer.from(bytes), (error) => (error ? reject(error) : resolve())),
      );
    const exporter = new PcapngExporter({ isTerminal: false, write }, captures);
    await select(captures.inputs, { paths: false, onTransaction: (transaction) => exporter.add(transaction) });
    const writing = exporter.finish().finally(() => excerpt.end());
    await Promise.all([writing, use(excerpt)]).finally(() => excerpt.destroy());
  } finally {
    captures.close();
  }
}
