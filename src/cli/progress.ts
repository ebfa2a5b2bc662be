import { formatBytes } from '../text/units.ts';

/** Short runs show nothing. */
const DELAY_MS = 700;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

/** A progress bar on standard error, if that is a terminal. */
export class ProgressBar {
  private nextDraw = performance.now() + DELAY_MS;
  private isShown = false;

  update(read: () => { readonly bytes: number; readonly total: number | null }): void {
    if (performance.now() < this.nextDraw || !process.stderr.isTTY) return;
    this.nextDraw = performance.now() + REDRAW_MS;
    const { bytes, total } = read();
    const share = total ? Math.min(bytes / total, 1) : 0;
    const bar = `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}%`;
    process.stderr.write(`${ERASE_LINE}${total ? `${bar} of ${formatBytes(total)}` : `${formatBytes(bytes)} read`}`);
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) process.stderr.write(ERASE_LINE);
    this.isShown = false;
  }
}
