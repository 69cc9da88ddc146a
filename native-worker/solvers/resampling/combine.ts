import type { RenderOptions } from '../../tools/align/api/render.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import type { Samples } from '../imaging/raster.ts';

export type CombineMethod = Exclude<RenderOptions['composite'], 'none'>;

/** They are in the order that the kernel numbers them. */
const METHODS: CombineMethod[] = ['mean', 'median', 'sigma-clip'];

const SAMPLES_PER_CHUNK = 1 << 14;

/** Where one frame's pixels lie among the strips, and how they are stored. */
export interface Strip {
  byteOffset: number;
  channels: number;
  sampleBytes: number;
}

/**
 * Merges the same run of pixels from many frames into `target`, channel by channel. Both arrays are in shared memory.
 * Frames may differ in depth and channels, and count only where they aren't transparent.
 *
 * `mean` weighs by opacity. `sigma-clip` is the mean of the values within three standard deviations of the median,
 * the deviation being estimated from the median absolute one. A pixel is as opaque as the most opaque frame there.
 */
export function combine(
  bytes: Uint8Array,
  strips: Strip[],
  method: CombineMethod,
  channels: number,
  target: Samples,
): void {
  using arena = new Arena();
  const sources = arena.struct(
    'PixelStrip',
    strips.map((strip) => ({ ...strip, data: bytes.subarray(strip.byteOffset) })),
  );
  const merged = arena.struct('PixelStrip', { data: target, channels, sampleBytes: target.BYTES_PER_ELEMENT });
  const [grain, scratch] = [Math.ceil(SAMPLES_PER_CHUNK / strips.length), arena.perThread(32 * strips.length)];
  parallel.combineFrames(
    target.length / channels,
    grain,
    sources,
    strips.length,
    METHODS.indexOf(method),
    merged,
    scratch,
  );
}
