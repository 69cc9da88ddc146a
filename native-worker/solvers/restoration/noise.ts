// Measures noise with the filter of Immerkær, "Fast Noise Variance Estimation" (1996), which is blind to slopes and to
// level or upright edges. The median of its response stands in for his mean, so that texture counts for less.
import type { Raster } from '../imaging/raster.ts';
import { quantile } from '../statistics.ts';
import { type OpponentChannel, channelReader } from './channels.ts';

const SECOND_DIFFERENCE = [1, -2, 1];
/** The filter's response to unit noise has a deviation of 6, and the median of its size is this. */
const MEDIAN_RESPONSE = 6 * 0.6745;
const MOST_SAMPLES = 40_000;

/** Demosaicing and compression smear noise over neighbours, and colour noise most, so the taps are spread out. */
const SPACING = { brightness: 1, colour: 3 };

/** The standard deviation of a channel's noise, on a scale of 0 to 255. Painted pixels and clipped areas don't count. */
export function measureNoise(photo: Raster, channel: OpponentChannel, painted?: Uint8Array): number {
  const { width, height } = photo;
  const read = channelReader(photo, channel);
  const gap = channel.name === 'brightness' ? SPACING.brightness : SPACING.colour;
  const stride = Math.ceil(Math.sqrt((width * height) / MOST_SAMPLES));
  const responses: number[] = [];
  for (let top = 0; top + 2 * gap < height; top += stride) {
    for (let left = 0; left + 2 * gap < width; left += stride) {
      let [response, flat] = [0, true];
      for (let tap = 0; tap < 9; tap++) {
        const [column, row] = [tap % 3, Math.floor(tap / 3)];
        const [x, y] = [left + gap * column, top + gap * row];
        const value = painted?.[y * width + x] ? NaN : read(x, y);
        response += SECOND_DIFFERENCE[column] * SECOND_DIFFERENCE[row] * value;
        flat &&= value === read(left, top);
      }
      if (!flat && !Number.isNaN(response)) responses.push(Math.abs(response));
    }
  }
  // A drawing is flat nearly everywhere, and what is left of it is edges.
  const isDrawing = responses.length < (width * height) / stride ** 2 / 5;
  return isDrawing ? 0 : quantile(responses, 0.5) / MEDIAN_RESPONSE;
}
