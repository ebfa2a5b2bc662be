/** A short run need not load node:v8. A long one must, before its first full collection sets the heap's next limit. */
const CHECK_MS = 30;
/** Both halves together. V8 would go on to twice this, which is no faster. */
const YOUNG_HEAP_BYTES = 15 * 1024 * 1024;

/**
 * V8 lets garbage grow to three times what is live. Collecting sooner costs little, since what is live is small.
 * The sizes themselves are fixed once Node has started, but the rates at which they grow are not.
 */
export function keepHeapSmall(): void {
  const timer = setInterval(async () => {
    const { getHeapSpaceStatistics, setFlagsFromString } = await import('node:v8');
    setFlagsFromString('--heap-growing-percent=15');
    // So little survives in the young heap that waking helper threads takes longer than collecting it.
    setFlagsFromString('--no-parallel-scavenge');
    // A young page that became old as a whole would bring its holes along.
    setFlagsFromString('--no-page-promotion');
    const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
    if (young === undefined || young.space_size < YOUNG_HEAP_BYTES) return;
    setFlagsFromString('--semi-space-growth-factor=1');
    clearInterval(timer);
  }, CHECK_MS).unref();
}
