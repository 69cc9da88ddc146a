import { setImmediate } from 'node:timers/promises';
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
import { type FrameStore, pixelBytes } from './frame-store.ts';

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
  /** This is its place among the frames, which may be rendered in any order. */
  order: number;
  /** It is null if the frame is wanted only for the files that hold them all. */
  name: string | null;
  monitor: Monitor;
}

/** A frame is in memory twice while it is rendered: as it was decoded, and where kernels can reach it. */
export const bytesToRender = (layout: Layout): number => 2 * layout.width * layout.height * pixelBytes(layout);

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

function* resampledBands(
  buffers: Arena,
  rendering: FrameRendering,
  layout: Layout,
  plan: RenderPlan,
): Generator<Samples> {
  const { reference, crop, options, store, job } = plan;
  using source = new Arena();
  const resample = job.solve(() =>
    resampler(source, rendering.photo, rendering.transform, reference, options.interpolation),
  );
  const spill = store?.add(rendering.order, layout, rendering.photo);
  yield* computeBands(buffers, layout, (band, top, size) => {
    rendering.monitor(top / crop.height);
    job.solve(() => resample({ ...size, x: crop.x, y: crop.y + top }, layout.channels, band));
    spill?.(bytesOf(band));
  });
}

/** Resamples a frame onto the canvas a band at a time, into its file and the store. Returns what it loses. */
export async function renderFrame(rendering: FrameRendering, plan: RenderPlan): Promise<string[]> {
  using buffers = new Arena();
  const layout = layoutOf(rendering.photo, plan);
  const { icc, exif } = rendering.photo;
  const bands = resampledBands(buffers, rendering, layout, plan);
  if (rendering.name) await writeImage(plan.job.out, rendering.name, { ...layout, icc, exif, bands }, plan.options);
  else while (!bands.next().done) await setImmediate();
  const isWritten = rendering.name !== null || plan.options.composite !== 'none';
  return lossesIn(isWritten ? plan.options.format : 'tiff', rendering.photo);
}
