import { basename } from 'node:path';
import { area, intersect } from '../../api/boxes.ts';
import { CoalignError, inputError } from '../../api/errors.ts';
import { LEAST_POINTS, type PlacedImage, type placeLandmarksOperation, type Shape } from './api/landmarks.ts';
import { readModel } from '../../io/landmarks/model-file.ts';
import { Arena } from '../../parallel/index.ts';
import { preparePicture } from '../../solvers/alignment/picture.ts';
import { Placer } from '../../solvers/appearance/landmarks/place.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { PhotoQueue } from '../align/photo-queue.ts';
import { eachAlone } from '../segment/refine-inputs.ts';
import type { Runner } from '../../host/job.ts';

const LEAST_BOX = 8;

const unread = (file: string, reason: string): PlacedImage => ({
  file,
  size: null,
  points: [],
  hidden: [],
  verdict: 'failed',
  reason,
  score: 0,
  covered: 0,
  occlusion: null,
  start: null,
  errors: [],
  stopReason: 'degenerate',
});

export const runPlace: Runner<typeof placeLandmarksOperation> = async ({ model: modelFile, images }, options, job) => {
  using arena = new Arena();
  const photos = new PhotoQueue(false);
  photos.prefetch(images[0].file);
  const model = await readModel(arena, modelFile);
  const placer = job.solve(() => new Placer(arena, model, options));
  const isUsable = ({ points }: Shape): boolean =>
    points.length === model.shape.mean.length && new Set(points.filter(Boolean).map(String)).size >= LEAST_POINTS;

  let last: Shape | undefined;
  const outcomes = await eachAlone(images, 1, job, async ({ file, box, previous }, index): Promise<PlacedImage> => {
    const monitor = job.stage(`Fitting ${basename(file)}`, index / images.length, (index + 1) / images.length);
    monitor(0);
    if (previous && isUsable(previous)) last = previous;
    const decoding = photos.take(file);
    photos.prefetch(images.at(index + 1)?.file);
    const photo = await decoding;
    const size = { width: photo.width, height: photo.height };
    if (box && area(intersect(box, wholeOf(size))) === 0)
      throw inputError(file, `the box lies outside the photograph, which is ${size.width} × ${size.height} pixels`);
    if (box && Math.max(box.width, box.height) < LEAST_BOX)
      throw inputError(file, `the box is under ${LEAST_BOX} pixels across`);
    if (box && Math.max(box.width, box.height) > 4 * Math.max(size.width, size.height))
      throw inputError(file, 'the box is many times the size of the photograph');

    using scratch = new Arena();
    const placed = job.solve(() =>
      placer.place(preparePicture(scratch, photo, true), { box, previous: last?.points }, monitor),
    );
    if (placed.verdict !== 'failed') last = placed;
    if (placed.verdict !== 'fitted') job.warn(`${file}: ${placed.verdict}. ${placed.reason}`);
    return { file, size, ...placed };
  });
  const placed = outcomes.map((outcome, index) =>
    outcome instanceof CoalignError ? unread(images[index].file, outcome.message) : outcome,
  );
  return {
    stopReason: placed.length === 1 ? placed[0].stopReason : 'completed',
    points: placed[0].points,
    images: placed,
  };
};
