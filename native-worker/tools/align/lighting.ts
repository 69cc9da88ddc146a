import type { AlignedFrame, alignOperation } from './api/align.ts';
import { compose, scaling } from '../../api/geometry.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { Arena } from '../../parallel/index.ts';
import { greyOf, pictureOf, preparePicture } from '../../solvers/alignment/picture.ts';
import { relightSet, type ShrunkSet } from '../../solvers/appearance/relight-set.ts';
import { levelWithin } from '../../solvers/imaging/pyramid.ts';
import { during, type Monitor } from '../../solvers/monitor.ts';
import type { Job } from '../../host/job.ts';
import { regionOf } from './region.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';

/** Frames are halved until they have no more pixels than a square of this side. */
const WORKING_SIDE = 640;
const LEAST_FRAMES = 3;
const READING = 0.2;

/** The frames, with a new alignment for each that is better explained by lighting learned from the others. */
export async function withLearnedLighting(
  frames: AlignedFrame[],
  inputs: InputsOf<typeof alignOperation>,
  options: OptionsOf<typeof alignOperation>,
  job: Job,
  monitor: Monitor,
): Promise<AlignedFrame[]> {
  const readable = frames.filter(({ size }) => size);
  const lead = frames[inputs.reference];
  if (!lead.size || readable.length < LEAST_FRAMES) {
    job.warn(`learning the lighting needs at least ${LEAST_FRAMES} frames, so it was left out`);
    return frames;
  }
  using arena = new Arena();
  const level = levelWithin(Math.sqrt(lead.size.width * lead.size.height), WORKING_SIDE);
  const shrink = 2 ** level;
  const region = regionOf(
    arena,
    lead.size,
    inputs.region,
    inputs.mask === undefined ? undefined : await decodePhoto(inputs.mask),
  );
  const set: ShrunkSet = {
    shrink,
    frames: [],
    reference: readable.indexOf(lead),
    region: region && { ...region, toMask: compose(region.toMask, scaling(shrink)) },
  };
  for (const alignment of readable) {
    monitor((READING * set.frames.length) / readable.length);
    const photo = await decodePhoto(alignment.file);
    using scratch = new Arena();
    const plane = job.solve(() => greyOf(preparePicture(scratch, photo)).at(level));
    set.frames.push({ alignment, picture: pictureOf(arena, { ...plane, data: arena.copy(plane.data) }) });
  }
  const improved = job.solve(() => relightSet(set, options, during(monitor, READING, 1)));
  return frames.map((frame) => ({ ...frame, ...improved[readable.indexOf(frame)] }));
}
