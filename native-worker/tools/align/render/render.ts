import { type CoalignError, inputError, isInputError } from '../../../api/errors.ts';
import { OUTPUT_EXTENSIONS } from '../../../api/formats.ts';
import type { Size } from '../../../api/geometry.ts';
import { stemOf } from '../../../api/pages.ts';
import type { renderOperation, RenderOptions } from '../api/render.ts';
import { decodePhoto, type Photo, probePhoto } from '../../../io/images/decode.ts';
import { writeImage } from '../../../io/images/encode.ts';
import { Arena } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../../solvers/monitor.ts';
import { canvasBox } from '../../../solvers/resampling/canvas.ts';
import type { FramePlacement } from '../../../solvers/resampling/mapping.ts';
import { spareForPhotos } from '../../../host/budget.ts';
import type { Job } from '../../../host/job.ts';
import { compositeOf } from './composite.ts';
import { type RenderPlan, renderFrame } from './frame.ts';
import { FrameStore } from './frame-store.ts';
import { writeAnimation, writeLayers, writePages } from './stack.ts';
import type { InputsOf, ResultOf } from '../../../api/operation.ts';

/** A known size saves reading the file's header. */
export type RenderFrame = InputsOf<typeof renderOperation>['frames'][number] & { size?: Size };

export interface RenderContext {
  /** Called once for each frame, in order, perhaps while the frame before it is being written. */
  load?: (file: string) => Promise<Photo>;
  /** The index of the frame whose profile and EXIF the composite takes. */
  lead?: number;
  /** The span of the job's progress. */
  from?: number;
  to?: number;
}

/** A frame on its way through: it gets a size, then a name, and at any point perhaps a fault. */
interface RenderEntry extends RenderFrame {
  name: string | null;
  fault?: CoalignError;
}

/** A promise that may fail while another is being awaited, without that counting as unhandled. */
function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** A file that can't be read fails alone, unless it was the last hope. */
function recordFault(error: unknown, entry: RenderEntry, entries: RenderEntry[], job: Job): undefined {
  if (!isInputError(error)) throw error;
  Object.assign(entry, { fault: error, name: null });
  if (entries.every(({ fault }) => fault)) throw error;
  job.warn(error.message);
}

async function sizeOf({ file, matrix, size }: RenderFrame): Promise<Size> {
  if (!matrix) throw inputError(file, 'it has no transform, as it could not be aligned');
  return size ?? (await probePhoto(file));
}

/** If there is room, three frames overlap: one is being decoded, one resampled, and one is settling on the disk. */
async function renderInTurn(
  queue: (RenderEntry & FramePlacement)[],
  plan: RenderPlan,
  load: (file: string) => Promise<Photo>,
  monitor: Monitor,
) {
  const writes: Promise<void>[] = [];
  let loading: Promise<Photo> | undefined;
  try {
    for (const [order, entry] of queue.entries()) {
      const photo = await (loading ?? load(entry.file)).catch((error: unknown) =>
        recordFault(error, entry, queue, plan.job),
      );
      const overlaps = (photo?.data.byteLength ?? 0) <= spareForPhotos();
      loading = overlaps && order + 1 < queue.length ? inBackground(load(queue[order + 1].file)) : undefined;
      if (!photo) continue;
      const share = during(monitor, order / queue.length, (order + 1) / queue.length);
      await new Promise<void>((onResampled, reject) => {
        const write = renderFrame({ photo, transform: entry, name: entry.name, monitor: share, onResampled }, plan);
        write.catch(reject);
        writes.push(write);
      });
      await writes.at(overlaps ? -2 : -1);
    }
    await writes.at(-1);
  } finally {
    // A failed job is over only when its unfinished files are gone.
    await Promise.allSettled(writes);
  }
}

type Combined = Pick<ResultOf<typeof renderOperation>, 'composite' | 'stack' | 'animation'>;

const combinedCount = ({ composite, stack, animation }: RenderOptions): number =>
  [composite, stack, animation].filter((choice) => choice !== 'none').length;

/** Writes the files that are made of all the frames. */
async function writeCombined(
  store: FrameStore,
  options: RenderOptions,
  job: Job,
  from: number,
  to: number,
): Promise<Combined> {
  const { composite, stack, animation } = options;
  const step = (to - from) / combinedCount(options);
  const next = (stage: string): Monitor => job.stage(stage, from, (from += step));
  const written: Combined = { composite: null };
  if (composite !== 'none') {
    using arena = new Arena();
    written.composite = job.out.uniqueName('composite', OUTPUT_EXTENSIONS[options.format]);
    await writeImage(
      job.out,
      written.composite,
      compositeOf(arena, store, composite, job, next('Merging frames')),
      options,
    );
  }
  if (stack === 'tiff') written.stack = await writePages(store, options, job, next('Writing pages'));
  if (stack === 'psd') written.stack = await writeLayers(store, job, next('Writing layers'));
  if (animation !== 'none')
    written.animation = await writeAnimation(store, animation, options, job, next('Writing the animation'));
  return written;
}

/** Resamples each frame once onto the canvas and writes it, then what is made of them all. Only a JPEG is ever held whole. */
export async function renderFrames(
  reference: Size,
  frames: RenderFrame[],
  options: RenderOptions,
  job: Job,
  { load = decodePhoto, lead = 0, from = 0, to = 1 }: RenderContext = {},
): Promise<ResultOf<typeof renderOperation>> {
  const combines = combinedCount(options) > 0;
  const framesEnd = combines ? from + 0.7 * (to - from) : to;
  const monitor = job.stage('Writing frames', from, framesEnd);
  const entries = frames.map((frame): RenderEntry => ({ ...frame, name: null }));
  for (const entry of entries) {
    monitor(0);
    entry.size = await sizeOf(entry).catch((error: unknown) => recordFault(error, entry, entries, job));
  }
  const placed = entries.filter((entry): entry is RenderEntry & FramePlacement => !entry.fault);
  const crop = job.solve(() => canvasBox(reference, placed, options.canvas, during(monitor, 0, 0)));
  const nameFor = (stem: string): string => job.out.uniqueName(stem, OUTPUT_EXTENSIONS[options.format]);
  if (!(combines && options.compositeOnly)) {
    for (const entry of placed) entry.name = nameFor(entry.output ?? stemOf(entry.file));
  }

  using store = combines ? new FrameStore(job.out.path, frames.at(lead)?.file) : undefined;
  await renderInTurn(placed, { reference, crop, options, store, job }, load, monitor);
  const outcomes = entries.map(({ file, name, fault }) => ({
    file,
    output: name,
    ...(fault && { reason: fault.message }),
  }));
  const combined = store ? await writeCombined(store, options, job, framesEnd, to) : { composite: null };
  return { stopReason: 'completed', frames: outcomes, crop, ...combined };
}

export function runRender(
  { reference, frames, lead }: InputsOf<typeof renderOperation>,
  options: RenderOptions,
  job: Job,
): Promise<ResultOf<typeof renderOperation>> {
  return renderFrames(reference, frames, options, job, { lead });
}
