import { expect, test } from 'vitest';
import { inTurn, Listeners } from '../../src/trace/in-turn.ts';

const noting = (heard, name) => (one, two, three) => heard.push([name, one, two, three].join(' '));

test('handlers are called in order, each with all three arguments', () => {
  const heard = [];
  inTurn(['a', 'b', 'c'].map((name) => noting(heard, name)))(1, 2, 3);
  expect(heard).toEqual(['a 1 2 3', 'b 1 2 3', 'c 1 2 3']);
});

test('a listener hears from the event after it was added, and once however often it is added', () => {
  const heard = [];
  const listeners = new Listeners();
  const late = (event) => heard.push(`late ${event}`);
  listeners.tell(0);
  listeners.add((event) => {
    heard.push(`early ${event}`);
    listeners.add(late);
  });
  for (const event of [1, 2, 3]) listeners.tell(event);
  expect(heard).toEqual(['early 1', 'early 2', 'late 2', 'early 3', 'late 3']);
});
