import { alignOptions } from '../../native-worker/tools/align/api/align.ts';
import { invert } from '../../native-worker/api/geometry.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { alignFrame } from '../../native-worker/solvers/alignment/align-frame.ts';
import { pictureOf } from '../../native-worker/solvers/alignment/picture.ts';
import { warpPlane } from '../../native-worker/solvers/imaging/warp.ts';
import { unmonitored } from '../../native-worker/solvers/monitor.ts';
import { camera, deadLeaves, endpointError, mirroredAt, noisy, plane, shared } from '../support/scenes.ts';
import { oneThreadAgainstAll, rounded } from './measure.ts';

const SIZES = [
  { width: 1200, height: 800 },
  { width: 3464, height: 2310 },
  { width: 6000, height: 4000 },
];
const MOTIONS = {
  'hand-held': { x: 31, y: -17, degrees: 0.8, tilt: [2e-6, 1e-6] },
  'turned and zoomed': { degrees: 70, zoom: 1.5 },
};

/** Coarse and fine leaves together, so that there is detail on every level of a large pyramid. */
function landscape(arena, size) {
  const [coarse, fine] = [1, 2].map((seed) => deadLeaves({ width: 1200, height: 800 }, seed));
  const scale = coarse.width / size.width;
  const { data } = warpPlane(arena, shared(arena, coarse), [scale, 0, 0, 0, scale, 0, 0, 0, 1], size, 2);
  return shared(
    arena,
    plane(size, (x, y, i) => 0.8 * data[i] + 0.2 * mirroredAt(fine, x % 2398, y % 1598)),
  );
}

export default async function () {
  const rows = [];
  for (const size of SIZES) {
    using arena = new Arena();
    const scene = landscape(arena, size);
    for (const [name, motion] of Object.entries(MOTIONS)) {
      using views = new Arena();
      const matrix = camera(size, size, motion);
      const planes = [scene, shared(views, noisy(warpPlane(views, scene, matrix, size, size.height), 3, 1))];
      let found;
      const times = await oneThreadAgainstAll(() => {
        using pyramids = new Arena();
        const [reference, frame] = planes.map((each) => pictureOf(pyramids, each));
        found = alignFrame({ reference, frame, seed: 0 }, alignOptions.parse({}), unmonitored);
      });
      const error = rounded(endpointError(found.matrix, invert(matrix), size));
      rows.push({
        megapixels: Math.round((size.width * size.height) / 1e6),
        motion: name,
        'error px': error,
        ...times,
      });
    }
  }
  console.table(rows);
}
