// The energy, accuracy and time of every dense CRF solver, on the same models and unaries.
// --data FOLDER takes each folder in FOLDER, or in FOLDER/crf, that has image.png, coarse.png and truth.png.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { crfOptions } from '../../native-worker/tools/segment/api/crf.ts';
import { sizeWithin } from '../../native-worker/api/geometry.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { readLabels } from '../../native-worker/io/images/labels.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { buildCrf, solveCrf } from '../../native-worker/solvers/crf/index.ts';
import { cuesOf } from '../../native-worker/solvers/crf/refine/cues.ts';
import { guessFromLabels } from '../../native-worker/solvers/crf/refine/guess.ts';
import { defaultWeights, unariesOf } from '../../native-worker/solvers/crf/refine/unaries.ts';
import { resizeLabels } from '../../native-worker/solvers/imaging/resize.ts';
import { accuracyOf, labelledScene } from '../support/labelled-scene.ts';
import { rounded } from './measure.ts';

const SOLVERS = crfOptions.shape.solver.unwrap().options;
/** Small enough for the SDP, the exact filter and rounding in turn. */
const SMALL_PIXELS = 2500;

async function readScenes(data) {
  const root = existsSync(join(data, 'crf')) ? join(data, 'crf') : data;
  const folders = readdirSync(root).map((name) => join(root, name));
  const scenes = folders
    .filter((folder) => ['image', 'coarse', 'truth'].every((name) => existsSync(join(folder, `${name}.png`))))
    .map(async (folder) => ({
      image: await decodePhoto(join(folder, 'image.png')),
      rough: await readLabels(join(folder, 'coarse.png')),
      truth: await readLabels(join(folder, 'truth.png')),
    }));
  if (scenes.length === 0) throw new Error(`No folder in ${root} has image.png, coarse.png and truth.png.`);
  return Promise.all(scenes);
}

function compare(scenes, pixels, variants) {
  using arena = new Arena();
  const problems = scenes.map(({ image, rough, truth }) => {
    const size = sizeWithin(image, pixels);
    const evidence = cuesOf(arena, image, guessFromLabels(rough), size, () => undefined);
    return {
      evidence,
      unaries: unariesOf(arena, evidence, defaultWeights('labels')),
      truth: resizeLabels(truth, size),
    };
  });
  const rows = variants.map((variant) => {
    const options = crfOptions.parse(variant);
    const runs = problems.map(({ evidence, unaries, truth }) => {
      using own = new Arena();
      const start = performance.now();
      const solution = solveCrf(own, { model: buildCrf(own, evidence.image, options), unaries }, options);
      const seconds = (performance.now() - start) / 1000;
      const accuracy = accuracyOf(
        solution.labels.map((label) => evidence.values[label]),
        truth.data,
      );
      return { ...solution, seconds, accuracy };
    });
    const mean = (name) => runs.reduce((sum, run) => sum + run[name], 0) / runs.length;
    const extras = ['cliqueEnergy', 'lowerBound']
      .filter((name) => name in runs[0])
      .map((name) => [name, Math.round(mean(name))]);
    const row = {
      energy: Math.round(mean('energy')),
      'accuracy %': rounded(100 * mean('accuracy'), 4),
      s: rounded(mean('seconds')),
    };
    return [Object.values(variant).join(', '), { ...row, ...Object.fromEntries(extras) }];
  });
  console.table(Object.fromEntries(rows));
}

export default async function ({ data }) {
  const drawn = () => [1, 2].map((seed) => labelledScene(320, 213, { seed, contrast: 0.3, noise: 0.05 }));
  const scenes = data ? await readScenes(data) : drawn();
  console.log(`Means over ${scenes.length} images, at their own size:`);
  const fiveSteps = ['mean-field', 'euclidean-frank-wolfe', 'entropic-frank-wolfe', 'frank-wolfe'];
  compare(scenes, Infinity, [
    ...SOLVERS.filter((solver) => solver !== 'lr-sdcut').map((solver) => ({ solver })),
    ...fiveSteps.map((solver) => ({ solver, iterations: 5 })),
    ...['euclidean-frank-wolfe', 'fista'].map((solver) => ({ solver, iterations: 100 })),
  ]);
  console.log(`At ${SMALL_PIXELS} pixels. Energies compare only under the same filter.`);
  compare(scenes, SMALL_PIXELS, [
    ...['mean-field', 'prox-lp', 'lr-sdcut'].map((solver) => ({ solver })),
    ...['mean-field', 'lr-sdcut'].map((solver) => ({ solver, filter: 'nystrom' })),
    ...['nearest', 'bcd'].map((rounding) => ({ solver: 'mean-field', filter: 'exact', rounding })),
  ]);
}
