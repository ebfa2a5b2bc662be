import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { Model } from '../../ui/model/model.ts';
import { isBehind } from '../../ui/model/pass.ts';
import { Session } from '../../ui/model/session.ts';
import { passesFor } from '../../ui/passes.ts';
import { initialState } from '../../ui/state.ts';
import { lineWidth } from '../../ui/text/line.ts';
import { SECTIONS } from '../../ui/update/bindings.ts';
import { resize, update } from '../../ui/update/update.ts';
import { screenOf } from '../../ui/views/screen.ts';
import { fixture } from '../support/fixtures.ts';
import { lineText } from '../support/ui.ts';

const KEYS = SECTIONS.flatMap(({ bindings }) => bindings.flatMap(({ actions }) => Object.keys(actions))).flatMap(
  (keys) => keys.split(' '),
);
const size = fc.record({ columns: fc.integer({ min: 38, max: 260 }), rows: fc.integer({ min: 9, max: 72 }) });
const step = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...KEYS, 'J', 'J', 'J').map((name) => ({ kind: 'key', name })) },
  {
    weight: 2,
    arbitrary: fc.record({
      kind: fc.constant('mouse'),
      action: fc.constantFrom('click', 'click', 'wheel-down'),
      x: fc.nat(200),
      y: fc.nat(50),
    }),
  },
  { weight: 1, arbitrary: size },
);

it.each(['every-op', 'same-snaplen-256', 'v3-locks-loopback', 'v42-krb5p', 'v42-ipv6', 'v41-server-restart'])(
  'fills the screen, within its edges, after any keys, clicks and resizes in %s',
  async (name) => {
    const session = await Session.open([fixture(name)]);
    onTestFinished(() => session.close());
    await session.load(() => {});
    const model = new Model(session);
    fc.assert(
      fc.property(size, fc.array(step, { minLength: 40, maxLength: 40 }), (first, steps) => {
        let state = initialState(first, '', false);
        for (const each of steps) {
          state = each.kind ? update(state, model, each) : resize(state, each);
          for (let pass = passesFor(state, model).find(isBehind); pass; pass = passesFor(state, model).find(isBehind))
            pass.step();
          const screen = screenOf(state, model);
          const tooWide = screen.slice(2, -1).filter((line) => lineWidth(line) > state.size.columns);
          expect(screen).toHaveLength(state.size.rows);
          expect(state.prompt || state.helpTop !== null ? [] : tooWide.map(lineText)).toEqual([]);
          expect(screen.map(lineText).join('\n')).not.toMatch(/undefined|NaN|Infinity|Cannot filter/);
          if (state.prompt && each.name === 'J') state = { ...state, prompt: null };
        }
      }),
      { numRuns: 10, endOnFailure: true },
    );
  },
);
