import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import type { Destination } from '../output/export/exporter.ts';
import { descriptorDestination } from '../output/export/output-file.ts';

const PARTS_A_FLUSH = 128;

/** Gathers text and writes it to standard output between steps, waiting whenever the reader is behind. */
export class BufferedStdout {
  private parts: string[] = [];

  write(text: string): void {
    this.parts.push(text);
  }

  async flush(): Promise<void> {
    if (this.parts.length === 0) return;
    const text = this.parts.join('');
    this.parts = [];
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  }
}

/** Prints text as it is made, so that a long one is never in memory as a whole. */
export async function printAll(parts: Iterable<string>): Promise<void> {
  const stdout = new BufferedStdout();
  let count = 0;
  for (const part of parts) {
    stdout.write(part);
    if (++count % PARTS_A_FLUSH === 0) await stdout.flush();
  }
  await stdout.flush();
}

export function stdoutDestination(): Destination {
  const { stdout } = process;
  // Node's stream for a file takes a short write for a whole one, and so would miss a disk that fills at the very end.
  if (fstatSync(stdout.fd).isFile()) return descriptorDestination(stdout.fd, 'standard output');
  return {
    isTerminal: stdout.isTTY === true,
    // A failure is reported by the stream's error handler, which ends the process.
    write: (bytes) => new Promise((resolve) => stdout.write(bytes, (error) => error || resolve())),
  };
}
