// Messages keep to the sizes that their call, or their session, allows.

import { NFS3 } from '../../../protocols/nfs3.ts';
import { NFS4 } from '../../../protocols/nfs4/compound.ts';
import { RecentMap } from '../../../state/recent-map.ts';
import type { Session } from '../../../state/session.ts';
import { argumentField, operationNamed, resultField } from '../../../trace/operation-field.ts';
import type { Message } from '../../../transport/message.ts';
import { skip } from '../../../xdr/field-path.ts';
import { type Breach, Breaches } from '../breaches.ts';
import type { Detector } from '../detector.ts';
import { PerPair } from '../model/hosts.ts';
import { ruleOn } from '../rules.ts';
import type { Seen } from '../seen.ts';

const MAX_SESSIONS = 4096;
/** Servers differ by a word or two in what they count, and clients leave room for that. */
const SLACK_BYTES = 16;

/** Operations whose call limits the size of the result, or of a part of it that ends at most SLACK_BYTES short. */
const MAXCOUNTS = [
  [NFS3, 'READDIR', 'count'],
  [NFS3, 'READDIRPLUS', 'maxcount'],
  [NFS4, 'READDIR', 'maxcount'],
  [NFS4, 'LISTXATTRS', 'lxa_maxcount'],
  [NFS4, 'GETDEVICEINFO', 'gdia_maxcount'],
  [NFS4, 'LAYOUTGET', 'loga_maxcount'],
] as const;
/** The flag and the stateid before the layouts, which loga_maxcount does not count. */
const LAYOUTGET_HEAD_BYTES = 20;

const LIMITS = (
  ['ca_maxrequestsize', 'ca_maxresponsesize', 'ca_maxresponsesize_cached', 'ca_maxoperations'] as const
).map((name) => ({
  name,
  asked: argumentField(NFS4, 'CREATE_SESSION', `csa_fore_chan_attrs.${name}`),
  given: resultField(NFS4, 'CREATE_SESSION', `csr_fore_chan_attrs.${name}`),
}));
const CREATED = resultField(NFS4, 'CREATE_SESSION', 'csr_sessionid');

export interface Excess {
  readonly form: 'over-maxcount' | 'limit-raised' | 'call-too-big' | 'reply-too-big' | 'too-many-operations';
  /** The field that sets the limit. */
  readonly field: string;
  readonly limit: number;
  readonly size: number;
}

type Limits = Record<(typeof LIMITS)[number]['name'] | 'frame', number>;

export const sizeLimits: Detector<Breach<Excess>> = (watch, { ledger }) => {
  const breaches = new Breaches<Excess>('protocol-violation');
  const bySession = new RecentMap<string, Limits>(MAX_SESSIONS);
  const latestSessions = new PerPair(() => ({
    session: null as Session | null,
    limits: undefined as Limits | undefined,
  }));

  for (const [program, op, field] of MAXCOUNTS) {
    const maxcount = argumentField(program, op, field);
    const { ok } = operationNamed(program, op);
    watch.operation(program, [op], (seen, index) => {
      const { walk, transaction } = seen;
      const limit = walk.word(index, maxcount);
      if (limit <= 0 || transaction.replyBytes <= limit || transaction.damaged || !seen.succeeded(index)) return;
      const from = walk.resultAt(index);
      const size =
        skip(ok, transaction.reply as Message, from) - from - (op === 'LAYOUTGET' ? LAYOUTGET_HEAD_BYTES : 0);
      if (size > limit + SLACK_BYTES)
        breaches.add(seen, { facts: { form: 'over-maxcount', field, limit, size }, rule: ruleOn(op, transaction) });
    });
  }

  function check(seen: Seen, limits: Limits, form: Excess['form'], field: keyof Limits, size: number): void {
    const limit = limits[field];
    if (size <= limit || limit <= 0) return;
    const { transaction } = seen;
    const culprit = form === 'reply-too-big' ? 'server' : 'client';
    // Where the server takes the call all the same, no harm is done.
    const severity = culprit === 'client' && !transaction.failed ? 'info' : 'warning';
    breaches.add(seen, {
      facts: { form, field, limit, size },
      culprit,
      severity,
      rule: ruleOn('CREATE_SESSION', transaction),
      earlierFrame: limits.frame,
    });
  }

  const checkSessions = watch.eachOnceArmed((seen) => {
    const { session } = ledger;
    if (session === null) return;
    const latest = latestSessions.of(seen.pair);
    if (latest.session !== session) latest.limits = bySession.get(session.id);
    latest.session = session;
    const { limits } = latest;
    if (!limits) return;
    const { callBytes, replyBytes, shape } = seen.transaction;
    const { ca_maxrequestsize, ca_maxresponsesize, ca_maxoperations } = limits;
    if (callBytes <= ca_maxrequestsize && replyBytes <= ca_maxresponsesize && shape.length <= ca_maxoperations) return;
    check(seen, limits, 'call-too-big', 'ca_maxrequestsize', callBytes);
    check(seen, limits, 'reply-too-big', 'ca_maxresponsesize', replyBytes);
    check(seen, limits, 'too-many-operations', 'ca_maxoperations', shape.length);
  });

  watch.operation(NFS4, ['CREATE_SESSION'], (seen, index) => {
    const { walk, transaction } = seen;
    const id = walk.bytes(index, CREATED);
    if (id === null || transaction.damaged) return;
    const limits = { frame: transaction.replyFrame } as Limits;
    for (const { name, asked, given } of LIMITS) {
      const [limit, size] = [walk.word(index, asked), walk.word(index, given)];
      limits[name] = size;
      // A server may offer more operations than were asked for. Of the sizes, only a client's buffer can overflow.
      if (name !== 'ca_maxoperations' && limit > 0 && size > limit)
        breaches.add(seen, {
          facts: { form: 'limit-raised', field: name, limit, size },
          severity: name === 'ca_maxresponsesize' ? 'warning' : 'info',
          rule: ruleOn('CREATE_SESSION', transaction),
        });
    }
    bySession.set(id, limits);
    latestSessions.of(seen.pair).session = null;
    checkSessions();
  });

  return () => breaches.drafts();
};
