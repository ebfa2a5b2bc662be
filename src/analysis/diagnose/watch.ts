import type { TransportEvent, TransportEventKind } from '../../net/connection.ts';
import type { Program } from '../../protocols/operation.ts';
import { inTurn, Listeners } from '../../trace/in-turn.ts';
import { operationNamed } from '../../trace/operation-field.ts';
import { PerShape } from '../../trace/per-shape.ts';
import type { Shape } from '../../trace/shape.ts';
import type { Link } from './model/hosts.ts';
import type { Seen } from './seen.ts';

export type Handler = (seen: Seen) => void;
/** `index` is the operation's place in its COMPOUND. */
export type OperationHandler = (seen: Seen, index: number) => void;
export type EventHandler = (event: TransportEvent, link: Link) => void;

/** Generating a function pays only for a list of operations that comes often. */
const USES_BEFORE_GENERATING = 256;

/** The handlers of the operation at `index`. */
interface Stop {
  readonly index: number;
  handlers: readonly OperationHandler[];
}

interface Route {
  readonly stops: readonly Stop[];
  uses: number;
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  lists.set(key, [...(lists.get(key) ?? []), item]);
}

/** Detectors say here what they want to see, so that an ordinary transaction costs only the few that care. */
export class Watch {
  private readonly always = new Listeners<Handler>();
  private readonly irregulars = new Listeners<Handler>();
  private readonly byStatus = new Map<string, Handler[]>();
  private readonly byOperation = new Map<object, OperationHandler[]>();
  private readonly afterOperations = new Map<object, OperationHandler[]>();
  private readonly byMainOperation = new Map<object, OperationHandler[]>();
  private readonly byEvent = new Map<TransportEventKind, EventHandler[]>();
  private readonly routes = new PerShape((shape) => this.route(shape));

  /** The handler must return at once for most. */
  each(handler: Handler): void {
    this.always.add(handler);
  }

  /** Like `each`, but it costs nothing until the function returned has been called. */
  eachOnceArmed(handler: Handler): () => void {
    return () => this.always.add(handler);
  }

  /** Transactions that failed, lack a message, were sent again, are damaged, set GSS up, or whose reply does not fit. */
  irregular(handler: Handler): void {
    this.irregulars.add(handler);
  }

  /** Failures, by the full name of their status. */
  status(names: readonly string[], handler: Handler): void {
    for (const name of names) append(this.byStatus, name, handler);
  }

  /** Each place where a call has one of these operations, whether or not the server reached it. */
  operation(program: Program, names: readonly string[], handler: OperationHandler): void {
    for (const each of program.operations.values())
      if (names.includes(each.name)) append(this.byOperation, each, handler);
  }

  /** The same, but only where it is the call's main operation. */
  mainOperation(program: Program, names: readonly string[], handler: OperationHandler): void {
    for (const name of names) append(this.byMainOperation, operationNamed(program, name), handler);
  }

  /** Like `operation`, but after all the handlers that `operation` was given. */
  afterOperation(program: Program, names: readonly string[], handler: OperationHandler): void {
    for (const name of names) append(this.afterOperations, operationNamed(program, name), handler);
  }

  /** Events of connections that carry RPC. They come ahead of the transactions of their time. */
  event(kinds: readonly TransportEventKind[], handler: EventHandler): void {
    for (const kind of kinds) append(this.byEvent, kind, handler);
  }

  dispatch(seen: Seen): void {
    const { transaction } = seen;
    const { failed, shape } = transaction;
    this.always.tell(seen);
    if (failed) this.dispatchFailure(seen);
    const route = this.routes.of(shape);
    if (++route.uses === USES_BEFORE_GENERATING)
      for (const stop of route.stops) stop.handlers = [inTurn(stop.handlers)];
    for (const { handlers, index } of route.stops) for (const handler of handlers) handler(seen, index);
    const isWhole = transaction.call !== null && transaction.reply !== null;
    const isOdd = transaction.damaged || transaction.mismatched || transaction.wrapping === 'context';
    if (failed || !isWhole || isOdd || transaction.retransmissions > 0) this.irregulars.tell(seen);
  }

  dispatchEvent(event: TransportEvent, link: Link): void {
    for (const handler of this.byEvent.get(event.kind) ?? []) handler(event, link);
  }

  private dispatchFailure(seen: Seen): void {
    const handlers = this.byStatus.get(seen.transaction.status ?? '');
    if (handlers !== undefined) for (const handler of handlers) handler(seen);
  }

  private route(shape: Shape): Route {
    const stops = shape.operations.map((operation, index) => {
      const tables = [
        this.byOperation,
        ...(index === shape.mainIndex ? [this.byMainOperation] : []),
        this.afterOperations,
      ];
      return { index, handlers: tables.flatMap((table) => table.get(operation) ?? []) };
    });
    return { stops: stops.filter(({ handlers }) => handlers.length > 0), uses: 0 };
  }
}
