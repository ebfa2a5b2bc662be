// Latency distributions drawn in plain text, without colour.
import { histogramBins, type Latencies, type LatencyRange } from '../analysis/stats/latencies.ts';
import { formatCount, formatMicros } from '../text/units.ts';

const HEIGHTS = ' ▁▂▃▄▅▆▇█';
const EIGHTHS: readonly string[] = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
/** A logarithmic scale cannot begin at 0. */
const LEAST_MICROS = 1;

/** A bar of up to `width` columns. Anything above zero is visible. */
export function bar(value: number, largest: number, width: number): string {
  const eighths = value > 0 ? Math.max(Math.round((value / largest) * width * 8), 1) : 0;
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

/** A histogram of exactly `width` characters, on a logarithmic scale. Rows drawn with one `range` can be compared. */
export function sparkline(latencies: Latencies, width: number, range: LatencyRange = latencies): string {
  const low = Math.log(Math.max(range.min, LEAST_MICROS));
  const extent = Math.log(Math.max(range.max, LEAST_MICROS)) - low || 1;
  const cells = new Array<number>(width).fill(0);
  for (const [index, value] of latencies.values.entries()) {
    const cell = Math.floor(((Math.log(Math.max(value, LEAST_MICROS)) - low) / extent) * width);
    (cells[Math.min(Math.max(cell, 0), width - 1)] as number) += latencies.counts[index] as number;
  }
  const tallest = Math.max(...cells, 1);
  return cells.map((count) => HEIGHTS[Math.ceil((count / tallest) * 8)]).join('');
}

/** `12.5%`; a share that is not zero never reads as 0. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.0005) return '<0.1%';
  return share === 1 ? '100%' : `${(Math.min(share, 0.999) * 100).toFixed(1)}%`;
}

/** A line for each doubling of latency, with its count, share and bar, in at most `width` columns (40 or more). */
export function histogramLines(latencies: Latencies, width: number, range: LatencyRange = latencies): string[] {
  const bins = histogramBins(latencies, range);
  const tallest = Math.max(...bins.map(({ count }) => count));
  const countWidth = formatCount(latencies.count).length;
  return bins.map(({ fromUs, toUs, count }) => {
    const limits = `${formatMicros(fromUs).padStart(7)} - ${formatMicros(toUs).padStart(7)}`;
    const figures = `${formatCount(count).padStart(countWidth)} ${formatShare(count / latencies.count).padStart(5)}`;
    const label = `${limits}  ${figures} `;
    return (label + bar(count, tallest, Math.max(width - label.length, 1))).trimEnd();
  });
}
