import type { Shape } from './shape.ts';

/** What is worked out once for each list of operations. It is asked for every transaction, where a Map is too slow. */
export class PerShape<Value> {
  private readonly values: (Value | undefined)[] = [];
  private readonly create: (shape: Shape) => Value;

  constructor(create: (shape: Shape) => Value) {
    this.create = create;
  }

  of(shape: Shape): Value {
    const { index } = shape;
    return (index >= 0 && index < this.values.length ? this.values[index] : undefined) ?? this.learn(shape);
  }

  private learn(shape: Shape): Value {
    const { values } = this;
    const value = this.create(shape);
    while (values.length <= shape.index) values.push(undefined);
    if (shape.index >= 0) values[shape.index] = value;
    return value;
  }
}
