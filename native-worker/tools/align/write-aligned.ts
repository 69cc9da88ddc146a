import type { AlignedFrame, alignOperation } from './api/align.ts';
import type { Box, Transform } from '../../api/geometry.ts';
import type { InputsOf, OptionsOf, ResultOf } from '../../api/operation.ts';
import { spareForPhotos } from '../../host/budget.ts';
import type { Job } from '../../host/job.ts';
import { decodePhoto, type Photo, probePhoto } from '../../io/images/decode.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { canvasBox } from '../../solvers/resampling/canvas.ts';
import { estimateFrames, type FrameConsumer } from './estimate.ts';
import { renderFrames, SetWriter } from './render/render.ts';

type AlignedSet = Omit<ResultOf<typeof alignOperation>, 'stopReason' | 'reference'>;

export interface SetRequest {
  inputs: InputsOf<typeof alignOperation>;
  options: OptionsOf<typeof alignOperation>;
  /** This gives the transform by which a frame is written, if it is written. */
  transformOf(frame: AlignedFrame, index: number): Transform | undefined;
  /** This hears of all the frames once the last is aligned. */
  onAligned(frames: AlignedFrame[]): void;
}

/** The reference's own canvas is known from the start, so each frame is written as soon as it is aligned. */
async function writeAsAligned(request: SetRequest, job: Job): Promise<AlignedSet> {
  const { inputs, options } = request;
  const lead = inputs.frames[inputs.reference].file;
  using writer = new SetWriter(options, job, lead);
  const crop: Box = wholeOf(await probePhoto(lead));
  const names = inputs.frames.map((frame) => writer.nameFor(frame));
  const write: FrameConsumer = async (frame, order, photo, monitor) => {
    const transform = request.transformOf(frame, order);
    if (!transform) return;
    await writer.write({ photo, transform, order, name: names[order], monitor }, crop, crop);
    frame.output = names[order];
  };
  const frames = await estimateFrames(inputs, options, job, job.stage('Aligning', 0, writer.framesEnd(0)), write);
  request.onAligned(frames);
  return { frames, crop, ...(await writer.finish(0)) };
}

// Decoded photographs are kept for writing until either is reached, so that memory stops growing with the set.
const [KEPT_PHOTOS, KEPT_BYTES] = [8, 256e6];
/** Estimation is about this much of the work, when frames are written too. */
const ESTIMATION_SHARE = 0.6;

async function writeAfterwards(request: SetRequest, job: Job): Promise<AlignedSet> {
  const { inputs, options } = request;
  const kept = new Map<string, Photo>();
  let room = Math.min(KEPT_BYTES, spareForPhotos());
  const keep: FrameConsumer = (_frame, _index, photo) => {
    if (kept.size < KEPT_PHOTOS && (room -= photo.data.byteLength) >= 0) kept.set(photo.file, photo);
    return Promise.resolve();
  };
  const load = async (file: string): Promise<Photo> => {
    const photo = kept.get(file);
    kept.delete(file);
    return photo ?? decodePhoto(file);
  };

  const end = options.transformsOnly ? 1 : ESTIMATION_SHARE;
  const aligning = job.stage('Aligning', 0, options.learnLighting ? end / 3 : end);
  let frames = await estimateFrames(inputs, options, job, aligning, options.transformsOnly ? undefined : keep);
  if (options.learnLighting) {
    const { withLearnedLighting } = await import('./lighting.ts');
    frames = await withLearnedLighting(frames, inputs, options, job, job.stage('Learning the lighting', end / 3, end));
  }
  request.onAligned(frames);

  const placed = frames.flatMap((frame, index) => {
    const [{ file, size }, transform] = [frame, request.transformOf(frame, index)];
    return size && transform ? { ...transform, index, file, size, output: inputs.frames[index].output } : [];
  });
  const reference = frames[inputs.reference].size ?? placed[0].size;
  if (options.transformsOnly)
    return { frames, crop: job.solve(() => canvasBox(reference, placed, options.canvas)), composite: null };
  const onWritten = (order: number, output: string | null): void => {
    const { index } = placed[order];
    job.deliver(index, Object.assign(frames[index], { output }));
  };
  const lead = placed.findIndex(({ index }) => index === inputs.reference);
  const written = await renderFrames(reference, placed, options, job, { load, lead, from: end, onWritten });
  return { ...written, frames };
}

/** Aligns a set and writes what its options ask for. */
export function writeAligned(request: SetRequest, job: Job): Promise<AlignedSet> {
  const { transformsOnly, canvas, learnLighting } = request.options;
  return (transformsOnly || learnLighting || canvas !== 'reference' ? writeAfterwards : writeAsAligned)(request, job);
}
