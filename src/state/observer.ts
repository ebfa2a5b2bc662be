import { Listeners } from '../trace/in-turn.ts';
import type { FieldPlace } from '../trace/marks.ts';
import type { Owner } from './client.ts';
import type { Holding } from './holding.ts';
import type { Loss } from './lease.ts';
import type { HeldFile } from './server.ts';
import type { Special, Stateid, StateidKind } from './stateid.ts';
import type { Step } from './step.ts';
import type { Wait } from './wait.ts';

/** A stateid in the arguments of an operation. One object serves for all. */
export class Use {
  place: FieldPlace = 0;
  seqid = 0;
  special: Special | null = null;
  /** What the ledger knows by it, which may have ended, or be another client's. For `current`, what that stands for. */
  known: Stateid | null = null;
  /** The handle that it came with; 0 if there is none or it was not captured. */
  handle: FieldPlace = 0;
  /** The kinds of stateid that the operation takes. */
  kinds: readonly StateidKind[] = [];
  /** `known` is for another handle. */
  isForOtherFile = false;
  /** The second stateid of COPY or CLONE, or the only one of any other operation. */
  isTarget = true;
}

/** A stateid in a result. */
export interface Gift {
  readonly kind: StateidKind;
  readonly seqid: number;
  readonly file: HeldFile;
  /** The same client's with that `other`, live or ended. */
  readonly known: Stateid | null;
}

/** Hears of each step before the ledger acts on it, so it sees the state that the operation met. */
export interface Observer {
  /** Any operation that the ledger follows. */
  operation?(step: Step): void;
  presented?(step: Step, use: Use): void;
  given?(step: Step, gift: Gift): void;
  /** NFSv4.0: a request with an owner's seqid. */
  sequenced?(step: Step, owner: Owner, seqid: number): void;
  /** I/O, in any version of NFS, with a handle from the latest layout that had it. */
  layoutUsed?(step: Step, layout: Stateid): void;
  /** These come after the ledger has acted. */
  granted?(step: Step, holding: Holding): void;
  ended?(step: Step, holding: Holding): void;
  recalled?(step: Step, holding: Holding): void;
  /** A request was refused or delayed, for the first time or again. */
  refused?(step: Step, wait: Wait): void;
  /** The transaction shows the loss, or else the new client ID that follows it. */
  loss?(step: Step, loss: Loss, isRefusal: boolean): void;
}

export type Observers = { readonly [Hook in keyof Observer]-?: Listeners<Required<Observer>[Hook]> };

export function noObservers(): Observers {
  return {
    operation: new Listeners(),
    presented: new Listeners(),
    given: new Listeners(),
    sequenced: new Listeners(),
    layoutUsed: new Listeners(),
    granted: new Listeners(),
    ended: new Listeners(),
    recalled: new Listeners(),
    refused: new Listeners(),
    loss: new Listeners(),
  };
}

export function addObserver(observers: Observers, observer: Observer): void {
  for (const hook of Object.keys(observers) as (keyof Observer)[]) {
    const listeners = observers[hook] as Listeners<(...parameters: never[]) => void>;
    if (observer[hook]) listeners.add(observer[hook].bind(observer));
  }
}
