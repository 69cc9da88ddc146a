import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutOut, flatten, limitDepth, WHITE } from '../../../../native-worker/io/images/convert.ts';
import { streamOf } from '../../../../native-worker/io/images/image.ts';
import { Arena, kernels } from '../../../../native-worker/parallel/index.ts';
import { LAYOUTS, noise } from '../../../support/rasters.ts';

test("the checksum is zlib's, wherever the bytes are divided", () => {
  const bytes = fc.oneof(fc.uint8Array({ maxLength: 70, size: 'max' }), fc.constant(new Uint8Array(20_001).fill(255)));
  const property = fc.property(bytes, fc.nat(), (values, cut) => {
    using arena = new Arena();
    const parts = [values.subarray(0, cut % (values.length + 1)), values.subarray(cut % (values.length + 1))];
    const checksum = parts.reduce((sum, part) => kernels.adler32(arena.copy(part), part.length, sum), 1);
    expect(checksum >>> 0).toBe(deflateSync(values).subarray(-4).readUInt32BE());
  });
  fc.assert(property, { seed: 1 });
});

async function samplesOf({ bands }) {
  const samples = [];
  for await (const band of bands) samples.push(...band);
  return samples;
}

test.each(LAYOUTS)('$channels channels of $depth bits are narrowed, flattened and cut out', async (layout) => {
  const raster = noise({ width: 7, height: 3, ...layout });
  const { channels, depth } = layout;
  const [white, colours] = [WHITE[depth], channels < 3 ? 1 : 3];
  const stored = depth === 32 ? Math.fround : Math.floor;
  const pixels = Array.from({ length: 21 }, (_, at) => [...raster.data.subarray(at * channels, (at + 1) * channels)]);
  const alphaOf = (pixel) => pixel[colours] ?? white;

  const narrowed = pixels.flat().map((level) => Math.round((level * 255) / white));
  expect(await samplesOf(limitDepth(streamOf(raster), 8))).toEqual(narrowed);

  const overWhite = (level, opacity) => stored(level * opacity + white * (1 - opacity) + (depth === 32 ? 0 : 0.5));
  const flat = pixels.flatMap((pixel) =>
    pixel.slice(0, colours).map((level) => overWhite(level, alphaOf(pixel) / white)),
  );
  expect(await samplesOf(flatten(streamOf(raster), [255, 255, 255]))).toEqual(flat);

  const mask = Uint8Array.from(pixels, (_, at) => [0, 100, 255][at % 3]);
  const cut = pixels.flatMap((pixel, at) =>
    [...pixel.slice(0, colours), stored((alphaOf(pixel) * mask[at]) / 255)].map((level) => (mask[at] ? level : 0)),
  );
  expect(await samplesOf(cutOut(streamOf(raster), mask))).toEqual(cut);
});
