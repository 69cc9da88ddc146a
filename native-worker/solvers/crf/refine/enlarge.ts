// Takes labels found at a working size to the photograph's, with a small CRF on each tile that holds a boundary.
import { crfOptions } from '../../../tools/segment/api/crf.ts';
import { type Box, sameSize, sizeWithin } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import { type LabelMap, resizeLabels, shrinkRaster } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { Field } from '../field.ts';
import { GridGaussian } from '../filters/grid-gaussian.ts';
import { buildCrf } from '../model.ts';
import { solveCrf } from '../solve.ts';

/** A boundary can move by about one coarse pixel, so larger enlargements go in stages. */
const MOST_PER_STAGE = 4;
const TILE = 128;
const MARGIN = 12;
/** In coarse pixels: how unsure a boundary's place is, and how far like colours pull. */
const [DOUBT, REACH] = [0.8, 4];
const LEAST_SHARE = 1e-4;
const OPTIONS = crfOptions.parse({
  appearanceWeight: 6,
  colourWidth: 10,
  smoothnessWeight: 2,
  smoothnessWidth: 1,
  iterations: 3,
});

function crop<Data extends Raster['data']>(arena: Arena, raster: Raster<Data>, box: Box): Raster<Data> {
  const { channels } = raster;
  const length = box.width * channels;
  const data = arena.like(raster.data, length * box.height);
  for (let row = 0; row < box.height; row++) {
    const start = ((box.y + row) * raster.width + box.x) * channels;
    data.set(raster.data.subarray(start, start + length), row * length);
  }
  return { width: box.width, height: box.height, channels, data };
}

function labelsIn({ width, data }: LabelMap, box: Box): number[] {
  const present = new Set<number>();
  for (let y = box.y, last = -1; y < box.y + box.height; y++)
    for (let at = y * width + box.x, end = at + box.width; at < end; at++)
      if (data[at] !== last) present.add((last = data[at]));
  return [...present];
}

/** Blocky labels, of which `values` are present, moved onto the edges of an image of their size. */
function snap(image: Raster, blocky: Uint8Array, values: number[], scale: number): Uint8Array {
  using scratch = new Arena();
  const places = new Uint8Array(256);
  values.forEach((value, label) => (places[value] = label));
  const indicators = Field.zeros(scratch, blocky.length, values.length).setIndicators(
    blocky.map((value) => places[value]),
  );
  const [unaries, ones] = [indicators.like(scratch), Field.zeros(scratch, blocky.length).fill(1)];
  new GridGaussian(scratch, image, DOUBT * scale).add(indicators, unaries, { before: ones, after: ones });
  unaries.setLog(-1, unaries, LEAST_SHARE);
  const model = buildCrf(scratch, image, {
    ...OPTIONS,
    reach: (100 * REACH * scale) / Math.max(image.width, image.height),
  });
  return solveCrf(scratch, { model, unaries }, OPTIONS).labels.map((label) => values[label]);
}

function enlargeOnce(image: Raster, coarse: LabelMap, monitor: Monitor): LabelMap {
  const { width, height } = image;
  const scale = Math.max(width / coarse.width, height / coarse.height);
  const blocky = { ...resizeLabels(coarse, image), channels: 1 };
  const data = blocky.data.slice();
  for (let top = 0; top < height; top += TILE) {
    for (let left = 0; left < width; left += TILE) {
      monitor(top / height);
      const [right, bottom] = [Math.min(width, left + TILE), Math.min(height, top + TILE)];
      const [x, y] = [Math.max(0, left - MARGIN), Math.max(0, top - MARGIN)];
      const box = { x, y, width: Math.min(width, right + MARGIN) - x, height: Math.min(height, bottom + MARGIN) - y };
      const values = labelsIn(blocky, box);
      if (values.length === 1) continue;
      using scratch = new Arena();
      const snapped = snap(crop(scratch, image, box), crop(scratch, blocky, box).data, values, scale);
      for (let row = top, from = (top - y) * box.width + left - x; row < bottom; row++, from += box.width)
        data.set(snapped.subarray(from, from + right - left), row * width + left);
    }
  }
  return { width, height, data };
}

/** Labels of the photograph's size, whose boundaries follow its edges. */
export function enlargeLabels(photo: Raster, coarse: LabelMap, monitor: Monitor): LabelMap {
  if (sameSize(photo, coarse)) return coarse;
  using scratch = new Arena();
  const pixels = photo.width * photo.height;
  const growth = pixels / coarse.data.length;
  const stages = Math.ceil(Math.log(growth) / Math.log(MOST_PER_STAGE ** 2));
  let labels = coarse;
  for (let stage = 1; stage <= stages; stage++) {
    const image = shrinkRaster(scratch, photo, sizeWithin(photo, pixels / growth ** (1 - stage / stages)));
    labels = enlargeOnce(image, labels, during(monitor, (stage - 1) / stages, stage / stages));
  }
  return labels;
}
