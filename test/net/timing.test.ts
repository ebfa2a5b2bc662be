import { expect, test } from 'vitest';
import { FlowTiming } from '../../src/net/timing/flow-timing.ts';
import { Leg } from '../../src/net/timing/leg.ts';
import { TcpTiming } from '../../src/net/timing/tcp-timing.ts';
import { fixtureBytes } from '../support/fixtures.ts';
import { readAll } from '../support/read.ts';

test('the figures of a timing hold every field that is not TCP’s own', () => {
  const timing = new TcpTiming();
  const names = Object.keys(new FlowTiming());
  for (const name of names) timing[name] = { name };
  expect({ ...timing.figures() }).toEqual(Object.fromEntries(names.map((name) => [name, { name }])));
});

test('a connection that has ended keeps its figures, and lets go of the rest', async () => {
  const { transactions } = await readAll([fixtureBytes('v41-lossy')], { timing: true });
  const { timing } = transactions.at(-1).channel.flow;
  expect(timing).not.toBeInstanceOf(TcpTiming);
  expect(timing.leg.basis).toBe('measured');
  expect(timing.recovery.within(0, Number.POSITIVE_INFINITY)).toBeGreaterThan(0);
});

test('a leg goes by its usual samples, until one shows that it is negligible', () => {
  const leg = new Leg();
  expect([leg.basis, leg.micros]).toEqual(['none', Number.POSITIVE_INFINITY]);
  for (const micros of [20_000, 22_000, 22_000, 22_000, 23_000]) leg.addPrompt(micros);
  expect(leg.micros).toBe(22_000);
  leg.addDelayed(400);
  leg.addPrompt(30_000);
  expect([leg.basis, leg.micros]).toEqual(['measured', 400]);
});
