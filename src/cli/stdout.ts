import { once } from 'node:events';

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
