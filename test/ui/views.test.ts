import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { SECTIONS } from '../../ui/reducers/bindings.ts';
import { clipboard, KEY, listed, mouseOn, openUi, selectedRow, styled, WIDE } from '../support/ui.ts';

describe('Latency', () => {
  it("shows each operation's percentiles and the selected row's histogram", async () => {
    const ui = await openUi('v41-everyday');
    await ui.press('2');
    expect(ui.lines[2]).toMatch(/Operation +Calls +Errors .* p50 +p90 +p99 +max/);
    expect(selectedRow(ui)).toMatch(/WRITE +8 .* 5\.22 ms 10\.4 ms 15\.3 ms 15\.8 ms$/);
    expect(ui.text).toContain('─ WRITE 8 calls');
    expect(ui.text).toMatch(/2 ms - +5 ms +4 50\.0% █+\n +5 ms - +10 ms +3 /);
  });

  it('sorts by another column, and lists a row on Enter, slowest first', async () => {
    const ui = await openUi('v41-everyday');
    await ui.press('2', 's');
    expect(selectedRow(ui)).toMatch(/GETATTR +11 /);
    await ui.press('\r');
    expect(ui.lines[1]).toMatch(/op == GETATTR +slowest first +1 of 11 /);
    expect(selectedRow(ui)).toMatch(/5\.87 ms$/);
    await ui.press('b');
    expect(selectedRow(ui)).toMatch(/GETATTR +11 /);
  });

  it.each(['v3-locks-loopback', 'v42-stale-denied'])(
    'lists as many transactions of %s as each row counts, however they are grouped',
    async (name) => {
      const ui = await openUi(name, { columns: 130, rows: 12 });
      await ui.press('2');
      for (const title of ['Operation', 'Client', 'File', 'User', 'Server', 'Status', 'Compound']) {
        expect(ui.lines[2]).toContain(title);
        for (let isLast = false; !isLast; await ui.press('j')) {
          const y = ui.lines.indexOf(selectedRow(ui));
          const end = ui.lines[2].indexOf('Calls') + 5;
          const calls = Number([2, 1].map((back) => ui.cell(end - back, y).getChars()).join(''));
          isLast = selectedRow(ui).startsWith('▸total');
          await ui.press('\r');
          expect(listed(ui), ui.lines[1]).toBe(calls);
          await ui.press('b');
        }
        await ui.press('\t');
      }
    },
  );

  it('counts only what the filter selects', async () => {
    const ui = await openUi('v42-callbacks', { filter: 'error' });
    await ui.press('2');
    expect(ui.text).toMatch(/total +3 +3 /);
    expect(ui.text).not.toContain('GETATTR');
  });
});

describe('Timeline', () => {
  it('shows the outage as a call that waits, and lists a range around it', async () => {
    const ui = await openUi('v41-server-restart');
    await ui.press('m', '3');
    for (const title of ['Calls', 'Errors', 'File data', 'Latency']) expect(ui.text).toContain(`─ ${title}`);
    expect(ui.text).toMatch(/2 s┤.*[░▒]╌{8}/);
    await ui.press('e');
    expect(ui.lines[22]).toMatch(/5\.6 s to 6\.0 s +1 call, 1 error, 54 B, slowest 3\.47 s/);
    await ui.press(' ', 'L');
    expect(ui.lines[22]).toMatch(/5\.6 s to 10\.0 s +11 calls, 4 errors/);
    await ui.press('\r');
    expect(ui.lines[1]).toMatch(/time >= 5\.6s && time < 10s +1 of 11 /);
    expect(selectedRow(ui)).toContain('BADSESSION');
  });

  it('zooms in within the filter, each range taking the place of the last', async () => {
    const ui = await openUi('v41-server-restart', { ...WIDE, filter: 'error' });
    await ui.press('3', 'v', 'G', 'z', 'gg', 'v', 'L', 'z');
    expect(ui.lines[1]).toMatch(/Filter error && time >= [\d.]+s && time < [\d.]+s +1 transaction /);
  });

  it('does not list a time without calls, and takes a click', async () => {
    const ui = await openUi('v41-server-restart');
    await ui.press('3');
    await ui.press(mouseOn(ui, '╌╌╌'), '\r');
    expect(ui.text).toContain('No call was made in that time.');
  });
});

describe('Findings', () => {
  it('explains the restart, and shows its evidence on Enter', async () => {
    const ui = await openUi('v41-server-restart', WIDE);
    expect(ui.lines[0]).toMatch(/4 Findings \(\d\)/);
    await ui.press('4');
    expect(selectedRow(ui)).toContain('server-restart');
    await ui.press('y');
    expect(clipboard(ui)).toMatch(/restart/);
    await ui.press('\r');
    expect(ui.text).toContain('BADSESSION');
    expect(ui.text).toContain('GRACE');
    expect(listed(ui)).toBeLessThan(80);
  });

  it('leaves out a finding that the filter does not touch', async () => {
    const ui = await openUi('v41-server-restart', { filter: 'time < 1s' });
    await ui.press('4');
    expect(ui.text).toMatch(/\d more outside the filter/);
    expect(ui.text).not.toContain('server-restart  ');
  });

  it('says that a healthy capture is so, above what it holds', async () => {
    const ui = await openUi('v41-everyday');
    await ui.press('4');
    expect(ui.text).toContain('No trouble found in 73 transactions.');
    expect(ui.text).toMatch(/Frames +184/);
    await ui.resize(80, 12);
    await ui.press('\t', 'G');
    expect(ui.text).toContain('Completeness');
  });
});

describe('help', () => {
  it('scrolls through every key, and closes without acting', async () => {
    const ui = await openUi('v41-everyday');
    let seen = '';
    for (const key of ['?', KEY.pageDown, KEY.pageDown, KEY.pageDown]) {
      await ui.press(key);
      seen += ui.text;
    }
    for (const { help } of SECTIONS.flatMap(({ bindings }) => bindings)) expect(seen).toContain(help);
    await ui.press('q');
    expect(ui.lines[1]).toMatch(/1 of 73$/);
    expect(selectedRow(ui)).toContain('NULL');
  });

  it('has its keys in the manual', () => {
    const manual = readFileSync(new URL('../../docs/tui.md', import.meta.url), 'utf8');
    const keys = SECTIONS.flatMap(({ bindings }) => bindings.flatMap(({ label }) => label.split(' ')));
    expect(keys.filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
  });
});

it('uses no colour when asked not to, and still shows the selection', async () => {
  const ui = await openUi('v41-server-restart', { hasColor: false });
  for (const tab of '0654321') {
    await ui.press(tab);
    expect(styled(ui, (cell) => !cell.isFgDefault() || !cell.isBgDefault())).toEqual([]);
  }
  expect(styled(ui, (cell) => cell.isInverse(), 2)).toEqual([selectedRow(ui)]);
});
