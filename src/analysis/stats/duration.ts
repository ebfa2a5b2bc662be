const MICROS: Readonly<Record<string, number>> = {
  ns: 1e-3,
  us: 1,
  µs: 1,
  μs: 1,
  ms: 1e3,
  s: 1e6,
  m: 60e6,
  min: 60e6,
  h: 3600e6,
  d: 86_400e6,
};
const DURATION = new RegExp(`^(\\d{1,12}(?:\\.\\d*)?|\\.\\d+)\\s*(${Object.keys(MICROS).join('|')})$`);

/** `250ms` in microseconds; null unless it is a number with a unit. */
export function parseDuration(text: string): number | null {
  const [, number, unit] = DURATION.exec(text.trim().toLowerCase()) ?? [];
  return unit === undefined ? null : Math.round(Number(number) * (MICROS[unit] as number) * 1000) / 1000;
}
