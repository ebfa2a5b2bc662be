// Control characters, and the invisible ones that reorder or hide what stands around them.
const UNSAFE = /[\p{Cc}\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  const hex = code.toString(16);
  return SHORT_ESCAPES[character] ?? (code < 0x80 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`);
}

/** Text from a capture, made harmless for a terminal. Every such string must pass through here. */
export function safeText(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

export function quoted(text: string): string {
  return `"${safeText(text).replaceAll('"', '\\"')}"`;
}
