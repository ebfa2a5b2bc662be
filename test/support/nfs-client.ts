// An NFSv4.1 or v3 client on a Wire, for conversations that are about something other than their plumbing.
import { NFS3 } from '../../src/protocols/nfs3.ts';
import { compoundCall, compoundReply } from './messages.ts';
import { Wire } from './wire.ts';

export const STATEID = { seqid: 1, other: 'a1'.repeat(12) };

export function handleOf(name) {
  return Buffer.from(name.padEnd(8, '.')).toString('hex');
}

export function putfh(name, status) {
  return { op: 'PUTFH', args: { object: handleOf(name) }, status };
}

export function getattr(attributes = { size: '1' }) {
  return { op: 'GETATTR', args: { attr_request: Object.keys(attributes) }, result: { obj_attributes: attributes } };
}

export function write({ bytes = 512, stable = 'FILE_SYNC4', verifier = '11'.repeat(8), offset = 0, status } = {}) {
  const args = { stateid: STATEID, offset: String(offset), stable, data: bytes };
  return { op: 'WRITE', args, status, result: { count: bytes, committed: stable, writeverf: verifier } };
}

export class Client {
  sequenceids = [];
  /** What the server says in SEQUENCE. */
  flags = [];
  slots = 16;

  constructor(wire, { host = 11, port = 700, server = '192.0.2.1:2049', ...options } = {}) {
    this.wire = wire;
    this.sessionid = host.toString(16).padStart(2, '0').repeat(16);
    this.connection = wire.connect({ client: `192.0.2.${host}:${port}`, server, ...options });
  }

  sequence({ slot = 0, status, skip = 0 } = {}) {
    const sequenceid = (this.sequenceids[slot] ?? 0) + 1 + skip;
    if (!status) this.sequenceids[slot] = sequenceid;
    return {
      op: 'SEQUENCE',
      status,
      args: { sa_sessionid: this.sessionid, sa_sequenceid: sequenceid, sa_slotid: slot },
      result: {
        sr_sessionid: this.sessionid,
        sr_sequenceid: sequenceid,
        sr_slotid: slot,
        sr_highest_slotid: this.slots - 1,
        sr_target_highest_slotid: this.slots - 1,
        sr_status_flags: this.flags,
      },
    };
  }

  /** A transaction in the session. */
  call(ops = [], options = {}) {
    return this.connection.compound([this.sequence(options), ...ops], options);
  }

  /** Sends only the call, and returns what sends the reply. */
  begin(ops = [], options = {}) {
    const xid = this.connection.nextXid++;
    const all = [this.sequence(options), ...ops];
    this.connection.client.send(compoundCall(xid, all));
    return () => this.connection.server.send(compoundReply(xid, all));
  }

  /** Shows the name of a file in the root directory. */
  lookup(name) {
    const found = { op: 'GETFH', result: { object: handleOf(name) } };
    this.call([{ op: 'PUTROOTFH' }, { op: 'LOOKUP', args: { objname: name } }, found]);
  }

  /** EXCHANGE_ID, CREATE_SESSION and, unless `reclaiming`, RECLAIM_COMPLETE. */
  register({
    owner = this.sessionid.slice(0, 2),
    verifier = '01'.repeat(8),
    boot = 7,
    reclaiming = false,
    ...rest
  } = {}) {
    const { flags = ['CREATE_SESSION4_FLAG_CONN_BACK_CHAN'], slotsAsked = this.slots } = rest;
    const args = { eia_clientowner: { co_verifier: verifier, co_ownerid: Buffer.from(owner).toString('hex') } };
    this.connection.compound([{ op: 'EXCHANGE_ID', args, result: { eir_clientid: String(boot * 2 ** 32 + 1) } }]);
    const wishes = { csa_flags: flags, csa_fore_chan_attrs: { ca_maxrequests: slotsAsked } };
    this.connection.compound([{ op: 'CREATE_SESSION', args: wishes, result: { csr_sessionid: this.sessionid } }]);
    if (!reclaiming) this.call([{ op: 'RECLAIM_COMPLETE' }]);
    return this;
  }

  /** Renews the lease once a second. */
  idle(seconds) {
    for (let second = 0; second < seconds; second++) {
      this.wire.wait(1000);
      this.call();
    }
  }

  v3(op, options) {
    return this.connection.procedure(NFS3, op, options);
  }
}

/** A client that has looked up "db". */
export function mounted(options) {
  const wire = new Wire();
  const client = new Client(wire, options);
  client.lookup('db');
  return { wire, client };
}

export function repeat(count, action) {
  for (let index = 0; index < count; index++) action(index);
}
