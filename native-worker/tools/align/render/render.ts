import { type CoalignError, inputError, isInputError } from '../../../api/errors.ts';
import { OUTPUT_EXTENSIONS } from '../../../api/formats.ts';
import type { Box, Size } from '../../../api/geometry.ts';
import { stemOf } from '../../../api/pages.ts';
import type { renderOperation, RenderOptions } from '../api/render.ts';
import { decodePhoto, type Photo, probePhoto } from '../../../io/images/decode.ts';
import { writeImage } from '../../../io/images/encode.ts';
import type { Layout } from '../../../io/images/image.ts';
import { Arena } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../../solvers/monitor.ts';
import { canvasBox } from '../../../solvers/resampling/canvas.ts';
import type { FramePlacement } from '../../../solvers/resampling/mapping.ts';
import { each } from '../../../host/each.ts';
import type { Job } from '../../../host/job.ts';
import { compositeOf } from './composite.ts';
import { bytesToRender, type FrameRendering, renderFrame } from './frame.ts';
import { FrameStore } from './frame-store.ts';
import { writeAnimation, writeLayers, writePages } from './stack.ts';
import type { InputsOf, ResultOf } from '../../../api/operation.ts';

export type RenderFrame = InputsOf<typeof renderOperation>['frames'][number];

export interface RenderContext {
  load?: (file: string) => Promise<Photo>;
  /** The composite takes the profile and EXIF of the frame at this index. */
  lead?: number;
  /** The job's progress has come this far. */
  from?: number;
  /** This hears of each frame once it is written. */
  onWritten?: (order: number, output: string | null) => void;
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

/** Writes a set: its frames in any order and several at once, then what is made of them all. */
export class SetWriter implements Disposable {
  private readonly store?: FrameStore;
  private readonly losses: string[][] = [];

  constructor(
    private readonly options: RenderOptions,
    private readonly job: Job,
    leadFile?: string,
  ) {
    if (combinedCount(options) > 0) this.store = new FrameStore(job.out.path, leadFile);
  }

  /** How far the job's progress comes with the frames, if they start at `from`. */
  framesEnd(from: number): number {
    return this.store ? from + 0.7 * (1 - from) : 1;
  }

  /** Call it in the frames' order, which decides who keeps a name that several want. */
  nameFor({ file, output }: Pick<RenderFrame, 'file' | 'output'>): string | null {
    const { compositeOnly, format } = this.options;
    return this.store && compositeOnly
      ? null
      : this.job.out.uniqueName(output ?? stemOf(file), OUTPUT_EXTENSIONS[format]);
  }

  async write(rendering: FrameRendering, reference: Size, crop: Box): Promise<void> {
    const { options, store, job } = this;
    this.losses[rendering.order] = await renderFrame(rendering, { reference, crop, options, store, job });
  }

  async finish(from: number): Promise<Combined> {
    const { options, store, job } = this;
    for (const loss of this.losses.flat()) job.warnOnce(loss);
    return store ? writeCombined(store, options, job, this.framesEnd(from), 1) : { composite: null };
  }

  [Symbol.dispose](): void {
    this.store?.[Symbol.dispose]();
  }
}

/** Resamples each frame once onto the canvas and writes it. Only a JPEG is ever held whole. */
export async function renderFrames(
  reference: Size,
  frames: RenderFrame[],
  options: RenderOptions,
  job: Job,
  { load = decodePhoto, lead = 0, from = 0, onWritten }: RenderContext = {},
): Promise<ResultOf<typeof renderOperation>> {
  const outcomes: ResultOf<typeof renderOperation>['frames'] = frames.map(({ file }) => ({ file, output: null }));
  // A file that can't be read fails alone, unless it was the last hope.
  const faults: CoalignError[] = [];
  const recordFault = (order: number) => (error: unknown) => {
    if (!isInputError(error)) throw error;
    faults[order] = error;
    outcomes[order].reason = error.message;
    if (outcomes.every(({ reason }) => reason)) throw faults[frames.length - 1];
    return undefined;
  };
  using writer = new SetWriter(options, job, frames.at(lead)?.file);
  const monitor = job.stage('Writing frames', from, writer.framesEnd(from));
  const placed: (FramePlacement & { order: number; size: Layout })[] = [];
  for (const [order, { file, matrix, radial }] of frames.entries()) {
    monitor(0);
    const header = matrix
      ? probePhoto(file)
      : Promise.reject(inputError(file, 'it has no transform, as it could not be aligned'));
    const size = await header.catch(recordFault(order));
    if (size && matrix) placed.push({ order, size, matrix, radial });
  }
  const crop = job.solve(() => canvasBox(reference, placed, options.canvas, during(monitor, 0, 0)));
  const names = placed.map(({ order }) => writer.nameFor(frames[order]));

  await each(placed, { bytes: ({ size }) => bytesToRender(size), monitor }, async (transform, place, progress) => {
    const { order } = transform;
    const photo = await load(frames[order].file).catch(recordFault(order));
    if (!photo) return;
    await writer.write({ photo, transform, order, name: names[place], monitor: progress }, reference, crop);
    outcomes[order].output = names[place];
    if (onWritten) onWritten(order, names[place]);
    else job.deliver(order, outcomes[order]);
  });
  faults.forEach(({ message }) => job.warn(message));
  return { stopReason: 'completed', frames: outcomes, crop, ...(await writer.finish(from)) };
}

export function runRender(
  { reference, frames, lead }: InputsOf<typeof renderOperation>,
  options: RenderOptions,
  job: Job,
): Promise<ResultOf<typeof renderOperation>> {
  return renderFrames(reference, frames, options, job, { lead });
}
