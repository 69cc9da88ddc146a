import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heap } from '../../../native-worker/parallel/heap.ts';
import { Arena, kernels, parallel, useThreads } from '../../../native-worker/parallel/index.ts';

test('blocks never overlap, come zeroed, and are all given back', () => {
  const step = fc.record({ bytes: fc.nat(100_000), release: fc.option(fc.nat()) });
  const property = fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
    const before = heap.bytesInUse;
    const live = [];
    for (const [mark, { bytes, release }] of steps.entries()) {
      const arena = new Arena();
      const data = arena.u8(bytes);
      expect(data.every((value) => value === 0)).toBe(true);
      live.push({ arena, data: data.fill(mark + 1), mark });
      if (release !== null) live.splice(release % live.length, 1)[0].arena[Symbol.dispose]();
    }
    for (const { arena, data, mark } of live) {
      expect(data.every((value) => value === mark + 1)).toBe(true);
      arena[Symbol.dispose]();
    }
    expect(heap.bytesInUse).toBe(before);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('more than the address space is refused with a reason', () => {
  using arena = new Arena();
  expect(() => arena.f32(2 ** 30)).toThrow(/4 GiB/);
});

test('a kernel refuses an array outside shared memory', () => {
  expect(() => kernels.mixChannels(0, 1, new Uint8Array(1), 1, 1, 0, 1, 1, new Float32Array(1))).toThrow(/Arena/);
});

test.each([1, 2, 5])('%i threads cover every index, while memory grows', (threads) => {
  useThreads(threads);
  using arena = new Arena();
  for (let round = 1; round <= 200; round++) {
    const source = arena.u8(round * 997).fill(round);
    const plane = arena.f32(source.length);
    parallel.mixChannels(source.length, 501, source, 1, 1, 0, 1, 2, plane);
    expect(plane.every((value) => value === 2 * round)).toBe(true);
  }
});
