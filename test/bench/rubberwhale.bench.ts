// The protocol of section 4.1 of Briand, Facciolo and Sánchez (2018). Pass their picture with --picture.
import { directOptions } from '../../native-worker/tools/align/api/align.ts';
import { IDENTITY } from '../../native-worker/api/geometry.ts';
import { Arena, useThreads } from '../../native-worker/parallel/index.ts';
import { coarsestLevel, refineCoarseToFine } from '../../native-worker/solvers/alignment/direct/coarse-to-fine.ts';
import { pictureOf } from '../../native-worker/solvers/alignment/picture.ts';
import { warpPlane } from '../../native-worker/solvers/imaging/warp.ts';
import { fitMotion } from '../../native-worker/solvers/motion/fit.ts';
import { cornersOf, wholeOf } from '../../native-worker/solvers/motion/models.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { endpointError, noisy, shared } from '../support/scenes.ts';
import { rounded } from './measure.ts';
import { greyPicture } from './pictures.ts';

const TRIALS = 50;
const NOISE = [0, 5, 10, 20, 50];
const MODIFIED = { lighting: 'fixed', loss: 'l2', gradient: 'farid5', acceleration: false };

/** `paper` is the published error at each noise level. */
const VARIANTS = {
  original: {
    options: { ...MODIFIED, gradient: 'central', discardBoundary: false },
    paper: [0.06268, 0.06394, 0.06646, 0.09194, 0.2421],
  },
  modified: { options: MODIFIED, paper: [0.00026, 0.00351, 0.00749, 0.01782, 0.04491] },
  'modified, one scale skipped': { options: MODIFIED, finest: 1, paper: [0.00328, 0.00684, 0.01261, 0.02641, 0.06679] },
  'our defaults': { options: {} },
};

export default async function ({ picture }) {
  useThreads(1);
  const image = await greyPicture(picture);
  const box = wholeOf(image);
  const published = image.width === 584 && image.height === 388;
  const rows = [];
  for (const [level, noise] of NOISE.entries()) {
    const random = new Random(1);
    const totals = Object.entries(VARIANTS).map(([name, variant]) => ({ name, ...variant, error: 0, ms: 0 }));
    for (let trial = 0; trial < TRIALS; trial++) {
      using arena = new Arena();
      const corners = cornersOf(box).map((from) => ({
        from,
        to: from.map((value) => value + random.uniform(-20, 20)),
      }));
      const truth = fitMotion(corners, 'homography');
      // Noise on each channel, once they are averaged, is this much noise on the grey.
      const planes = [warpPlane(arena, shared(arena, image), truth, image, 64), image].map((clean, side) =>
        shared(arena, noisy(clean, noise / Math.sqrt(image.averaged), 2 * trial + side)),
      );
      for (const total of totals) {
        const start = performance.now();
        const [reference, frame] = planes.map((plane) => pictureOf(arena, plane));
        const span = { coarsest: coarsestLevel(box), finest: total.finest ?? 0 };
        const { matrix } = refineCoarseToFine(
          { reference, frame },
          IDENTITY,
          'homography',
          directOptions.parse(total.options),
          span,
        );
        total.ms += (performance.now() - start) / TRIALS;
        total.error += endpointError(matrix, truth, image) / TRIALS;
      }
    }
    for (const { name, error, ms, paper } of totals) {
      rows.push({
        noise,
        method: name,
        'error px': rounded(error),
        ...(published && paper && { paper: paper[level] }),
        ms: rounded(ms),
      });
    }
  }
  console.table(rows);
}
