/** Never added to. Each host has a map of this kind, and most stay empty. */
const NOTHING = new Map<never, never>();

/** A map that keeps at least its `size` most recently used entries, and at most twice as many. */
export class RecentMap<Key, Item> {
  private young: Map<Key, Item> = NOTHING;
  private old: Map<Key, Item> = NOTHING;
  private readonly size: number;

  constructor(size: number) {
    this.size = size;
  }

  get isEmpty(): boolean {
    return this.young.size === 0 && this.old.size === 0;
  }

  get(key: Key): Item | undefined {
    const item = this.young.get(key);
    if (item !== undefined) return item;
    const aged = this.old.get(key);
    return aged === undefined ? undefined : this.set(key, aged);
  }

  set(key: Key, item: Item): Item {
    this.old.delete(key);
    if (this.young === NOTHING || (this.young.size >= this.size && !this.young.has(key))) {
      this.old = this.young;
      this.young = new Map();
    }
    this.young.set(key, item);
    return item;
  }

  delete(key: Key): void {
    if (!this.young.delete(key)) this.old.delete(key);
  }

  values(): Item[] {
    return [...this.old.values(), ...this.young.values()];
  }
}
