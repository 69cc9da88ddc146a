// The files that hold every frame of a set: layers, pages and animations.
import type { RenderOptions } from '../api/render.ts';
import { showRaster } from '../../../io/images/display.ts';
import { type AnimationFormat, encodeAnimation } from '../../../io/images/encoders/animation.ts';
import { encodePsd, needsLargeDocument } from '../../../io/images/encoders/psd.ts';
import { encodeTiff } from '../../../io/images/encoders/tiff.ts';
import { bytesOf } from '../../../io/images/image.ts';
import { during, type Monitor } from '../../../solvers/monitor.ts';
import type { Job } from '../../../host/job.ts';
import type { FrameStore } from './frame-store.ts';

/** All the frames of an animation are in memory at once. */
const MOST_ANIMATED_PIXELS = 150e6;

const streamsOf = (store: FrameStore, monitor: Monitor) =>
  store.frames.map((frame, index, { length }) =>
    store.stream(frame, during(monitor, index / length, (index + 1) / length)),
  );

export async function writePages(
  store: FrameStore,
  options: RenderOptions,
  job: Job,
  monitor: Monitor,
): Promise<string> {
  const name = job.out.uniqueName('stack', 'tif');
  await job.out.stream(name, (sink) => encodeTiff(sink, streamsOf(store, monitor), options.compression));
  return name;
}

export async function writeLayers(store: FrameStore, job: Job, monitor: Monitor): Promise<string> {
  const { frames, lead } = store;
  if (frames.some(({ depth }) => depth === 32))
    job.warn('PSD layers hold 16 bits, so floating-point frames lose precision; TIFF keeps it');
  const profileOf = ({ icc }: typeof lead): Buffer => bytesOf(icc ?? new Uint8Array());
  if (frames.some((frame) => !profileOf(frame).equals(profileOf(lead))))
    job.warn(`PSD holds one colour profile, so all layers get that of ${lead.name}; TIFF keeps each frame's`);
  const name = job.out.uniqueName('stack', needsLargeDocument(frames) ? 'psb' : 'psd');
  await job.out.stream(name, (sink) => encodePsd(sink, streamsOf(store, monitor), lead));
  return name;
}

export async function writeAnimation(
  store: FrameStore,
  format: AnimationFormat,
  { animationSize, frameRate }: RenderOptions,
  job: Job,
  monitor: Monitor,
): Promise<string> {
  const { frames } = store;
  const [{ width, height }] = frames;
  const fitting = Math.floor(
    Math.max(width, height) * Math.sqrt(MOST_ANIMATED_PIXELS / (frames.length * width * height)),
  );
  if (fitting < Math.min(animationSize, Math.max(width, height)))
    job.warn(`an animation of ${frames.length} frames can be only ${fitting} pixels long`);
  const shown = [];
  for (const [index, frame] of frames.entries()) {
    monitor(index / frames.length);
    shown.push(
      await showRaster(frame.file, { ...frame, data: store.rows(frame, 0, height) }, Math.min(animationSize, fitting)),
    );
  }
  const name = job.out.uniqueName('animation', format);
  await job.out.write(name, await encodeAnimation(shown, format, frameRate));
  return name;
}
