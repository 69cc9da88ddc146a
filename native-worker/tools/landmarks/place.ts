import { area, intersect } from '../../api/boxes.ts';
import { inputError, isInputError } from '../../api/errors.ts';
import type { Box, Size } from '../../api/geometry.ts';
import { eachPhoto } from '../../host/each-photo.ts';
import type { Runner } from '../../host/job.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { readModel } from '../../io/landmarks/model-file.ts';
import { Arena } from '../../parallel/index.ts';
import { preparePicture, PYRAMID_BYTES, sharePicture } from '../../solvers/alignment/picture.ts';
import { shareModel } from '../../solvers/appearance/landmarks/model.ts';
import { placeTask } from '../../solvers/appearance/landmarks/place.ts';
import { during, type Monitor } from '../../solvers/monitor.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { LEAST_POINTS, type PlacedImage, type placeLandmarksOperation, type Shape } from './api/landmarks.ts';

const LEAST_BOX = 8;

const unread = ({ file }: { file: string }, reason: string): PlacedImage => ({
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

function checkBox(file: string, box: Box, size: Size): void {
  if (area(intersect(box, wholeOf(size))) === 0)
    throw inputError(file, `the box lies outside the photograph, which is ${size.width} × ${size.height} pixels`);
  if (Math.max(box.width, box.height) < LEAST_BOX)
    throw inputError(file, `the box is under ${LEAST_BOX} pixels across`);
  if (Math.max(box.width, box.height) > 4 * Math.max(size.width, size.height))
    throw inputError(file, 'the box is many times the size of the photograph');
}

export const runPlace: Runner<typeof placeLandmarksOperation> = async ({ model: modelFile, images }, options, job) => {
  using arena = new Arena();
  const model = await readModel(arena, modelFile);
  using placers = job.tasks(placeTask, { model: shareModel(model), options });
  const isUsable = ({ points }: Shape): boolean =>
    points.length === model.shape.mean.length && new Set(points.filter(Boolean).map(String)).size >= LEAST_POINTS;
  const placing: Promise<PlacedImage>[] = [];

  /** The nearest earlier points, whether given or found. Only photographs that start from them wait for them. */
  async function shapeBefore(index: number): Promise<Shape | undefined> {
    const { previous } = images[index];
    if (previous && isUsable(previous)) return previous;
    if (index === 0) return undefined;
    const placed = await placing[index - 1].catch((error: unknown) => {
      if (!isInputError(error)) throw error;
    });
    return placed && placed.verdict !== 'failed' ? placed : shapeBefore(index - 1);
  }

  // Unrelated portraits each need a search, which can then be made while waiting. That changes only the time.
  let expectsSearch = false;

  async function place(index: number, monitor: Monitor): Promise<PlacedImage> {
    const { file, box } = images[index];
    const photo = await decodePhoto(file);
    const size = { width: photo.width, height: photo.height };
    if (box) checkBox(file, box, size);
    using scratch = new Arena();
    const picture = job.solve(() => sharePicture(preparePicture(scratch, photo, true)));
    if (box || options.start === 'search')
      return { file, size, ...(await placers.start(scratch, [picture, { box }], monitor)) };
    const searched = expectsSearch ? await placers.start(scratch, [picture, {}], during(monitor, 0, 0.7)) : undefined;
    const previous = (await shapeBefore(index))?.points;
    const placed = await placers.start(
      scratch,
      [picture, { previous, searched }],
      during(monitor, searched ? 0.7 : 0, 1),
    );
    expectsSearch = previous !== undefined && placed.start === 'search';
    return { file, size, ...placed };
  }

  const plan = { verb: 'Fitting', needed: 1, bytesPerPixel: 3 * PYRAMID_BYTES, failed: unread };
  const placed = await eachPhoto(images, job, plan, (_, index, monitor) => (placing[index] = place(index, monitor)));
  for (const { file, size, verdict, reason } of placed)
    if (size && verdict !== 'fitted') job.warn(`${file}: ${verdict}. ${reason}`);
  return {
    stopReason: placed.length === 1 ? placed[0].stopReason : 'completed',
    points: placed[0].points,
    images: placed,
  };
};
