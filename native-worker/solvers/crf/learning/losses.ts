// The four losses of Krähenbühl and Koltun, ICML 2013, section 4.3, each a mean over the whole training set.
import type { LossName } from '../../../tools/segment/api/learn.ts';
import type { Field } from '../field.ts';

/** The paper's ε, and the power of its pixel count that weighs each class. */
const [ROBUST_FLOOR, CLASS_WEIGHT_POWER] = [0.1, -0.25];
/** This only keeps the plain likelihood finite. */
const LIKELIHOOD_FLOOR = 1e-10;

/** An image's marginals beside its finished labels. */
export interface Prediction {
  marginals: Field;
  /** The label value of each plane. */
  values: number[];
  /** For each pixel, the plane of its finished label; beyond the last plane where the pixel does not count. */
  truth: Uint8Array;
}

/** A loss is a function of sums over all the images, so each image's can be found on its own. */
export interface MarginalLoss {
  sumsOf(prediction: Prediction): Float64Array;
  value(totals: Float64Array): number;
  /** Writes the derivative by one image's marginals into a zeroed field. */
  writeGradient(prediction: Prediction, totals: Float64Array, gradient: Field): void;
}

const planesOf = (field: Field): Float32Array[] =>
  Array.from({ length: field.labels }, (_, label) => field.plane(label));

/** A weighted mean of a function of the true label's probability. */
function pointLoss(
  counts: Float64Array,
  cost: (share: number) => number,
  slope: (share: number) => number,
): MarginalLoss {
  const raw = counts.map((count) => count && count ** CLASS_WEIGHT_POWER);
  const total = raw.reduce((sum, weight, value) => sum + weight * counts[value], 0);
  const weights = raw.map((weight) => weight / total);
  return {
    sumsOf({ marginals, values, truth }) {
      const planes = planesOf(marginals);
      let sum = 0;
      for (let pixel = 0; pixel < truth.length; pixel++) {
        const label = truth[pixel];
        if (label < planes.length) sum += weights[values[label]] * cost(planes[label][pixel]);
      }
      return Float64Array.of(sum);
    },
    value: ([sum]) => sum,
    writeGradient({ marginals, values, truth }, _, gradient) {
      const [planes, slopes] = [planesOf(marginals), planesOf(gradient)];
      for (let pixel = 0; pixel < truth.length; pixel++) {
        const label = truth[pixel];
        if (label < planes.length) slopes[label][pixel] = weights[values[label]] * slope(planes[label][pixel]);
      }
    },
  };
}

/** One less the mean, over labels, of the relaxed intersection over union. */
function overlapLoss(counts: Float64Array): MarginalLoss {
  const present = [...counts.keys()].filter((value) => counts[value] > 0);
  // For each label value, the sums are its probability on its own pixels, and then on the others.
  const unionOf = (totals: Float64Array, value: number): number => counts[value] + totals[2 * value + 1];
  return {
    sumsOf({ marginals, values, truth }) {
      const sums = new Float64Array(2 * counts.length);
      planesOf(marginals).forEach((plane, label) => {
        let [inside, outside] = [0, 0];
        for (let pixel = 0; pixel < truth.length; pixel++) {
          if (truth[pixel] === label) inside += plane[pixel];
          else if (truth[pixel] < values.length) outside += plane[pixel];
        }
        sums.set([inside, outside], 2 * values[label]);
      });
      return sums;
    },
    value: (totals) =>
      1 - present.reduce((sum, value) => sum + totals[2 * value] / unionOf(totals, value), 0) / present.length,
    writeGradient({ values, truth }, totals, gradient) {
      planesOf(gradient).forEach((plane, label) => {
        if (counts[values[label]] === 0) return;
        const [intersection, union] = [totals[2 * values[label]], unionOf(totals, values[label])];
        const [inside, outside] = [-1 / union / present.length, intersection / union ** 2 / present.length];
        for (let pixel = 0; pixel < truth.length; pixel++)
          if (truth[pixel] < values.length) plane[pixel] = truth[pixel] === label ? inside : outside;
      });
    },
  };
}

/** `counts` are the training set's pixels of each label value. */
export function newLoss(name: LossName, counts: Float64Array): MarginalLoss {
  if (name === 'iou') return overlapLoss(counts);
  if (name === 'hamming')
    return pointLoss(
      counts,
      (share) => 1 - share,
      () => -1,
    );
  const floor = name === 'robust-likelihood' ? ROBUST_FLOOR : LIKELIHOOD_FLOOR;
  return pointLoss(
    counts,
    (share) => -Math.log(share + floor),
    (share) => -1 / (share + floor),
  );
}
