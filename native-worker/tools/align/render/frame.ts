import type { Box, Size, Transform } from '../../../api/geometry.ts';
import type { RenderOptions } from '../api/render.ts';
import type { Photo } from '../../../io/images/decode.ts';
import { lossesIn, writeImage } from '../../../io/images/encode.ts';
import { bytesOf, depthOf, type Layout } from '../../../io/images/image.ts';
import { Arena } from '../../../parallel/index.ts';
import { hasAlpha, type Samples } from '../../../solvers/imaging/raster.ts';
import type { Monitor } from '../../../solvers/monitor.ts';
import { resampler } from '../../../solvers/resampling/resampler.ts';
import type { Job } from '../../../host/job.ts';
import { computeBands } from './bands.ts';
import type { FrameStore } from './frame-store.ts';

/** What is the same for every frame of a set. */
export interface RenderPlan {
  reference: Size;
  crop: Box;
  options: RenderOptions;
  store?: FrameStore;
  job: Job;
}

export interface FrameRendering {
  photo: Photo;
  transform: Transform;
  /** Null if the frame is wanted only for the files that hold them all. */
  name: string | null;
  monitor: Monitor;
  /** Called once the last band is made, when only the encoder and the disk have work left. */
  onResampled: () => void;
}

/** All frames of a set get alpha or none does, because stacking programs want them alike. */
function layoutOf(photo: Photo, { crop, options, store }: RenderPlan): Layout {
  const addsAlpha = !hasAlpha(photo) && options.canvas !== 'common' && (options.format !== 'jpeg' || !!store);
  return {
    width: crop.width,
    height: crop.height,
    channels: photo.channels + Number(addsAlpha),
    depth: depthOf(photo.data),
  };
}

function* resampledBands(buffers: Arena, task: FrameRendering, layout: Layout, plan: RenderPlan): Generator<Samples> {
  const { reference, crop, options, store, job } = plan;
  using source = new Arena();
  const resample = job.solve(() => resampler(source, task.photo, task.transform, reference, options.interpolation));
  const spill = store?.add(layout, task.photo);
  yield* computeBands(buffers, layout, (band, top, size) => {
    task.monitor(top / crop.height);
    job.solve(() => resample({ ...size, x: crop.x, y: crop.y + top }, layout.channels, band));
    spill?.(bytesOf(band));
  });
  task.onResampled();
}

/** Resamples a frame onto the canvas a band at a time, into its file and the store. */
export async function renderFrame(task: FrameRendering, plan: RenderPlan): Promise<void> {
  using buffers = new Arena();
  const layout = layoutOf(task.photo, plan);
  const { icc, exif } = task.photo;
  const bands = resampledBands(buffers, task, layout, plan);
  const isWritten = task.name !== null || plan.options.composite !== 'none';
  for (const loss of lossesIn(isWritten ? plan.options.format : 'tiff', task.photo)) plan.job.warnOnce(loss);
  if (task.name) await writeImage(plan.job.out, task.name, { ...layout, icc, exif, bands }, plan.options);
  else while (!bands.next().done);
}
