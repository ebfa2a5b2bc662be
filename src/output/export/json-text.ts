import { safeText } from '../../text/safe-text.ts';
import type { Destination } from './exporter.ts';

const NOT_PLAIN_ASCII = /[^\n -~]/g;

function escapeIfUnsafe(character: string): string {
  return safeText(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** JSON lets some control characters through; for a terminal they are escaped too, which changes no value. */
export async function writeJsonText(destination: Destination, bytes: Buffer): Promise<void> {
  if (bytes.length === 0) return;
  await destination.write(
    destination.isTerminal ? Buffer.from(bytes.toString().replace(NOT_PLAIN_ASCII, escapeIfUnsafe)) : bytes,
  );
}
