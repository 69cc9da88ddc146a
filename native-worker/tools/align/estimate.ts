import type { AlignedFrame, alignOperation } from './api/align.ts';
import { isInputError } from '../../api/errors.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { Arena } from '../../parallel/index.ts';
import { richestModel } from '../../solvers/alignment/align-pair.ts';
import { alignFrame, failedFrame, leaveIfStill, REFERENCE_FRAME } from '../../solvers/alignment/align-frame.ts';
import { type Picture, preparePicture } from '../../solvers/alignment/picture.ts';
import type { Neighbour } from '../../solvers/alignment/chain.ts';
import { userStart } from '../../solvers/alignment/user-start.ts';
import type { Job } from '../../host/job.ts';
import type { PhotoQueue } from './photo-queue.ts';
import { regionOf } from './region.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';

/** The frames after the reference, then those before it, each run leading away from it. */
function outwardOrder(count: number, reference: number): number[] {
  const all = Array.from({ length: count }, (_, index) => index);
  return [...all.slice(reference + 1), ...all.slice(0, reference).reverse()];
}

/** The last frame that aligned, and the memory that holds its picture. */
class Trail implements Disposable {
  neighbour?: Neighbour;
  private arena?: Arena;

  follow(neighbour?: Neighbour, arena?: Arena): void {
    this.arena?.[Symbol.dispose]();
    [this.neighbour, this.arena] = [neighbour, arena];
  }

  [Symbol.dispose](): void {
    this.follow();
  }
}

/** Finds every frame's transform, holding three pictures at a time. It reports progress up to `share`. */
export async function estimateFrames(
  inputs: InputsOf<typeof alignOperation>,
  options: OptionsOf<typeof alignOperation>,
  job: Job,
  photos: PhotoQueue,
  share: number,
): Promise<AlignedFrame[]> {
  const files = inputs.frames.map(({ file }) => file);
  const order = outwardOrder(files.length, inputs.reference);
  const load = async (arena: Arena, index: number, next?: number): Promise<Picture> => {
    const decoding = photos.take(files[index]);
    if (next !== undefined) photos.prefetch(files[next]);
    const photo = await decoding;
    return job.solve(() => preparePicture(arena, photo, options.colour));
  };
  const frames: AlignedFrame[] = [];
  const sizeOf = ({ width, height }: Picture): AlignedFrame['size'] => ({ width, height });

  using arena = new Arena();
  const reference = await load(arena, inputs.reference, order[0]);
  const mask = inputs.mask === undefined ? undefined : await decodePhoto(inputs.mask);
  const region = job.solve(() => regionOf(arena, reference, inputs.region, mask));
  frames[inputs.reference] = {
    file: files[inputs.reference],
    size: sizeOf(reference),
    ...REFERENCE_FRAME,
    output: null,
  };

  using trail = new Trail();
  for (const [done, index] of order.entries()) {
    const monitor = job.stage(
      `Aligning ${done + 1} of ${order.length}`,
      (share * done) / order.length,
      (share * (done + 1)) / order.length,
    );
    if (index === inputs.reference - 1) trail.follow();
    const own = new Arena();
    try {
      monitor(0);
      const frame = await load(own, index, order[done + 1]);
      const start = userStart(inputs.frames[index], richestModel(options));
      const task = { reference, frame, region, neighbour: trail.neighbour, start, seed: job.seed };
      const found = job.solve(() => alignFrame(task, options, monitor));
      frames[index] = { file: files[index], size: sizeOf(frame), ...leaveIfStill(found, reference), output: null };
      const { matrix, radial, model, verdict, via } = found;
      if (matrix && model)
        trail.follow(
          { index, picture: frame, transform: { matrix, radial }, model, verdict, chained: via !== null },
          own,
        );
    } catch (error) {
      if (!isInputError(error)) throw error;
      frames[index] = { file: files[index], size: null, ...failedFrame(error.message), output: null };
    } finally {
      if (trail.neighbour?.index !== index) own[Symbol.dispose]();
    }
  }
  return frames;
}
