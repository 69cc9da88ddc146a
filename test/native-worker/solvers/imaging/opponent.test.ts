import { expect, test } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { opponentAxes, projectColours } from '../../../../native-worker/solvers/imaging/opponent.ts';

test.each(['blue', 'green'])('the opponent colours against %s keep lengths, and give a grey no tint', (third) => {
  using arena = new Arena();
  const planes = [0, 1, 2].map(() => arena.f32(2));
  projectColours(Uint8Array.of(200, 30, 90, 77, 77, 77), opponentAxes(third), planes);
  expect(Math.hypot(...planes.map(([colour]) => colour))).toBeCloseTo(Math.hypot(200, 30, 90), 3);
  expect(planes.map(([, grey]) => grey)).toEqual([Math.fround(77 * Math.sqrt(3)), 0, 0]);
});
