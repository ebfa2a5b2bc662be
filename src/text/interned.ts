/** The same text as the one copy that V8 keeps of an object's key, so that comparing it is comparing pointers. */
export function interned(text: string): string {
  return Object.keys({ [text]: true })[0] as string;
}
