import type { Watch } from '../watch.ts';
import { ConnectAttempts } from './connect-attempts.ts';
import { Hosts } from './hosts.ts';
import { Leases } from './leases.ts';
import { OverdueCalls } from './overdue-calls.ts';
import { RestartSigns } from './restart-signs.ts';
import { Sessions } from './sessions.ts';
import { StatusFlags } from './status-flags.ts';
import { judgeLosses, type Verdicts } from './verdicts.ts';

/** What detectors share. Its parts see each transaction before any detector does. */
export class Model {
  readonly hosts: Hosts = new Hosts();
  readonly attempts: ConnectAttempts = new ConnectAttempts();
  readonly sessions: Sessions;
  readonly flags: StatusFlags;
  readonly leases: Leases;
  readonly overdue: OverdueCalls;

  private readonly signs: RestartSigns;

  constructor(watch: Watch) {
    this.sessions = new Sessions(watch);
    this.flags = new StatusFlags(watch);
    this.leases = new Leases(watch);
    this.signs = new RestartSigns(watch, this.leases);
    this.overdue = new OverdueCalls(watch);
  }

  /** Why clients lost their state, as far as the capture has shown it. */
  verdicts(): Verdicts {
    return judgeLosses(this.hosts, this.leases, this.signs);
  }
}
