import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture } from '../support/fixtures.ts';
import { readRecords } from '../support/read.ts';
import { Wire } from '../support/wire.ts';

async function operationsIn(name, wanted) {
  return (await readRecords(fixture(name))).flatMap(({ ops }) => ops).filter(({ op }) => op === wanted);
}

test('every operation holds the values that it was built from', async () => {
  const values = JSON.parse(readFileSync(new URL('../../fixtures/every-op/values.json', import.meta.url), 'utf8'));
  const records = await readRecords(fixture('every-op'));
  expect(records.map(({ xid }) => xid).sort()).toEqual(Object.keys(values).sort());
  for (const { xid, ops, problems } of records) {
    expect([ops[0].op, problems], xid).toEqual([values[xid].op, []]);
    for (const part of ['args', 'result']) {
      for (const value of values[xid][part]) expect(JSON.stringify(ops[0][part]), xid).toContain(value);
    }
  }
  expect(new Set(records.map(({ ops }) => ops[0].op)).size).toBe(88);
});

test.each(['v42-features', 'v42-krb5i', 'v41-pnfs-block', 'v3-everyday', 'v3-locks-loopback', 'v40-callbacks'])(
  '%s decodes without a problem',
  async (name) => {
    expect((await readRecords(fixture(name))).flatMap(({ problems }) => problems)).toEqual([]);
  },
);

test('a block layout and its device are decoded', async () => {
  const [{ result }] = await operationsIn('v41-pnfs-block', 'LAYOUTGET');
  expect(result.logr_layout[0].lo_content.loc_body.blo_extents).toEqual([
    {
      bex_vol_id: '01000000000000000000000000000000',
      bex_file_offset: '0',
      bex_length: '16384',
      bex_storage_offset: '40960',
      bex_state: 'PNFS_BLOCK_INVALID_DATA',
    },
  ]);
  const [device] = await operationsIn('v41-pnfs-block', 'GETDEVICEINFO');
  expect(device.result.gdir_device_addr.da_addr_body.bda_volumes[0].bv_simple_info.bsv_ds[0].bsc_sig_offset).toBe('32');
});

// The places where tshark 4.0 shows something else.
test('ACCESS keeps its ninth bit', async () => {
  const [{ args }] = await operationsIn('v42-features', 'ACCESS');
  expect(args.access).toContain('ACCESS4_XALIST');
});

test("a wish about delegations is part of OPEN's share_access", async () => {
  const accesses = (await operationsIn('v41-lease-expiry', 'OPEN')).map(({ args }) => args.share_access);
  expect(accesses).toContainEqual(['OPEN4_SHARE_ACCESS_WRITE', 'OPEN4_SHARE_ACCESS_WANT_NO_DELEG']);
});

test.each([
  ['v41-everyday', 'READDIR'],
  ['v3-everyday', 'READDIRPLUS'],
])('names in %s are UTF-8, and other bytes are kept', async (name, op) => {
  const names = (await operationsIn(name, op)).flatMap(({ result }) => result.reply.entries).map((entry) => entry.name);
  expect(names).toEqual(expect.arrayContaining(['résumé.txt', '日本語.txt', 'latin1-\\xe9', 'tab\tand\x1b[31mescape']));
});

test('NULs that a server counts into a string are kept', async () => {
  const wire = new Wire();
  wire.connect().compound([{ op: 'EXCHANGE_ID', result: { eir_server_impl_id: [{ nii_domain: 'example.com\0' }] } }]);
  const [{ ops }] = await readRecords(wire.pcap());
  expect(ops[0].result.eir_server_impl_id[0].nii_domain).toBe('example.com\0');
});
