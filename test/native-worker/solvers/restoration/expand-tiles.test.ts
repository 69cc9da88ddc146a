import { expect, test } from 'vitest';
import { restoreOptions } from '../../../../native-worker/tools/restore/api/restore.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { gridEdges } from '../../../../native-worker/solvers/graphcut/grid-edges.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { tileExpander } from '../../../../native-worker/solvers/restoration/expand-tiles.ts';
import { blendLevels } from '../../../../native-worker/solvers/restoration/levels.ts';
import { solveChannel } from '../../../../native-worker/solvers/restoration/solve-channel.ts';

const SCALES = { levels: 14, unit: 1.4, noise: 1.4, smoothness: 0.8 };
const BLENDING = { rounds: 3, reach: 1, trust: 0.5 };
const THRESHOLD = 0.6;

/** A noisy step, with some pixels painted out and some specks. */
function randomTile(random, width, height) {
  const plane = (valueAt) => Float32Array.from({ length: width * height }, (_, pixel) => valueAt(pixel));
  const noisy = (pixel) => Math.min(Math.max((pixel % width < width / 2 ? 3 : 10) + random.normal(2), 0), 13);
  const guess = plane((pixel) => (random.uniform() < 0.05 ? NaN : noisy(pixel)));
  const observed = plane((pixel) => (random.uniform() < 0.05 ? NaN : guess[pixel]));
  return { width, height, guess, observed, cue: plane(() => random.uniform()), offered: [0, 13] };
}

test.each(['truncated-linear', 'linear'])(
  'under a %s prior, each tile ends as the general optimiser leaves it',
  (prior) => {
    const random = new Random(1);
    const settings = { ...restoreOptions.parse({ cycles: 3, knee: 3 }), prior, seed: 5 };
    // prettier-ignore
    const tiles = [[1, 1], [1, 9], [9, 1], [33, 21], [280, 3], [18, 40]].map((size) => randomTile(random, ...size));
    using arena = new Arena();
    const [plain, blended] = [{ ...BLENDING, rounds: 0 }, BLENDING].map((blending) =>
      tiles.map(tileExpander(arena, SCALES, { ...settings, cueThreshold: THRESHOLD, blending })),
    );
    tiles.forEach(({ guess, observed, cue, ...size }, index) => {
      const weightOf = (a, b) => (Number.isNaN(guess[a] + guess[b]) ? 0 : 1 + (Math.abs(cue[a] - cue[b]) <= THRESHOLD));
      const edges = gridEdges(size, weightOf);
      const { labelling, energies } = solveChannel({ ...SCALES, guess, observed, edges }, settings, unmonitored);
      expect([...plain[index].values]).toEqual([...labelling]);
      expect(plain[index].energies).toEqual(energies);
      const values = blendLevels(labelling, observed, edges, BLENDING, unmonitored);
      expect([...blended[index].values]).toEqual([...values].map((value) => expect.closeTo(value, 4)));
    });
  },
);
