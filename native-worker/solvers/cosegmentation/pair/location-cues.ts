// What a superpixel's place in its own picture says about whether it is the subject.
import { BACKGROUND } from '../../../tools/segment/api/segment.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { Field } from '../../crf/index.ts';
import { GRID_STEPS } from '../../graphcut/max-flow.ts';
import { boxAround, middleOf, wholeOf } from '../../motion/models.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { quantile } from '../../statistics.ts';
import { centroidOf, type RegionLayer, meansOver } from './layer.ts';
import { BEYOND_BOX, type WorkingPicture, SUBJECT } from './picture.ts';
import type { Partition } from './slic.ts';

/** Each cue has a value for each superpixel. */
export interface LocationCues {
  /** The distance from the centre, in widths and heights of the picture or of the box. */
  offCentre: Float32Array;
  /** The border prior is near 1 where the picture's border can be reached with hardly any change of colour, and near 0 elsewhere. */
  border: Float32Array;
  /** Geodesic saliency says, from 0 to 1, how much edge lies between it and the border, or whatever is marked as background. */
  depth: Float32Array;
  /** The mean of `markCost`. */
  markCosts: Float32Array;
}

/**
 * These are in nats. A stroke outweighs all else, though it covers little of a superpixel. A box must not, or it would cost the
 * subject every superpixel that its outline crosses; the final mask is trimmed to it.
 */
const [STROKE_COST, BOX_COST] = [60, 6];
/** The η of equation A33. */
const BORDER_WIDTH = 20;
const UNREACHED = 1e9;

/** What a mark makes it cost a pixel to be the subject. */
export function markCost(mark: number): number {
  if (mark === BEYOND_BOX) return BOX_COST;
  return mark === SUBJECT ? -STROKE_COST : mark === BACKGROUND ? STROKE_COST : 0;
}

/** Equations A31 to A33 give each pixel a prior from its geodesic distance to the border. */
export function borderPrior({ width, height, data }: Rgb8): Float32Array {
  using scratch = new Arena();
  const count = width * height;
  const [colours, steps, distances] = [3, GRID_STEPS.length, 1].map((planes) => Field.zeros(scratch, count, planes));
  for (let c = 0; c < 3; c++) {
    const plane = colours.plane(c);
    for (let pixel = 0; pixel < count; pixel++) plane[pixel] = data[3 * pixel + c];
  }
  parallel.addStepLengths(GRID_STEPS.length, 1, width, height, colours.strideBytes, 3, colours.data, 1, steps.data);
  const meanStep = steps.dot(steps.like(scratch).fill(1)) / (GRID_STEPS.length * count) || 1;
  for (let y = 1; y < height - 1; y++) distances.data.fill(UNREACHED, y * width + 1, (y + 1) * width - 1);
  parallel.spreadDistances(1, 1, width, height, distances.strideBytes, steps.data, 2, distances.data);
  const priors = distances.plane(0).slice();
  for (let pixel = 0; pixel < count; pixel++)
    priors[pixel] = Math.exp(-((priors[pixel] / meanStep) ** 2) / BORDER_WIDTH);
  return priors;
}

/** Geodesic saliency (Wei et al., ECCV 2012): steps between like colours are free, so texture adds up to nothing. */
function geodesicSaliency(
  { count, borders: { ends } }: RegionLayer,
  colours: Float32Array,
  isOutside: (region: number) => boolean,
): Float32Array {
  const steps = Array.from({ length: ends.length / 2 }, (_, border) =>
    Math.hypot(...[0, 1, 2].map((c) => colours[3 * ends[2 * border] + c] - colours[3 * ends[2 * border + 1] + c])),
  );
  const free = quantile(steps, 0.5) / 2;
  const distances = new Float64Array(count).map((_, region) => (isOutside(region) ? 0 : UNREACHED));
  for (let changed = true; changed;) {
    changed = false;
    for (let end = 0; end < ends.length; end++) {
      const offered = distances[ends[end ^ 1]] + Math.max(steps[end >> 1] - free, 0);
      if (offered >= distances[ends[end]]) continue;
      distances[ends[end]] = offered;
      changed = true;
    }
  }
  const deep = quantile([...distances], 0.9) || 1;
  return Float32Array.from(distances, (distance) => Math.min(distance / deep, 1));
}

/** `colours` are the superpixels' means. */
export function locationCuesOf(
  picture: WorkingPicture,
  superpixels: Partition,
  layer: RegionLayer,
  colours: Float32Array,
): LocationCues {
  const { width, height, marks } = picture;
  const [costs, isBeyond] = [new Float32Array(marks.length), new Uint8Array(marks.length)];
  for (let pixel = 0; pixel < marks.length; pixel++) {
    costs[pixel] = markCost(marks[pixel]);
    isBeyond[pixel] = Number(marks[pixel] === BEYOND_BOX);
  }
  const markCosts = meansOver(costs, superpixels, layer);
  const outside = markCosts.map((cost) => Number(cost > BOX_COST / 2));
  const beyondBox = meansOver(isBeyond, superpixels, layer);
  const open = [...beyondBox.keys()].filter((region) => beyondBox[region] < 0.5);
  const frame =
    open.length < layer.count && open.length > 0
      ? boxAround(open.map((region) => centroidOf(layer, region)))
      : wholeOf(picture);
  const [centreX, centreY] = middleOf(frame);
  // A subject fills a box more than it does a photograph.
  const [across, down] = [Math.min(1.5 * frame.width, width), Math.min(1.5 * frame.height, height)];
  const offCentre = layer.areas.map((_, region) => {
    const [x, y] = centroidOf(layer, region);
    return Math.hypot((x - centreX) / across, (y - centreY) / down);
  });
  const { owners } = superpixels;
  for (let x = 0; x < width; x++) outside[owners[x]] = outside[owners[(height - 1) * width + x]] = 1;
  for (let y = 0; y < height; y++) outside[owners[y * width]] = outside[owners[(y + 1) * width - 1]] = 1;
  const border = meansOver(borderPrior(picture), superpixels, layer);
  return { offCentre, border, depth: geodesicSaliency(layer, colours, (region) => outside[region] > 0), markCosts };
}
