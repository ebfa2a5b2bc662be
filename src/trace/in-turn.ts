let built = 0;

/**
 * One function that calls all of these in order, with up to three arguments. It is generated, since V8 can then call
 * each directly or inline it, which in a loop it cannot. The count keeps V8 from sharing code between two such functions.
 */
export function inTurn<Handler extends (...parameters: never[]) => void>(handlers: readonly Handler[]): Handler {
  if (handlers.length === 1) return handlers[0] as Handler;
  const names = handlers.map((_, index) => `f${index}`);
  const calls = names.map((name) => `${name}(a, b, c);`).join(' ');
  return new Function(...names, `return function inTurn${built++}(a, b, c) { ${calls} };`)(...handlers);
}

/** Handlers that are gathered one by one, and then called together. */
export class Listeners<Handler extends (...parameters: never[]) => void> {
  /** Calls them all. */
  tell: Handler = this.afresh();
  private readonly handlers: Handler[] = [];

  add(handler: Handler): void {
    if (this.handlers.includes(handler)) return;
    this.handlers.push(handler);
    this.tell = this.afresh();
  }

  /** Nothing is generated until it is needed. */
  private afresh(): Handler {
    const first = (...parameters: never[]): void => {
      this.tell = inTurn(this.handlers);
      this.tell(...parameters);
    };
    return first as Handler;
  }
}
