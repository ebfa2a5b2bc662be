import { emptyShape } from '../../src/trace/shape.ts';

/** A transaction's summary without a capture behind it: an answered GETATTR, unless `fields` say otherwise. */
export function summary(fields = {}) {
  return {
    time: 0,
    op: 'GETATTR',
    programName: 'NFS',
    shape: emptyShape(null),
    path: null,
    failed: false,
    callFrame: 1,
    replyFrame: 2,
    latencyUs: 100,
    retransmissions: 0,
    bytesRead: 0,
    bytesWritten: 0,
    ...fields,
  };
}
