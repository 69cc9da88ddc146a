// Tracking speed on a model of the size in Table 1 of Gross, Matthews and Baker (2006): about 10,000 colour pixels,
// 11 shape modes and 20 of appearance. Each frame is a fifth covered, and starts 3 pixels from its true points.
import { placeOptions, trainOptions } from '../../native-worker/tools/landmarks/api/landmarks.ts';
import { Arena, useThreads } from '../../native-worker/parallel/index.ts';
import { preparePicture } from '../../native-worker/solvers/alignment/picture.ts';
import { summaryOf } from '../../native-worker/solvers/appearance/landmarks/model.ts';
import { Placer } from '../../native-worker/solvers/appearance/landmarks/place.ts';
import { Trainer } from '../../native-worker/solvers/appearance/landmarks/train.ts';
import { meanMiss, specimen } from '../support/landmarks.ts';
import { rounded, seconds } from './measure.ts';

const VIEW = { width: 320, height: 240, zoom: 1.1 };
const PAPER = { pixels: 10_000, features: 'colour', shapeModes: 11, appearanceModes: 20, variance: 1, levels: 2 };
const FRAMES = 30;

function train(arena, options) {
  const examples = Array.from({ length: 30 }, (_, seed) => specimen(seed, VIEW));
  const trainer = new Trainer(
    arena,
    examples.map(({ points }) => points),
    trainOptions.parse(options),
  );
  for (const { raster, points } of examples) {
    using scratch = new Arena();
    trainer.add(preparePicture(scratch, raster, true), points);
  }
  return trainer.finish();
}

async function track(model, frames, method) {
  using arena = new Arena();
  const placer = new Placer(arena, model, placeOptions.parse({ method, start: 'previous' }));
  const place = ({ raster, points }, index) => {
    using scratch = new Arena();
    const previous = points.map(([x, y]) => [x + 3 * Math.cos(index), y + 3 * Math.sin(index)]);
    return placer.place(preparePicture(scratch, raster, true), { previous });
  };
  let placed;
  const time = await seconds(() => (placed = frames.map(place)));
  const mean = (measure) =>
    rounded(placed.reduce((sum, each, index) => sum + measure(each, frames[index]), 0) / FRAMES, 2);
  return {
    'frames a second': rounded(FRAMES / time),
    steps: mean(({ errors }) => errors.length),
    'error px': mean((found, truth) => meanMiss(found.points, truth.points)),
  };
}

export default async function () {
  useThreads(1);
  using arena = new Arena();
  const model = train(arena, PAPER);
  const frames = Array.from({ length: FRAMES }, (_, i) =>
    specimen(100 + i, { ...VIEW, cover: [(0.55 * (i % 6)) / 5, (0.55 * (i % 5)) / 4, 0.45, 0.45] }),
  );
  console.log('On one thread, from decoded pixels to a verdict:', summaryOf(model));
  const rows = {};
  for (const method of placeOptions.shape.method.unwrap().options) rows[method] = await track(model, frames, method);
  console.table(rows);
}
