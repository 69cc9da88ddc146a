// Measures noise with the filter of Immerkær, "Fast Noise Variance Estimation" (1996), which is blind to slopes and to
// level or upright edges. The median of its response stands in for his mean, so that texture counts for less.
import { type Raster, whiteOf } from '../imaging/raster.ts';
import { quantile } from '../statistics.ts';
import { type OpponentChannel, channelAt } from './channels.ts';

const FILTER = [1, -2, 1, -2, 4, -2, 1, -2, 1];
/** The filter's response to unit noise has a deviation of 6, and the median of its size is this. */
const MEDIAN_RESPONSE = 6 * 0.6745;
const MOST_SAMPLES = 40_000;

/** Demosaicing and compression smear noise over neighbours, and colour noise most, so the taps are spread out. */
const SPACING = { brightness: 1, colour: 3 };

/** The standard deviation of a channel's noise, on a scale of 0 to 255. Painted pixels and clipped areas don't count. */
export function measureNoise(photo: Raster, channel: OpponentChannel, painted?: Uint8Array): number {
  const { width, height } = photo;
  const gain = 255 / whiteOf(photo);
  const gap = channel.name === 'brightness' ? SPACING.brightness : SPACING.colour;
  const stride = Math.ceil(Math.sqrt((width * height) / MOST_SAMPLES));
  const offsets = FILTER.map((_, tap) => gap * (Math.floor(tap / 3) * width + (tap % 3)));
  const responses: number[] = [];
  const respond = (corner: number): void => {
    const first = channelAt(photo, channel.axis, gain, corner);
    let response = 0;
    let flat = true;
    for (let tap = 0; tap < FILTER.length; tap++) {
      if (painted?.[corner + offsets[tap]]) return;
      const value = channelAt(photo, channel.axis, gain, corner + offsets[tap]);
      response += FILTER[tap] * value;
      flat &&= value === first;
    }
    if (!flat) responses.push(Math.abs(response));
  };
  for (let top = 0; top + 2 * gap < height; top += stride)
    for (let left = 0; left + 2 * gap < width; left += stride) respond(top * width + left);
  // A drawing is flat nearly everywhere, and what is left of it is edges.
  const isDrawing = responses.length < (width * height) / stride ** 2 / 5;
  return isDrawing ? 0 : quantile(responses, 0.5) / MEDIAN_RESPONSE;
}
