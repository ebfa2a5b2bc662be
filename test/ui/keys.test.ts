import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseInput } from '../../ui/terminal/keys.ts';

function names(inputs) {
  return inputs.map((input) => input.name ?? input.text ?? `${input.action} ${input.x},${input.y}`);
}

const CASES = [
  ['jjj', ['j', 'j', 'j']],
  ['\x1b[A\x1bOB\x1b[1;5C', ['up', 'down', 'right']],
  ['\x7f\x1b[3~\b', ['backspace', 'delete', 'backspace']],
  ['\x1b[1~\x1b[4~\x1b[Z\x06', ['home', 'end', 'shift-tab', 'ctrl-f']],
  ['\x1b[<0;10;5M\x1b[<0;10;5m\x1b[<65;1;1M\x1b[<2;1;1M', ['click 9,4', 'wheel-down 0,0']],
  ['\x1b[M q"j', ['click 80,1', 'j']],
  ['\x1b[200~q\x1b[A\x1b[201~x', ['q\x1b[A', 'x']],
  ['\x1b[99;1u\x1b[?1;2cé😀', ['é', '😀']],
  ['\x1b\x1b[Bk', ['escape', 'down', 'k']],
];

it.each(CASES)('reads %j', (text, expected) => {
  expect(names(parseInput(text).inputs)).toEqual(expected);
});

it('reads the same keys wherever a slow link splits them', () => {
  const characters = [...CASES.map(([text]) => text).join('')];
  fc.assert(
    fc.property(fc.nat(characters.length), (at) => {
      const first = parseInput(characters.slice(0, at).join(''));
      const second = parseInput(first.rest + characters.slice(at).join(''));
      expect(names([...first.inputs, ...second.inputs])).toEqual(CASES.flatMap(([, expected]) => expected));
    }),
  );
});

it('takes a lone escape for the key only once nothing follows', () => {
  expect(parseInput('\x1b')).toEqual({ inputs: [], rest: '\x1b' });
  expect(names(parseInput('\x1b', true).inputs)).toEqual(['escape']);
});
