// IRGC against swap on the four non-convex priors, on a crop of Venus and on the penguin's denoising and inpainting.
import { join } from 'node:path';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { useThreads } from '../../native-worker/parallel/index.ts';
import { gridEdges } from '../../native-worker/solvers/graphcut/grid-edges.ts';
import { minimise } from '../../native-worker/solvers/graphcut/move-making.ts';
import { PRIORS, scaled } from '../../native-worker/solvers/graphcut/priors.ts';
import { minimiseReweighted, tabulated } from '../../native-worker/solvers/graphcut/reweighted.ts';
import { stereoEnergy, timed } from './mrf.ts';

/** Each with its knee, and a factor that keeps its rounding small and makes the four about as strong. */
const ROBUST = {
  'truncated-linear': [6, 16],
  'truncated-quadratic': [3, 8],
  cauchy: [2, 24],
  'corrupted-gaussian': [1.5, 8],
};

function cropOf({ width, sites, labels, data, ...energy }, box, weight) {
  const count = box.width * box.height;
  const costs = new Int32Array(labels * count).map((_, at) => {
    const [label, site] = [Math.floor(at / count), at % count];
    return 8 * data.costs[label * sites + (box.y + Math.floor(site / box.width)) * width + box.x + (site % box.width)];
  });
  return { name: energy.name, sites: count, labels, data: { costs }, edges: gridEdges(box, () => weight) };
}

/** At 32 levels. Missing pixels cost nothing. */
async function penguin(data) {
  const [image, mask] = await Promise.all(
    ['image', 'mask'].map((name) => decodePhoto(join(data, 'mrf/penguin', `${name}.png`))),
  );
  const [sites, labels] = [image.width * image.height, 32];
  const costs = new Int32Array(labels * sites).map((_, at) =>
    mask.data[(at % sites) * mask.channels]
      ? 8 * (Math.floor(at / sites) - image.data[(at % sites) * image.channels] / 8) ** 2
      : 0,
  );
  return cropOf(
    { name: 'penguin', width: image.width, sites, labels, data: { costs } },
    { x: 0, y: 0, width: image.width, height: image.height },
    8,
  );
}

export default async function ({ data }) {
  useThreads(1);
  const box = data ? { x: 120, y: 100, width: 200, height: 160 } : { x: 30, y: 20, width: 60, height: 50 };
  const scenes = [cropOf(await stereoEnergy(data, 'venus', 20, 1), box, 10), ...(data ? [await penguin(data)] : [])];
  const rows = scenes.flatMap((scene) =>
    Object.entries(ROBUST).map(([name, [knee, factor]]) => {
      const energy = { ...scene, prior: scaled(PRIORS[name](knee), factor) };
      const runs = {
        swap: timed(() => minimise(tabulated(energy), { moves: 'swap' })),
        IRGC: timed(() => minimiseReweighted(energy, { expansion: false, tolerance: 1e-3 })),
        hybrid: timed(() => minimiseReweighted(energy, { tolerance: 1e-3 })),
      };
      const columns = Object.entries(runs).flatMap(([method, { result, times }]) => [
        [method, result.energy],
        [`${method} s`, times['CPU s']],
      ]);
      return { scene: scene.name, prior: name, ...Object.fromEntries(columns) };
    }),
  );
  console.table(rows);
}
