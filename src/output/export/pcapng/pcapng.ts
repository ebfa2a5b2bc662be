import { setImmediate as nextTurn } from 'node:timers/promises';
import { Capture } from '../../../capture/capture.ts';
import type { Rereadable } from '../../../trace/rereadable.ts';
import type { Transaction } from '../../../trace/transaction.ts';
import type { Destination, Exporter } from '../exporter.ts';
import { PcapngBlocks } from './blocks.ts';
import { Excerpt } from './excerpt.ts';
import { Selection } from './selection.ts';

/** Notes where the selected transactions lie, then reads the inputs again for their packets. */
export class PcapngExporter implements Exporter {
  readonly needsPaths = false;
  private readonly selection = new Selection();
  private readonly captures: Rereadable;
  private readonly destination: Destination;

  constructor(destination: Destination, captures: Rereadable) {
    this.destination = destination;
    this.captures = captures;
  }

  add(transaction: Transaction): void {
    this.selection.add(transaction);
  }

  /** There is nothing to write yet, but a copy of a pipe that has failed should be told of now. */
  async flush(): Promise<void> {
    this.captures.again();
  }

  async finish(): Promise<void> {
    this.selection.close();
    const blocks = new PcapngBlocks();
    const excerpt = new Excerpt(this.selection, blocks);
    // The first pass has given the warnings.
    const capture = await Capture.open(this.captures.again(), () => {});
    try {
      for (capture.pump(excerpt); !capture.ended; capture.pump(excerpt)) {
        excerpt.advance();
        await this.destination.write(blocks.take());
        // Nothing else here waits, and Ctrl-C must be heard.
        await nextTurn();
        await capture.refill();
      }
    } finally {
      capture.close();
    }
    excerpt.finish();
    blocks.end();
    await this.destination.write(blocks.take());
  }
}
