/** A small seeded generator (xorshift), so that every case can be made again from its seed and number. */
export class Random {
  private state: number;

  constructor(seed: number, iteration: number) {
    this.state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(iteration + 1, 0x85ebca6b) || 1;
    for (let round = 0; round < 8; round++) this.word();
  }

  word(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return this.state >>> 0;
  }

  below(bound: number): number {
    return Math.floor((this.word() / 2 ** 32) * bound);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }
}
