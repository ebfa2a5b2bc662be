import { REVOKED_FLAGS } from '../../../state/lease.ts';
import { Evidence } from '../evidence.ts';
import type { Seen } from '../seen.ts';
import type { Watch } from '../watch.ts';
import { PerPair } from './hosts.ts';

const BACKCHANNEL_FLAGS = 0x601;

/** A client that reacts at all clears a flag within a few round trips. */
const STUCK_SECONDS = 5;
const STUCK_REPLIES = 3;
const MANY_REPLIES = 50;

/** Replies in a row that had flags of one group set. */
class Spell {
  readonly evidence: Evidence = new Evidence();
  bits = 0;
  cleared = false;

  get isStuck(): boolean {
    const { count, seconds } = this.evidence;
    return (
      (count >= STUCK_REPLIES && seconds >= STUCK_SECONDS) || (count >= MANY_REPLIES && (seconds >= 1 || !this.cleared))
    );
  }
}

class FlagGroup {
  /** Every reply with such a flag. */
  readonly all: Spell = new Spell();
  longest: Spell = new Spell();
  private current: Spell | null = null;

  note(seen: Seen, bits: number): void {
    if (bits === 0) {
      if (this.current) this.current.cleared = true;
      this.current = null;
      return;
    }
    this.current ??= new Spell();
    for (const spell of [this.all, this.current]) {
      spell.evidence.add(seen);
      spell.bits |= bits;
    }
    if (this.current.evidence.seconds >= this.longest.evidence.seconds) this.longest = this.current;
  }
}

export class StatusFlags {
  readonly byPair: PerPair<{ readonly backchannel: FlagGroup; readonly revoked: FlagGroup }> = new PerPair(() => ({
    backchannel: new FlagGroup(),
    revoked: new FlagGroup(),
  }));

  constructor(watch: Watch) {
    watch.each((seen) => {
      const flags = seen.transaction.statusFlags;
      const groups = flags > 0 ? this.byPair.of(seen.pair) : flags === 0 && this.byPair.peek(seen.pair);
      if (!groups) return;
      groups.backchannel.note(seen, flags & BACKCHANNEL_FLAGS);
      groups.revoked.note(seen, flags & REVOKED_FLAGS);
    });
  }
}
