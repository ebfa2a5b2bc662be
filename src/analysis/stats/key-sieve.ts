const BITS = 1 << 26;

/** FNV-1a. */
function hashOf(text: string, seed: number): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 15)) & (BITS - 1);
}

const SEEDS: readonly number[] = [0x811c9dc5, 0x2545f491];

/** A Bloom filter of 8 MiB: it never forgets a key, and now and then claims one that it was not given. */
export class KeySieve {
  private readonly words = new Int32Array(BITS / 32);

  add(key: string): void {
    for (const seed of SEEDS) {
      const bit = hashOf(key, seed);
      (this.words[bit >>> 5] as number) |= 1 << bit;
    }
  }

  mayHold(key: string): boolean {
    return SEEDS.every((seed) => {
      const bit = hashOf(key, seed);
      return ((this.words[bit >>> 5] as number) & (1 << bit)) !== 0;
    });
  }
}
