import { formatBytes, formatCount } from '../../text/units.ts';

const UNKNOWN = '-';

/** Three digits, and never more than three decimals: `0.085`, `2.80`, `1,204`. */
export function figureCell(value: number | null): string {
  if (value === null) return UNKNOWN;
  if (value >= 99.95) return formatCount(Math.round(value));
  return value.toFixed(value < 0.9995 ? 3 : value < 9.995 ? 2 : 1);
}

/** One unit for a whole table lets the eye compare its cells, and saves a fifth of the width. */
export function millisCell(micros: number | null): string {
  return figureCell(micros === null ? null : micros / 1000);
}

export function bytesCell(bytes: number | null): string {
  return bytes ? formatBytes(bytes) : UNKNOWN;
}
