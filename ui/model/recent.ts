/** A cache that keeps the few values used last. */
export class Recent<Key, Value> {
  private readonly values = new Map<Key, Value>();
  private readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
  }

  get(key: Key, create: () => Value): Value {
    const { values } = this;
    const value = values.has(key) ? (values.get(key) as Value) : create();
    values.delete(key);
    values.set(key, value);
    if (values.size > this.limit) values.delete(values.keys().next().value as Key);
    return value;
  }
}
