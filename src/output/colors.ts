import { Chalk, type ChalkInstance } from 'chalk';

export type Colors = ChalkInstance;

/** Only the 16 basic colours are used, because they follow the terminal's light or dark theme. */
export function colorsFor(stream: { readonly isTTY?: boolean }, env: NodeJS.ProcessEnv = process.env): Colors {
  const isForced = env.FORCE_COLOR !== undefined && env.FORCE_COLOR !== '0';
  const isWanted = !env.NO_COLOR && (isForced || (stream.isTTY === true && env.TERM !== 'dumb'));
  return new Chalk({ level: isWanted ? 1 : 0 });
}
