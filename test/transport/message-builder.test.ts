import { expect, test } from 'vitest';
import { Block } from '../../src/capture/block.ts';
import { Segment } from '../../src/net/packet.ts';
import { MessageBuilder } from '../../src/transport/message-builder.ts';
import { filler } from '../support/traffic.ts';

function begun(budget, size) {
  const builder = new MessageBuilder({ probeData: () => 0, budget });
  builder.append(Object.assign(new Segment(), { block: new Block(filler(size)), end: size }), 0, size);
  return builder;
}

test('unfinished records share one budget, past which they keep their heads', () => {
  const budget = { bytesLeft: 100_000 };
  const [first, second] = [begun(budget, 80_000), begun(budget, 80_000)];
  expect(first.finish()).toMatchObject({ cut: null, size: 80_000 });
  expect(second.finish()).toMatchObject({ cut: 'limit', size: 80_000, bytes: filler(1024) });
  expect(budget.bytesLeft).toBe(100_000);
});
