import { expect, test } from 'vitest';
import { checkSuite } from '../../scripts/conformance/check.ts';
import { markedXdr, unmarkedXdr } from '../../scripts/conformance/extract.ts';
import { parseXdr } from '../../scripts/conformance/parse.ts';
import { operation, program } from '../../src/protocols/operation.ts';
import * as xdr from '../../src/xdr/schema.ts';

const KETTLE = `
  const LABEL_MAX = 12;
  const HEAT_FAST = 0x1;
  const HEAT_QUIET = 0x2;
  const SENSOR_LEVEL = 3;
  enum stat { OK = 0, EMPTY = 1, SCALED = 2 };
  enum unit { CELSIUS = 1, KELVIN = 2 };
  typedef opaque label<LABEL_MAX>;
  typedef hyper sensor_level;
  struct readings { unsigned mask<>; opaque values<>; };
  struct probe { unsigned hyper depth; };
  union target switch (unit in) { case CELSIUS: int degrees; case KELVIN: void; };
  struct cup { opaque id[4]; cup *next; };
  struct BOILargs { label name; unsigned int how; target goal; bool lids<2>; /* not a field; */ };
  struct BOILresok { cup *cups; readings now; unit shown; opaque body<>; };
  union BOILres switch (stat status) { case OK: BOILresok resok; case EMPTY: int missing; default: void; };
  program KETTLE { version ONE { void K_NULL(void) = 0; BOILres K_BOIL(BOILargs) = 1; } = 1; } = 400000;`;

const unit = xdr.enumeration({ CELSIUS: 1, KELVIN: 2 });
const boil = operation(1, 'BOIL', {
  args: xdr.struct({
    name: xdr.text(12),
    how: xdr.flags({ HEAT_FAST: 1, HEAT_QUIET: 2 }),
    goal: xdr.union({ in: unit }, { CELSIUS: { degrees: xdr.int32 }, KELVIN: null }),
    lids: xdr.array(xdr.bool, 2),
  }),
  ok: xdr.struct({
    cups: xdr.list(xdr.struct({ id: xdr.fixed(4) })),
    now: xdr.packed('mask', 'values', { level: [3, xdr.int64] }),
    shown: unit,
    body: xdr.nested(unit, { KELVIN: xdr.struct({ depth: xdr.uint64 }) }),
  }),
  errors: { EMPTY: xdr.struct({ missing: xdr.int32 }) },
});

function check(source, more = {}) {
  const statuses = xdr.enumeration({ OK: 0, EMPTY: 1, SCALED: 2 });
  const suite = {
    programs: { KETTLE: program('KETTLE', 400000, 1, [boil], { statuses }) },
    supplement: '',
    bindings: {
      bodies: { body: { KELVIN: 'probe' } },
      bitNames: (name) => [`SENSOR_${name.toUpperCase()}`],
      memberTypes: (name) => [`sensor_${name}`],
    },
    isSubset: false,
    exemptions: [],
  };
  return checkSuite({ ...suite, ...more }, parseXdr(source));
}

test('a schema that matches passes, with everything counted', () => {
  expect(check(KETTLE)).toMatchObject({ failures: [], compared: { types: 10, constants: 9, operations: 1, arms: 5 } });
});

test.each([
  ['label name', 'label title', 'BOILargs: a field is title in the RFC and name here'],
  ['label name; unsigned int how', 'unsigned int how; label name', 'BOILargs: a field is how in the RFC and name here'],
  ['bool lids<2>;', 'bool lids<2>; int more;', 'BOILargs: the field more is missing here'],
  ['bool lids<2>;', '', 'BOILargs: the field lids is not in the RFC'],
  ['lids<2>', 'lids<3>', 'BOILargs.lids: the size is 3 in the RFC and 2 here'],
  ['LABEL_MAX = 12', 'LABEL_MAX = 16', 'BOILargs.name: the size is 16 in the RFC and 12 here'],
  ['id[4]', 'id<4>', 'cup.id: the type is counted opaque in the RFC and fixed here'],
  ['int degrees', 'unsigned int degrees', 'target.degrees: the type is uint32 in the RFC and int32 here'],
  ['case KELVIN: void;', 'case KELVIN: int k;', 'target: the arm KELVIN is <int32> in the RFC and void here'],
  ['case KELVIN: void;', '', 'target: the arm 2 is in no specification'],
  ['KELVIN: void;', 'KELVIN: void; default: void;', 'target: the arm default is missing here'],
  ['case EMPTY', 'case SCALED', 'BOILres: the arm SCALED is missing here'],
  ['SCALED = 2', 'SCALED = 3', 'stat: SCALED is 3 in the RFC and 2 here'],
  [', SCALED = 2', '', 'stat: SCALED is in no specification'],
  ['HEAT_QUIET = 0x2', 'HEAT_QUIET = 0x4', 'constants: HEAT_QUIET is 4 in the RFC and 2 here'],
  ['SENSOR_LEVEL = 3', 'SENSOR_LEVEL = 4', 'constants: level is 4 in the RFC and 3 here'],
  ['hyper sensor_level', 'int sensor_level', 'sensor_level: the type is int32 in the RFC and int64 here'],
  ['hyper depth', 'hyper height', 'probe: a field is height in the RFC and depth here'],
  ['(BOILargs) = 1', '(BOILargs) = 2', 'KETTLE: K_BOIL is missing here'],
  ['400000', '400001', 'KETTLE: the number is 400001 in the RFC and 400000 here'],
  ['const HEAT_FAST', 'const HEAT_LOUD = 4; const HEAT_FAST', 'HEAT_LOUD was never compared'],
  ['struct cup', 'struct spout { int a; }; struct cup', 'spout was never compared'],
])('changing "%s" to "%s" fails', (from, to, failure) => {
  expect(check(KETTLE.replace(from, to)).failures).toContain(failure);
});

test('an exemption covers what it names, and fails once nothing needs it', () => {
  const exemptions = [{ pattern: 'SPARE was never compared', reason: 'unused' }];
  expect(check(`${KETTLE} const SPARE = 1; const SPARE_TOO = 2;`, { exemptions }).failures).toEqual([
    'SPARE_TOO was never compared',
  ]);
  expect(check(KETTLE, { exemptions }).failures).toEqual(['nothing needs the exemption "unused"']);
});

test('an earlier version may lack what we have, but not differ from it', () => {
  expect(check(KETTLE.replace(', SCALED = 2', ''), { isSubset: true }).failures).toEqual([]);
  expect(check(KETTLE.replace('SCALED = 2', 'SCALED = 3'), { isSubset: true }).failures).toHaveLength(1);
});

test('code is found among prose and across page breaks, marked or not', () => {
  const pageBreak = '\nAuthor   Informational   [Page 3]\n\f\nRFC 1   Kettles   May 2000\n';
  const marked = `A struct is boiled.\n  /// struct a {${pageBreak}  ///  int b;\n  /// %#include <c.h>\n  /// };`;
  const expected = parseXdr('struct a { int b; };');
  expect(parseXdr(markedXdr(marked))).toEqual(expected);
  expect(parseXdr(unmarkedXdr(`  struct of this kind\n   struct a {${pageBreak}   int b;\n   };`))).toEqual(expected);
});

test('XDR that cannot be parsed is an error that says where', () => {
  expect(() => parseXdr('struct a { int b int c; };')).toThrow('expected ";" after "struct a { int b"');
});
