import { commonLayout } from '../../../io/images/convert.ts';
import type { ImageStream } from '../../../io/images/image.ts';
import type { Arena } from '../../../parallel/index.ts';
import { colourChannels } from '../../../solvers/imaging/raster.ts';
import type { Monitor } from '../../../solvers/monitor.ts';
import { combine, type CombineMethod, type Strip } from '../../../solvers/resampling/combine.ts';
import type { Job } from '../../../host/job.ts';
import { computeBands } from './bands.ts';
import { type FrameStore, pixelBytes } from './frame-store.ts';

/** How much of all the frames together is in memory at a time. */
const STRIP_BYTES = 16 << 20;

/** Reads the same run of pixels from every frame into `bytes`. */
function readStrips(store: FrameStore, firstPixel: number, pixels: number, bytes: Uint8Array): Strip[] {
  let end = 0;
  return store.frames.map((frame) => {
    const byteOffset = end;
    end += pixels * pixelBytes(frame);
    store.read(frame, firstPixel, bytes.subarray(byteOffset, end));
    return { byteOffset, channels: frame.channels, sampleBytes: frame.depth / 8 };
  });
}

/** The frames merged into one picture, a strip at a time. */
export function compositeOf(
  arena: Arena,
  store: FrameStore,
  method: CombineMethod,
  job: Job,
  monitor: Monitor,
): ImageStream {
  const { frames, lead } = store;
  const layout = commonLayout(frames);
  const { width, height, channels } = layout;
  const stackBytes = frames.reduce((sum, frame) => sum + pixelBytes(frame), 0);
  const stripPixels = Math.ceil(STRIP_BYTES / stackBytes);
  const bytes = arena.u8(stripPixels * stackBytes);
  const bands = computeBands(arena, layout, (band, top) => {
    for (let done = 0; done * channels < band.length; done += stripPixels) {
      const first = top * width + done;
      monitor(first / (width * height));
      const target = band.subarray(done * channels, (done + stripPixels) * channels);
      const strips = readStrips(store, first, target.length / channels, bytes);
      job.solve(() => combine(bytes, strips, method, channels, target));
    }
  });
  const icc = colourChannels(lead) === colourChannels(layout) ? lead.icc : undefined;
  return { ...layout, bands, exif: lead.exif, icc };
}
