import type { Timestamp } from '../../src/capture/frame.ts';
import type { Clock } from '../state.ts';

export const CLOCK_NAMES: Readonly<Record<Clock, string>> = {
  relative: 'Time',
  utc: 'UTC',
  local: 'Local time',
  delta: 'Delta',
};

export function isTimeOfDay(clock: Clock): boolean {
  return clock === 'utc' || clock === 'local';
}

/** `09:30:01.123456` */
export function timeOfDay({ seconds, nanos }: Timestamp, clock: Clock, decimals: number): string {
  const date = new Date(seconds * 1000);
  const parts =
    clock === 'local'
      ? [date.getHours(), date.getMinutes(), date.getSeconds()]
      : [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  const whole = parts.map((part) => String(part).padStart(2, '0')).join(':');
  return decimals === 0 ? whole : `${whole}.${String(nanos).padStart(9, '0').slice(0, decimals)}`;
}
