import { expect, test } from 'vitest';
import { Capture } from '../../src/capture/capture.ts';
import { saved } from '../support/containers.ts';
import { pcapOf } from '../support/wire.ts';

const MIB = 1024 * 1024;

/** The stored bytes of the frames of each step, through a window of 2 MiB. */
async function stepsOf(frameBytes, count) {
  const frames = Array.from({ length: count }, (_, micros) => ({ micros, bytes: Buffer.alloc(frameBytes) }));
  const capture = await Capture.open(saved({ 'frames.pcap': pcapOf(frames) }), () => {}, 2 * MIB);
  const steps = [];
  while (!capture.ended) {
    const before = capture.frames;
    capture.pump({ frame: () => {} });
    steps.push((capture.frames - before) * (16 + frameBytes));
    await capture.refill();
  }
  expect(capture.frames).toBe(count);
  return steps;
}

test('large frames are read a whole window at a step', async () => {
  expect(Math.max(...(await stepsOf(1514, 4000)))).toBeGreaterThan(1.9 * MIB);
});

test('tiny frames are read in short steps', async () => {
  expect(Math.max(...(await stepsOf(60, 50_000)))).toBeLessThan(0.6 * MIB);
});

test('a frame that is longer than a step is read whole', async () => {
  expect(Math.max(...(await stepsOf(3 * MIB, 2)))).toBeGreaterThan(3 * MIB);
});
