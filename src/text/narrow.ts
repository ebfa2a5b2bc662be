/** Latin, and the arrows, boxes and blocks that we draw with. */
const NARROW = /^[ -~\u00a0-\u00ac\u00af-\u024f\u2026\u2190-\u2193\u2500-\u25a0\u25b2\u25b8\u25be\u2717]*$/;

/** Whether each character takes one column, so that there is no need to find graphemes. */
export function isNarrow(text: string): boolean {
  return NARROW.test(text);
}
