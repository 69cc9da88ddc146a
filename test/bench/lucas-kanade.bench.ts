// The convergence-frequency experiments of sections 3.4 and 4.6 of Baker and Matthews (2004): a template of
// 100 by 100 pixels, three points perturbed by Gaussian noise, and success if 15 steps bring them within a pixel.
import { directOptions } from '../../native-worker/tools/align/api/align.ts';
import { compose, distance, invert, project, translation } from '../../native-worker/api/geometry.ts';
import { Arena, useThreads } from '../../native-worker/parallel/index.ts';
import { PairLevel } from '../../native-worker/solvers/alignment/direct/level.ts';
import { refineLevel } from '../../native-worker/solvers/alignment/direct/lucas-kanade.ts';
import { canonicalPoints } from '../../native-worker/solvers/alignment/direct/parameters.ts';
import { pictureOf } from '../../native-worker/solvers/alignment/picture.ts';
import { warpPlane } from '../../native-worker/solvers/imaging/warp.ts';
import { fitMotion } from '../../native-worker/solvers/motion/fit.ts';
import { wholeOf } from '../../native-worker/solvers/motion/models.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { noisy, shared } from '../support/scenes.ts';
import { greyPicture } from './pictures.ts';

const TRIALS = 200;
const PERTURBATIONS = [1, 2, 4, 6, 10];
const TEMPLATE = { width: 100, height: 100 };
const SURROUND = 40;
const PAPER = {
  lighting: 'fixed',
  loss: 'l2',
  gradient: 'central',
  acceleration: false,
  parameters: 'pixels',
  stepCorrection: false,
  margin: 1,
  iterations: 15,
};

const VARIANTS = {
  'forwards additive': { method: 'forwards-additive' },
  'forwards compositional': { method: 'forwards-compositional' },
  'inverse additive': { method: 'inverse-additive' },
  'inverse compositional (IC)': {},
  'IC, Levenberg-Marquardt': { optimiser: 'levenberg-marquardt' },
  'IC, Newton': { optimiser: 'newton' },
  'IC, steepest descent': { optimiser: 'steepest-descent' },
  'IC, diagonal Gauss-Newton': { optimiser: 'diagonal-gauss-newton' },
  'IC, diagonal Newton': { optimiser: 'diagonal-newton' },
  'IC, diagonal Gauss-Newton, corrected': { optimiser: 'diagonal-gauss-newton', stepCorrection: true },
  'IC, diagonal Newton, corrected': { optimiser: 'diagonal-newton', stepCorrection: true },
  'IC, steepest descent, by points': { optimiser: 'steepest-descent', parameters: 'points' },
  'IC, diagonal Gauss-Newton, corrected, by points': {
    optimiser: 'diagonal-gauss-newton',
    stepCorrection: true,
    parameters: 'points',
  },
  'IC, noise 8 on the image': { imageNoise: 8 },
  'forwards additive, noise 8 on the image': { method: 'forwards-additive', imageNoise: 8 },
  'IC, noise 8 on the template': { templateNoise: 8 },
  'forwards additive, noise 8 on the template': { method: 'forwards-additive', templateNoise: 8 },
};

function converges(source, place, perturbation, { imageNoise = 0, templateNoise = 0, ...variant }, seed) {
  using arena = new Arena();
  const random = new Random(seed);
  const points = canonicalPoints(wholeOf(TEMPLATE), 3);
  const pairs = points.map((from) => ({
    from,
    to: from.map((value) => SURROUND + value + random.normal(perturbation)),
  }));
  const view = (matrix, size, noise) => {
    const plane = warpPlane(arena, source, compose(place, matrix), size, 200);
    return pictureOf(arena, noise ? shared(arena, noisy(plane, noise, seed)) : plane);
  };
  const reference = view(translation(0, 0), TEMPLATE, templateNoise);
  const frame = view(
    invert(fitMotion(pairs, 'affine')),
    { width: 100 + 2 * SURROUND, height: 100 + 2 * SURROUND },
    imageNoise,
  );
  const [start, options] = [translation(SURROUND, SURROUND), directOptions.parse({ ...PAPER, ...variant })];
  using level = new PairLevel({ reference, frame }, 0, start, options);
  const { matrix } = refineLevel(level, start, 'affine', options);
  return Math.hypot(...pairs.map(({ from, to }) => distance(project(matrix, from), to))) < Math.sqrt(points.length);
}

/** The paper's template is a face, so this takes the face of a sample photograph. */
export default async function () {
  useThreads(1);
  using arena = new Arena();
  const source = shared(arena, await greyPicture());
  const place = translation(175, 70);
  const share = (variant, perturbation) =>
    Array.from({ length: TRIALS }, (_, seed) => converges(source, place, perturbation, variant, seed)).filter(Boolean)
      .length / TRIALS;
  const row = (variant) =>
    Object.fromEntries(PERTURBATIONS.map((size) => [`σ ${size} px`, Math.round(100 * share(variant, size))]));
  console.log('Per cent of trials that converge');
  console.table(Object.fromEntries(Object.entries(VARIANTS).map(([name, variant]) => [name, row(variant)])));
}
