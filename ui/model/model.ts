import { Query } from './query.ts';
import { Recent } from './recent.ts';
import { RowReader } from './row-list.ts';
import type { Session } from './session.ts';

/** Enough that going back a step or two needs no second scan. */
const QUERIES_KEPT = 4;

/** All that views and keys read apart from the state. */
export class Model {
  readonly session: Session;
  private readonly reader: RowReader;
  private readonly queries = new Recent<string, Query>(QUERIES_KEPT);

  constructor(session: Session) {
    this.session = session;
    this.reader = new RowReader(session.index);
  }

  query(filter: string): Query {
    return this.queries.get(filter, () => new Query(this.session, this.reader, filter));
  }
}
