import { describe, expect, test } from 'vitest';
import { NFS3 } from '../../../src/protocols/nfs3.ts';
import { NFS4_CALLBACK } from '../../../src/protocols/nfs4/compound.ts';
import { loadKeys } from '../../../src/secrets/keys.ts';
import { exported } from '../../support/export.ts';
import { FABRICS, FabricWire } from '../../support/fabrics.ts';
import { GssPeer, keytabOf } from '../../support/kerberos.ts';
import { compoundCall, compoundReply, procedureCall, procedureReply, words } from '../../support/messages.ts';
import { contentOf, dataOf, mountOver, RdmaConnection, readCapture } from '../../support/rdma.ts';
import { Wire } from '../../support/wire.ts';

const ROOT = { op: 'PUTROOTFH' };
const GETATTR = { op: 'GETATTR', args: { attr_request: ['size'] }, result: { obj_attributes: { size: '7' } } };
const lookup = (objname) => [ROOT, { op: 'LOOKUP', args: { objname } }];
const write = (data) => ({ op: 'WRITE', args: { data: data.toString('hex') }, result: { count: data.length } });
const read = (data) => ({ op: 'READ', args: { count: 65_536 }, result: { data: data.toString('hex') } });
const v4 = (...ops) => [compoundCall(1, [ROOT, ...ops]), compoundReply(1, [ROOT, ...ops])];
const v3 = (op) => [procedureCall(1, NFS3, op), procedureReply(1, NFS3, op)];

const [LARGE, OTHER, SMALL] = [dataOf(40_001), dataOf(9002, 2), dataOf(5, 3)];
const LINK = Buffer.from(`/${'far/'.repeat(300)}x`);
const ENTRIES = Array.from({ length: 900 }, (_, index) => ({ cookie: String(index + 3), name: `entry-${index}` }));
const READDIR = { op: 'READDIR', result: { reply: { entries: ENTRIES, eof: true } } };
const SETXATTR = { op: 'SETXATTR', args: { sxa_key: 'long', sxa_value: LARGE.toString('hex') } };

const WRITE_WITH_TAIL = v4(write(LARGE), GETATTR);

/** A name, a call and its reply, and how they travel. */
const CASES = [
  ['a short call', v4(GETATTR), {}],
  ['Sends of several packets', v4(write(OTHER), read(OTHER), GETATTR), {}],
  ['a WRITE with a Read chunk', v4(write(LARGE), GETATTR), { inCall: [LARGE] }],
  ['two WRITEs with a chunk each', v4(write(LARGE), write(OTHER), GETATTR), { inCall: [LARGE, OTHER] }],
  [
    'a WRITE whose chunk also holds its padding and the next operation',
    WRITE_WITH_TAIL,
    { inCall: [WRITE_WITH_TAIL[0].subarray(WRITE_WITH_TAIL[0].indexOf(LARGE))] },
  ],
  ['a READ with a Write chunk', v4(read(LARGE), GETATTR), { writeChunks: [65_536], inReply: [LARGE] }],
  ['a READ shorter than what follows it', v4(read(SMALL), GETATTR), { writeChunks: [4096], inReply: [SMALL] }],
  ['an empty READ', v4(read(Buffer.alloc(0)), GETATTR), { writeChunks: [4096], inReply: [null] }],
  ['a READ that fails', v4({ op: 'READ', status: 'NFS4ERR_IO' }), { writeChunks: [4096], inReply: [null] }],
  [
    'three READs, the second with an empty chunk and so inline (RFC 8267 section 6.4.1)',
    v4(read(LARGE), read(SMALL), read(OTHER), GETATTR),
    { writeChunks: [65_536, 0, 65_536], inReply: [LARGE, null, OTHER] },
  ],
  ['more READs than chunks', v4(read(LARGE), read(SMALL), GETATTR), { writeChunks: [65_536], inReply: [LARGE] }],
  [
    'a READLINK with a Write chunk',
    v4({ op: 'READLINK', result: { link: LINK.toString() } }, GETATTR),
    { writeChunks: [4096], inReply: [LINK] },
  ],
  ['a long READDIR in a Reply chunk', v4(READDIR), { replyChunk: 65_536 }],
  [
    'a Write chunk and a Reply chunk',
    v4(read(LARGE), READDIR),
    { writeChunks: [65_536], replyChunk: 65_536, inReply: [LARGE] },
  ],
  ['a long call', v4(SETXATTR, GETATTR), { isLong: true }],
  ['a long call with a further chunk', v4(write(OTHER), SETXATTR), { isLong: true, inCall: [OTHER] }],
  [
    'an NFSv3 WRITE',
    v3({ op: 'WRITE', args: { count: LARGE.length, data: LARGE.toString('hex') }, result: { count: LARGE.length } }),
    { inCall: [LARGE] },
  ],
  [
    'an NFSv3 READ',
    v3({ op: 'READ', result: { count: LARGE.length, data: LARGE.toString('hex') } }),
    { writeChunks: [65_536], inReply: [LARGE] },
  ],
  ['an NFSv3 SYMLINK', v3({ op: 'SYMLINK', args: { symlink: { symlink_data: LINK.toString() } } }), { inCall: [LINK] }],
  [
    'an NFSv3 READLINK',
    v3({ op: 'READLINK', result: { data: LINK.toString() } }),
    { writeChunks: [4096], inReply: [LINK] },
  ],
];

async function overTcp([call, reply]) {
  const wire = new Wire();
  wire.connect().exchange(call, reply);
  return (await readCapture(wire)).records.map(contentOf);
}

describe.each(FABRICS)('over %s', (fabric) => {
  test.each(CASES)('%s reads as over TCP, and has every byte in its place', async (_, messages, options) => {
    const { wire, rdma } = mountOver(fabric);
    rdma.exchange(...messages, options);
    const { records, report } = await readCapture(wire);
    expect(records.map(contentOf)).toEqual(await overTcp(messages));
    expect(records).toMatchObject([{ transport: 'rdma', problems: [], server: '192.0.2.1:20049' }]);
    expect(report).toMatchObject({ gaps: 0, rdmaFrames: 0, retransmissions: 0, duplicates: 0 });
    const [{ call, reply }] = (await readCapture(wire, { keepData: true })).transactions;
    expect([call.bytes.equals(messages[0]), reply.bytes.equals(messages[1])]).toEqual([true, true]);
  });

  test('the record says how each message travelled', async () => {
    const { wire, rdma } = mountOver(fabric);
    const messages = v4(SETXATTR, read(OTHER), GETATTR);
    rdma.exchange(...messages, { isLong: true, writeChunks: [65_536], replyChunk: 4096, inReply: [OTHER] });
    expect((await readCapture(wire)).records[0].rdma).toMatchObject({
      callType: 'RDMA_NOMSG',
      replyType: 'RDMA_NOMSG',
      readChunkBytes: messages[0].length,
      writeChunkBytes: 9002,
      replyChunkBytes: messages[1].length - 9004,
    });
  });

  test('latency runs from the last byte that the server fetched', async () => {
    const { wire, rdma } = mountOver(fabric);
    const { call, reads, reply } = rdma.compound([ROOT, write(LARGE)], { inCall: [LARGE], latency: 5 });
    expect((await readCapture(wire)).records).toMatchObject([
      {
        call: { frame: wire.frames.indexOf(reads.at(-1)) + 1 },
        latencyUs: reply[0].micros - reads.at(-1).micros,
        sendUs: reads.at(-1).micros - call[0].micros,
      },
    ]);
  });

  test('calls in flight together keep their own chunks', async () => {
    const { wire, rdma } = mountOver(fabric);
    const sent = [LARGE, OTHER].map((data, index) => {
      const ops = [ROOT, write(data), read(data)];
      const call = rdma.call(compoundCall(index, ops), { placed: [data], writeChunks: [65_536] });
      return { call, data, reply: compoundReply(index, ops) };
    });
    for (const { call } of sent.toReversed()) rdma.fetch(call);
    for (const { call, reply, data } of sent) rdma.reply(call, reply, { placed: [data] });
    const { transactions } = await readCapture(wire, { keepData: true });
    expect(transactions).toHaveLength(2);
    for (const { key, call, reply } of transactions)
      expect([call.bytes.includes(sent[key].data), reply.bytes.equals(sent[key].reply)]).toEqual([true, true]);
  });

  test.each(['ERR_CHUNK', 'ERR_VERS'])('%s answers a call, and is its status', async (error) => {
    const { wire, rdma } = mountOver(fabric);
    rdma.refuse(rdma.call(v4(READDIR)[0], { replyChunk: 100 }), error);
    rdma.compound(lookup('next'));
    expect((await readCapture(wire)).records).toMatchObject([
      { op: 'READDIR', status: error, statusCode: null, problems: [], rdma: { replyType: 'RDMA_ERROR' } },
      { path: '/next', status: 'NFS4_OK' },
    ]);
  });

  test('a callback may have the xid of a call that is still unanswered (RFC 8167)', async () => {
    const { wire, rdma } = mountOver(fabric);
    const call = rdma.call(v4(read(OTHER))[0], { writeChunks: [65_536] });
    rdma.nextXid = 1;
    rdma.compound([{ op: 'CB_RECALL' }], { program: NFS4_CALLBACK, fromServer: true });
    rdma.reply(call, v4(read(OTHER))[1], { placed: [OTHER] });
    const ends = { client: '192.0.2.11:40000', problems: [], status: 'NFS4_OK' };
    expect((await readCapture(wire)).records).toMatchObject([
      { op: 'READ', bytesRead: 9002, ...ends },
      { op: 'CB_RECALL', ...ends },
    ]);
  });

  test('a server on another port is found', async () => {
    const { wire, rdma } = mountOver(fabric, { port: 2050 });
    rdma.compound(lookup('a'));
    expect((await readCapture(wire)).records).toMatchObject([{ server: '192.0.2.1:2050', path: '/a' }]);
  });

  test('a call that is sent again on a new connection is a retransmission', async () => {
    const { wire, rdma } = mountOver(fabric);
    const messages = v4(GETATTR);
    rdma.call(messages[0]);
    wire.wait(3000);
    rdma.client.disconnect();
    new RdmaConnection(wire).exchange(...messages);
    expect((await readCapture(wire)).records).toMatchObject([{ retransmissions: 1, status: 'NFS4_OK' }]);
  });

  test('another protocol on the fabric gives no transactions', async () => {
    const wire = new FabricWire(fabric);
    const { client, server } = wire.link({ port: 4420 });
    client.send(Buffer.concat([words(7, 1, 1, 0, 0, 0, 0), LARGE.subarray(0, 64)]));
    server.write({ handle: 1, address: 0 }, OTHER);
    server.send(SMALL);
    const { records, report } = await readCapture(wire);
    expect([records, report.rdmaFrames]).toEqual([[], 0]);
  });
});

async function expectLargeExchange({ wire, rdma }) {
  const messages = v4(write(LARGE), read(OTHER), GETATTR);
  rdma.exchange(...messages, { inCall: [LARGE], writeChunks: [65_536], inReply: [OTHER] });
  expect((await readCapture(wire)).records.map(contentOf)).toEqual(await overTcp(messages));
}

test.each([256, 4096])('packets of %i bytes are read', (mtu) => expectLargeExchange(mountOver('RoCEv2', { mtu })));

test.each([
  ['iWARP', 7],
  ['iWARP with markers', 7],
  ['iWARP', 9000],
  ['iWARP with markers', 9000],
])('%s frames need not fit TCP segments of %i bytes', async (fabric, mss) => {
  await expectLargeExchange(mountOver(fabric, { mss, mtu: 20_000 }));
});

test.each([
  ['a Write chunk of four billion segments', [0, 1, 0xffffffff]],
  ['a segment of 4 GiB', [1, 0, 7, 0xffffffff, 0, 0, 0, 0, 0]],
  ['a list that does not end', Array(600).fill(1)],
])('a header with %s is passed over', async (_, lists) => {
  const { wire, rdma } = mountOver('RoCEv2');
  rdma.client.send(Buffer.concat([words(1, 1, 1, 0, ...lists), v4(GETATTR)[0]]));
  rdma.compound(lookup('next'));
  expect((await readCapture(wire)).records).toMatchObject([{ path: '/next', problems: [] }]);
});

test.each(['krb5i', 'krb5p'])('under %s a large message goes whole in a chunk, and is opened', async (service) => {
  const { wire, rdma } = mountOver('RoCEv2');
  const peer = new GssPeer({ service }).setUp(rdma);
  peer.compound(rdma, [ROOT, write(LARGE), GETATTR], { isLong: true });
  peer.compound(rdma, [ROOT, read(LARGE), GETATTR], { replyChunk: 65_536 });
  const keys = await loadKeys({ keytab: keytabOf({}) });
  const { records } = await readCapture(wire, { keys });
  const opened = { principal: 'alice@EXAMPLE', problems: [], ops: [{}, {}, GETATTR] };
  expect(records.slice(1)).toMatchObject([
    { ...opened, bytesWritten: LARGE.length },
    { ...opened, bytesRead: LARGE.length },
  ]);
  const excerpt = await exported(wire.pcap(), 'pcapng', { filter: 'op == READ', keys });
  expect((await readCapture(excerpt, { keys })).records.slice(1)).toMatchObject([opened]);
});
