import type { AlignedFrame, alignOperation } from './api/align.ts';
import { isInputError } from '../../api/errors.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';
import { each } from '../../host/each.ts';
import type { Job } from '../../host/job.ts';
import { decodePhoto, type Photo, probePhoto } from '../../io/images/decode.ts';
import { Arena } from '../../parallel/index.ts';
import { richestModel } from '../../solvers/alignment/align-pair.ts';
import {
  failedFrame,
  type FrameAlignment,
  leaveIfStill,
  REFERENCE_FRAME,
} from '../../solvers/alignment/align-frame.ts';
import { preparePicture, PYRAMID_BYTES, type SharedPicture, sharePicture } from '../../solvers/alignment/picture.ts';
import type { SharedProblem } from '../../solvers/alignment/tasks.ts';
import { userStart } from '../../solvers/alignment/user-start.ts';
import { during, type Monitor } from '../../solvers/monitor.ts';
import { Deferred, FrameAligner, Handover } from './frame-chain.ts';
import { regionOf } from './region.ts';
import { bytesToRender } from './render/frame.ts';

/** Takes each frame as soon as it is aligned, with its pixels, and may set its `output`. */
export type FrameConsumer = (frame: AlignedFrame, index: number, photo: Photo, monitor: Monitor) => Promise<void>;

/** The reference, the frames after it, and then those before it, each run leading away from it. */
function outwardOrder(count: number, reference: number): number[] {
  const all = Array.from({ length: count }, (_, index) => index);
  return [...all.slice(reference), ...all.slice(0, reference).reverse()];
}

/** The memory of the frames' pictures, by their index. A picture outlives its frame's turn, as the next one's neighbour. */
class PictureArenas implements Disposable {
  private readonly arenas = new Map<number, Arena>();

  add(index: number): Arena {
    const arena = new Arena();
    this.arenas.set(index, arena);
    return arena;
  }

  release(isDone: (index: number) => boolean): void {
    for (const [index, arena] of this.arenas) {
      if (!isDone(index)) continue;
      arena[Symbol.dispose]();
      this.arenas.delete(index);
    }
  }

  [Symbol.dispose](): void {
    this.release(() => true);
  }
}

/** The solver's cells and keypoints take about this much for a frame. */
const SOLVER_BYTES = 60e6;

/** Finds every frame's transform, with several frames in flight, and delivers each once `consume` is done with it. */
export async function estimateFrames(
  inputs: InputsOf<typeof alignOperation>,
  options: OptionsOf<typeof alignOperation>,
  job: Job,
  monitor: Monitor,
  consume?: FrameConsumer,
): Promise<AlignedFrame[]> {
  const order = outwardOrder(inputs.frames.length, inputs.reference);
  const frames: AlignedFrame[] = [];
  const handovers: Handover[] = [];
  let shared = new Deferred<Pick<SharedProblem, 'reference' | 'region'>>();
  using pictures = new PictureArenas();
  using aligner = new FrameAligner(job, options);
  const prepare = (arena: Arena, photo: Photo): SharedPicture =>
    job.solve(() => sharePicture(preparePicture(arena, photo, options.colour)));
  const record = (index: number, picture: SharedPicture | undefined, alignment: FrameAlignment): void => {
    const size = picture ? { width: picture.width, height: picture.height } : null;
    frames[index] = { file: inputs.frames[index].file, size, ...alignment, output: null };
  };

  async function prepareReference(index: number): Promise<Photo | undefined> {
    shared = new Deferred();
    try {
      const [photo, mask] = await Promise.all([
        decodePhoto(inputs.frames[index].file),
        inputs.mask === undefined ? undefined : decodePhoto(inputs.mask),
      ]);
      const arena = pictures.add(index);
      const reference = prepare(arena, photo);
      shared.resolve({ reference, region: job.solve(() => regionOf(arena, reference, inputs.region, mask)) });
      record(index, reference, REFERENCE_FRAME);
      return consume && photo;
    } catch (error) {
      shared.reject(error);
      throw error;
    }
  }

  /** Without a consumer the pixels are let go at once, since they are larger than the picture. */
  async function load(index: number): Promise<{ photo?: Photo; picture?: SharedPicture }> {
    try {
      const photo = await decodePhoto(inputs.frames[index].file);
      return { photo: consume && photo, picture: prepare(pictures.add(index), photo) };
    } catch (error) {
      if (!isInputError(error)) throw error;
      record(index, undefined, failedFrame(error.message));
      return {};
    }
  }

  async function align(index: number, progress: Monitor): Promise<Photo | undefined> {
    const step = Math.sign(index - inputs.reference);
    const before = handovers.at(index - step);
    const own = (handovers[index] = new Handover());
    try {
      const { photo, picture } = await load(index);
      const problem = {
        ...(await shared.promise),
        start: userStart(inputs.frames[index], richestModel(options)),
        seed: job.seed,
      };
      const [found, anchor] = picture
        ? await aligner.align(index, { ...problem, frame: picture }, [before, own], progress)
        : [undefined, await own.passOn(before)];
      if (found) record(index, picture, leaveIfStill(found, problem.reference));
      // The next frame may still be searching against this one, or against what this one passed on.
      const needed =
        index + step in inputs.frames ? [anchor, await own.prepared.promise].map((each) => each?.index) : [];
      const isBehind = (other: number): boolean =>
        step * other > step * inputs.reference && step * other <= step * index;
      pictures.release((other) => isBehind(other) && !needed.includes(other));
      own.final.resolve(anchor);
      return photo;
    } catch (error) {
      own.fail(error);
      throw error;
    }
  }

  const header = await probePhoto(inputs.frames[inputs.reference].file);
  const bytes =
    header.width * header.height * PYRAMID_BYTES * (options.colour ? 3 : 1) + SOLVER_BYTES + bytesToRender(header);
  const share = consume ? 0.7 : 1;
  await each(order, { bytes, monitor }, async (index, place, progress) => {
    let photo: Photo | undefined;
    // A frame that ran out of memory is repeated alone. Those after it have failed with it, unless it was aligned by then.
    if (index in frames) photo = await decodePhoto(frames[index].file);
    else {
      pictures.release((other) => !(other in frames) && order.indexOf(other) >= place);
      photo = await (place === 0 ? prepareReference(index) : align(index, during(progress, 0, share)));
    }
    if (photo) await consume?.(frames[index], index, photo, during(progress, share, 1));
    job.deliver(index, frames[index]);
  });
  return frames;
}
