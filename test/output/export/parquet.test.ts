import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test } from 'vitest';
import { fieldNames } from '../../../src/filter/fields.ts';
import { nfscope, scratchFolder } from '../../support/cli.ts';
import { exported, lookups } from '../../support/export.ts';
import { fixture } from '../../support/fixtures.ts';
import { readRecords } from '../../support/read.ts';

/** Gives a function that runs SQL, in which PARTS stands for the files. */
async function database(...parts) {
  const folder = scratchFolder();
  for (const [index, bytes] of parts.entries()) writeFileSync(join(folder, `${index}.parquet`), bytes);
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  onTestFinished(() => instance.closeSync());
  return async (sql) =>
    (await connection.runAndReadAll(sql.replace('PARTS', `'${folder}/*.parquet'`))).getRowObjectsJson();
}

test('several parts together give the counts and latencies of stats', async () => {
  const files = ['job-baseline', 'v3-everyday', 'v41-lossy', 'v41-server-restart'].map(fixture);
  const parts = await Promise.all(files.map((file) => exported(file, 'parquet')));
  const query = await database(...parts, await exported(files[0], 'parquet', { filter: 'xid == 1' }));
  const rows = await query(`
    select op, count(*)::int count, count_if(error)::int errors, count_if(unanswered)::int unanswered,
      min(latencyUs) min, avg(latencyUs) mean, max(latencyUs) max,
      quantile_cont(latencyUs, 0.5) p50, quantile_cont(latencyUs, 0.9) p90, quantile_cont(latencyUs, 0.99) p99
    from PARTS group by op`);
  const stats = JSON.parse(nfscope(['stats', '--json', ...files]).stdout).rows;
  expect(rows.map(({ op }) => op).sort()).toEqual(stats.map(({ key }) => key).sort());
  for (const { key, count, errors, unanswered, latencyUs } of stats) {
    const row = rows.find(({ op }) => op === key);
    expect(row).toMatchObject({ count, errors, unanswered, min: latencyUs.min, max: latencyUs.max });
    for (const figure of ['mean', 'p50', 'p90', 'p99']) expect(row[figure]).toBeCloseTo(latencyUs[figure], 2);
  }
});

test('columns are typed, and hold the values of the JSON', async () => {
  const query = await database(await exported(fixture('same-snaplen-256'), 'parquet'));
  const types = Object.fromEntries(
    (await query('describe from PARTS')).map((row) => [row.column_name, row.column_type]),
  );
  expect(types).toMatchObject({
    time: 'TIMESTAMP WITH TIME ZONE',
    xid: 'VARCHAR',
    latencyUs: 'DOUBLE',
    bytesRead: 'BIGINT',
    error: 'BOOLEAN',
    problem: 'VARCHAR[]',
  });
  expect(await query('select xid, path, latencyUs, problem, epoch_us(time) micros from PARTS')).toEqual(
    (await readRecords(fixture('same-snaplen-256'))).map(({ xid, path, latencyUs, problems, time }) => ({
      xid,
      path,
      latencyUs,
      problem: problems.map(({ kind }) => kind),
      micros: `${Date.parse(time)}${time.slice(23, 26)}`,
    })),
  );
});

test('a long capture is written in several row groups', async () => {
  const names = Array.from({ length: 9000 }, (_, index) => `file${index}`);
  const query = await database(await exported(lookups(names), 'parquet', { fields: ['name'] }));
  expect(await query('select num_row_groups::int n from parquet_file_metadata(PARTS)')).toEqual([{ n: 2 }]);
  expect((await query('select name[1] as n from PARTS')).map(({ n }) => n)).toEqual(names);
});

test('64-bit fields keep every digit', async () => {
  const settings = { fields: ['write.offset'], filter: 'write.offset > 0x8000000000000000' };
  const json = JSON.parse(await exported(fixture('every-op'), 'json', settings));
  const query = await database(await exported(fixture('every-op'), 'parquet', settings));
  expect(json.length).toBeGreaterThan(0);
  expect((await query('select unnest("write.offset")::varchar n from PARTS')).map(({ n }) => n)).toEqual(
    json.flatMap((row) => row['write.offset']),
  );
});

test("each of nfscope's and Wireshark's fields can be a column", async () => {
  const fields = fieldNames().filter((name) => /^(\w+|(rpc|nfs|ip|ipv6|tcp|udp|frame|attr)\.\w+)$/.test(name));
  const unique = [...new Set(fields.map((name) => name.toLowerCase()))];
  const query = await database(await exported(fixture('v41-everyday'), 'parquet', { fields: unique }));
  const rows = await query('from PARTS');
  expect([rows.length, Object.keys(rows[0])]).toEqual([73, unique]);
});
