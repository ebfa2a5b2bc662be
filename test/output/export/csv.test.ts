import { expect, test } from 'vitest';
import { exported, lookups } from '../../support/export.ts';
import { fixture } from '../../support/fixtures.ts';
import { Wire } from '../../support/wire.ts';

const csv = async (input, fields, more) => String(await exported(input, 'csv', { fields, ...more }));

test('cells are quoted and lines end as RFC 4180 asks', async () => {
  expect(await csv(lookups(['a,b', 'say "x"', 'two\nlines']), ['name', 'ops'])).toBe(
    'name,ops\r\n"a,b","PUTROOTFH,LOOKUP"\r\n"say ""x""","PUTROOTFH,LOOKUP"\r\n"two\nlines","PUTROOTFH,LOOKUP"\r\n',
  );
});

test('a name that looks like a formula stays text', async () => {
  expect(await csv(fixture('v41-everyday'), ['name'], { filter: 'name == "=1+1"' })).toMatch(/^name\r\n('=1\+1\r\n)+$/);
  expect(await csv(lookups(['-2', '@x', '+y']), ['name'])).toBe("name\r\n'-2\r\n'@x\r\n'+y\r\n");
});

test('a negative 64-bit number stays a number', async () => {
  const wire = new Wire();
  wire
    .connect()
    .compound([{ op: 'GETATTR', result: { obj_attributes: { time_modify: { seconds: '-5', nseconds: 0 } } } }]);
  expect(await csv(wire.pcap(), ['attr.time_modify.seconds'])).toBe('attr.time_modify.seconds\r\n-5\r\n');
});

test('escape sequences are made harmless, and for a terminal line breaks too', async () => {
  const capture = lookups(['a\x1b[2J\rb']);
  expect(await csv(capture, ['name'])).toBe('name\r\n"a\\x1b[2J\rb"\r\n');
  expect(await csv(capture, ['name'], { isTerminal: true })).toBe('name\r\na\\x1b[2J\\rb\r\n');
});

test('a row whose only cell is empty is not a blank line', async () => {
  expect(await csv(lookups(['a']), ['newPath'])).toBe('newPath\r\n""\r\n');
});
