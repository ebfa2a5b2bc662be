import { expect, test } from 'vitest';
import { DB, onFile, postOp, readdir, timeAt, together, v3, writeAt } from '../../support/file-calls.ts';
import { onlyFinding, verdicts } from '../../support/findings.ts';
import { getattr, handleOf, putfh } from '../../support/nfs-client.ts';
import { Wire } from '../../support/wire.ts';

const answered = (attr_request, obj_attributes) => ({
  op: 'GETATTR',
  args: { attr_request },
  result: { obj_attributes },
});
const entry = (attributes) => readdir(0, [[5, attributes]], { eof: true, attr_request: Object.keys(attributes) });
const stamped = (seconds) => [writeAt(0, '00'), getattr({ time_metadata: timeAt(seconds) })];
const fault = (severity, form) => [`${severity} attribute-fault/${form}`];

test.each([
  ['another fileid', [getattr({ fileid: '7' }), getattr({ fileid: '8' })], fault('error', 'fileid-changed')],
  [
    'one that differs only in its lowest bit of 64',
    [getattr({ fileid: '9223372036854775808' }), getattr({ fileid: '9223372036854775809' })],
    fault('error', 'fileid-changed'),
  ],
  [
    'another fileid in a listing',
    [getattr({ fileid: '7' }), entry({ filehandle: DB, fileid: '8' })],
    fault('error', 'fileid-changed'),
  ],
  [
    'that of another file in a listing',
    [getattr({ fileid: '7' }), entry({ filehandle: handleOf('x'), fileid: '8' })],
    [],
  ],
  [
    'another fileid in NFSv3',
    [
      v3('GETATTR', { object: DB }, { obj_attributes: { type: 'NF3REG', fileid: '7' } }),
      v3(
        'LOOKUP',
        { what: { dir: handleOf('d'), name: 'db' } },
        { object: DB, obj_attributes: postOp({ fileid: '8' }) },
      ),
    ],
    fault('error', 'fileid-changed'),
  ],
  ['another type', [getattr({ type: 'NF4REG' }), getattr({ type: 'NF4DIR' })], fault('error', 'type-changed')],
  [
    'a change attribute that goes back',
    [getattr({ change: '9' }), getattr({ change: '8' })],
    fault('warning', 'change-went-back'),
  ],
  ['one read by calls in flight together', [together(getattr({ change: '9' }), getattr({ change: '8' }))], []],
  [
    'one that the server says has no order',
    [getattr({ change: '9', change_attr_type: 'NFS4_CHANGE_TYPE_IS_UNDEFINED' }), getattr({ change: '8' })],
    [],
  ],
  [
    'one that ignores a write',
    [getattr({ change: '9', size: '0' }), [writeAt(0, '00'), getattr({ change: '9', size: '1' })]],
    fault('info', 'change-stood-still'),
  ],
  [
    'a ctime that goes back',
    [getattr({ owner: 'someone', time_metadata: timeAt(-5) }), getattr({ time_metadata: timeAt(-9) })],
    fault('warning', 'time-went-back'),
  ],
  ['an mtime may be set back', [getattr({ time_modify: timeAt(-5) }), getattr({ time_modify: timeAt(-9) })], []],
  ['a second of nanoseconds', [getattr({ time_modify: timeAt(0, 1e9) })], fault('warning', 'invalid-time')],
  ['a file type in the mode', [getattr({ mode: 0o100644 })], fault('info', 'invalid-mode')],
  [
    'an attribute that was not asked for',
    [answered(['size'], { size: '1', mode: 1 })],
    fault('warning', 'unrequested'),
  ],
  ['one in a listing', [readdir(0, [[5, { size: '1' }]], { eof: true })], fault('warning', 'unrequested')],
  ['a required attribute left out', [answered(['change', 'size'], { size: '1' })], fault('warning', 'missing')],
  [
    'a supported one left out',
    [getattr({ supported_attrs: ['type', 'change', 'size', 'fsid', 'mode'] }), answered(['mode'], {})],
    fault('warning', 'missing'),
  ],
  ['one that may not be supported', [answered(['mode'], {})], []],
  ['those of an absent file system', [answered(['size', 'fs_locations'], {})], []],
  ['an entry with an error', [entry({ rdattr_error: 'NFS4ERR_IO' })], fault('warning', 'entry-errors')],
  ['a referral in a listing', [entry({ rdattr_error: 'NFS4ERR_MOVED' })], []],
  ['a clock that is ahead', [stamped(300)], fault('warning', 'clock-skew')],
  ['one that is behind', [stamped(-300)], fault('warning', 'clock-skew')],
  ['one that is a little off', [stamped(10)], fault('info', 'clock-skew')],
  ['a write that was stamped late', [stamped(-300), stamped(0)], []],
  ['an old file', [getattr({ time_metadata: timeAt(-9000) })], []],
  ['an mtime that was set ahead', [getattr({ time_modify: timeAt(9000) })], []],
  ['a ctime in the future', [getattr({ time_metadata: timeAt(9000) })], fault('warning', 'clock-skew')],
])('%s', async (_, calls, expected) => {
  expect(await verdicts(onFile(...calls))).toEqual(expected);
});

test('a skewed clock is given with its size and direction', async () => {
  expect((await onlyFinding(onFile(stamped(-7200)))).summary).toContain('is 2 hours behind that of the capture');
});

test('NFSv4.0 cites its own RFC', async () => {
  const wire = new Wire();
  wire.connect().compound([putfh('db'), answered([], { size: '1' })], { minorversion: 0 });
  expect((await onlyFinding(wire)).rule).toBe('RFC 7530 section 16.7.4');
});

test('every case is counted, however many clients meet the same fault', async () => {
  const [clients, calls] = [12, 300];
  const wire = new Wire();
  for (let host = 0; host < clients; host++) {
    const client = wire.connect({ client: `192.0.2.${11 + host}:700` });
    for (let call = 0; call <= calls; call++)
      client.compound([putfh(`file ${host}`), getattr({ change: String(1000 - call) })], { minorversion: 0 });
  }
  expect(await onlyFinding(wire)).toMatchObject({ key: 'attribute-fault/change-went-back', count: clients * calls });
});
