// The Overview, State and Files views.
import { describe, expect, it } from 'vitest';
import { clipboard, listed, openUi, selectedRow, WIDE } from '../support/ui.ts';

describe('Overview', () => {
  it.each([
    ['v41-everyday', 'healthy'],
    ['v41-server-restart', 'trouble'],
    ['v42-krb5p', 'incomplete'],
  ])('has the verdict on %s and its key in the header of every view', async (name, verdict) => {
    const ui = await openUi(name, { columns: 40, rows: 10 });
    for (const key of '0123456') {
      await ui.press(key);
      expect(ui.lines[0]).toContain(`0 ${verdict}`);
    }
  });

  it('lists as many calls as the line of an operation counts, and goes back to that line', async () => {
    const ui = await openUi('v41-lossy');
    await ui.press('0');
    while (!selectedRow(ui).includes('Operations')) await ui.press('j');
    await ui.press('j');
    const before = ui.text.split('\n').slice(2, -1);
    const [, op, calls] = /([A-Z_]+) .* (\d+) calls?/.exec(selectedRow(ui));
    await ui.press('\r');
    expect(ui.lines[1]).toContain(`op == ${op}`);
    expect(listed(ui)).toBe(Number(calls));
    await ui.press('b');
    expect(ui.lines.slice(2, -1)).toEqual(before);
  });

  it.each(['v41-lossy', 'v41-lock-wait'])('leads to calls from the lines of %s', async (name) => {
    const ui = await openUi(name);
    await ui.press('0');
    for (let last = ''; last !== ui.text; await ui.press('j')) {
      last = ui.text;
      await ui.press('\r');
      if (ui.text.includes('No transactions stand behind this line.')) continue;
      expect(listed(ui), ui.lines[1]).toBeGreaterThan(0);
      await ui.press('b');
    }
    await ui.press('y');
    expect(clipboard(ui)).toMatch(/^Verdict +(Trouble|Healthy)/);
  });
});

describe('State', () => {
  it.each(['v41-lock-wait', 'v3-lock-wait'])(
    'opens on the holder of the lock in %s, above its waiter',
    async (name) => {
      const ui = await openUi(name);
      await ui.press('5');
      expect(ui.text).toMatch(/^▸.* 192\.0\.2\.11 write lock .*━{9}.*\n.* 192\.0\.2\.12 └ waits 4\.0\d s .*╌{9}/m);
    },
  );

  it('lists the calls of holder and waiter, and goes back to the same row', async () => {
    const ui = await openUi('v41-lock-wait');
    await ui.press('5');
    const row = selectedRow(ui);
    await ui.press('\r');
    expect(ui.text).toMatch(/\.11 +LOCK .*OK.*\n.*\.12 +LOCK .*DENIED.*\n.*\.11 +LOCKU /);
    await ui.press('b');
    expect(selectedRow(ui)).toBe(row);
  });

  it('marks what was held at the selected transaction, and can show only that', async () => {
    const ui = await openUi('v41-lock-wait', WIDE);
    const held = () => ui.lines.filter((line) => /^.\*/.test(line)).map((line) => /192\S+ \S+ \S+/.exec(line)[0]);
    await ui.press('5');
    expect(held()).toEqual([]);
    await ui.press(':105\r', 'a');
    expect(held().slice(2)).toEqual(['192.0.2.11 write lock', '192.0.2.12 └ waits']);
    expect(ui.text).not.toContain('delegation');
    await ui.press(':115\r');
    expect(held().slice(2)).toEqual(['192.0.2.12 write lock']);
  });

  it.each([
    ['v42-callbacks', /delegation .*■/],
    ['v41-pnfs-block', /layout .*▒/],
  ])('draws what is held in %s', async (name, bar) => {
    const ui = await openUi(name, WIDE);
    await ui.press('5');
    expect(ui.text).toMatch(bar);
  });
});

describe('Files', () => {
  /** The row of each mark, from left to right. */
  function marks(ui) {
    const plot = ui.lines.filter((line) => /^.{10}[┤│]/.test(line));
    return Array.from({ length: 200 }, (_, x) => plot.findIndex((line) => line[x] === '■')).filter((y) => y >= 0);
  }

  it('plots sequential reads as a rising line, and random ones as a cloud', async () => {
    const ui = await openUi('v42-io-patterns', WIDE);
    const falls = () => marks(ui).filter((y, at, all) => y > all[at - 1]).length;
    await ui.press('6');
    expect(selectedRow(ui)).toMatch(/video\.bin .* sequential/);
    expect([marks(ui).length, falls()]).toEqual([32, 0]);
    await ui.press('j');
    expect(selectedRow(ui)).toMatch(/index\.db .* random/);
    expect(falls()).toBeGreaterThan(20);
  });

  it("lists as many transactions as the file's row counts, and goes back to it", async () => {
    const ui = await openUi('v42-io-patterns');
    await ui.press('6', 's', 'j');
    const row = selectedRow(ui);
    await ui.press('\r');
    expect(listed(ui)).toBe(Number(row.split(/ +/)[1]));
    await ui.press('b');
    expect(selectedRow(ui)).toBe(row);
  });
});
