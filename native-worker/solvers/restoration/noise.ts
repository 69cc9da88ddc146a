// Measures noise with the filter of Immerkær, "Fast Noise Variance Estimation" (1996), which is blind to slopes and to
// level or upright edges. The median of its response stands in for his mean, so that texture counts for less.
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { type Raster, whiteOf } from '../imaging/raster.ts';
import type { OpponentChannel } from './channels.ts';

/** The filter's response to unit noise has a deviation of 6, and the median of its size is this. */
const MEDIAN_RESPONSE = 6 * 0.6745;
const MOST_SAMPLES = 40_000;

/** Demosaicing and compression smear noise over neighbours, and colour noise most, so the taps are spread out. */
const SPACING = { brightness: 1, colour: 3 };

/** The standard deviation of each channel's noise, on a scale of 0 to 255. Painted pixels and clipped areas don't count. */
export function measureNoise(photo: Raster, channels: OpponentChannel[], painted?: Uint8Array): number[] {
  using arena = new Arena();
  const { width, height } = photo;
  const stride = Math.ceil(Math.sqrt((width * height) / MOST_SAMPLES));
  const source = {
    ...{ samples: arena.share(photo.data), sampleBytes: photo.data.BYTES_PER_ELEMENT, channels: photo.channels },
    ...{ width, stride, gain: 255 / whiteOf(photo), painted: painted ? arena.share(painted) : null },
  };
  return channels.map(({ name, axis }) => {
    const gap = name === 'brightness' ? SPACING.brightness : SPACING.colour;
    const [columns, rows] = [width, height].map((length) => Math.max(Math.ceil((length - 2 * gap) / stride), 0));
    const mix = { axis: arena.copy(Float64Array.from(axis)), colours: axis.length };
    const responses = arena.f64(rows * columns);
    parallel.noiseResponses(rows, 8, arena.struct('NoiseProbe', { ...source, ...mix, gap, columns }), responses);
    const count = kernels.countFinite(responses, responses.length);
    // A drawing is flat nearly everywhere, and what is left of it is edges.
    if (count < (width * height) / stride ** 2 / 5) return 0;
    return kernels.selectRankOfDoubles(responses, responses.length, (count - 1) >> 1) / MEDIAN_RESPONSE;
  });
}
