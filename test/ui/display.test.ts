import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Emulator } from '../../scripts/emulation/emulator.ts';
import { Display } from '../../ui/terminal/display.tsx';
import { BAD, fitted, INVERSE, PLAIN, span } from '../../ui/text/line.ts';
import { lineText, styled } from '../support/ui.ts';

const SIZE = { columns: 30, rows: 3 };
const part = fc.tuple(
  fc.constantFrom('', 'a', 'bc ', ' ', '       ', 'x        y', '日本', '│'),
  fc.constantFrom(PLAIN, BAD, INVERSE),
);
const line = fc.array(
  part.map(([text, style]) => span(text, style)),
  { maxLength: 6 },
);
const screen = fc.array(line, { minLength: SIZE.rows, maxLength: SIZE.rows });

async function shown(screens) {
  const emulator = new Emulator(SIZE.columns, SIZE.rows);
  const display = new Display((text) => emulator.write(text), true);
  for (const lines of screens) display.draw(lines, SIZE);
  display.close();
  await emulator.write('');
  const looks = [(cell) => cell.isInverse(), (cell) => cell.isBold() && cell.getChars().trim() !== ''];
  return { lines: emulator.lines, looks: looks.map((look) => styled(emulator, look)) };
}

it('shows the last screen, whatever it drew before', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(screen, { maxLength: 3 }), screen, async (earlier, last) => {
      const updated = await shown([...earlier, last]);
      expect(updated.lines).toEqual(last.map((each) => lineText(fitted(each, SIZE.columns)).trimEnd()));
      expect(updated).toEqual(await shown([last]));
    }),
  );
});

it('writes only what changed', () => {
  const written = [];
  const display = new Display((text) => written.push(text), true);
  for (const word of ['old', 'new', 'new'])
    display.draw([[span('left '), span(word), span(' right')], [span('below')]], SIZE);
  display.close();
  expect(written).toHaveLength(2);
  expect(written[1]).toContain('new');
  expect(written[1]).not.toMatch(/left|right|below/);
});
