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

/** Every image is added first, and only then are the value and the gradients known. */
export interface Loss {
  add(prediction: Prediction): void;
  value(): number;
  /** Writes the derivative by the image's marginals into a zeroed field. */
  writeGradient(prediction: Prediction, gradient: Field): void;
}

const planesOf = (field: Field): Float32Array[] =>
  Array.from({ length: field.labels }, (_, label) => field.plane(label));

/** A weighted mean of a function of the true label's probability. */
function pointLoss(counts: Float64Array, cost: (share: number) => number, slope: (share: number) => number): Loss {
  const raw = counts.map((count) => count && count ** CLASS_WEIGHT_POWER);
  const total = raw.reduce((sum, weight, value) => sum + weight * counts[value], 0);
  const weights = raw.map((weight) => weight / total);
  let sum = 0;
  return {
    add({ marginals, values, truth }) {
      const planes = planesOf(marginals);
      truth.forEach((label, pixel) => {
        if (label < planes.length) sum += weights[values[label]] * cost(planes[label][pixel]);
      });
    },
    value: () => sum,
    writeGradient({ marginals, values, truth }, gradient) {
      const [planes, slopes] = [planesOf(marginals), planesOf(gradient)];
      truth.forEach((label, pixel) => {
        if (label < planes.length) slopes[label][pixel] = weights[values[label]] * slope(planes[label][pixel]);
      });
    },
  };
}

/** One less the mean, over labels, of the relaxed intersection over union. */
function overlapLoss(counts: Float64Array): Loss {
  const [intersections, unions] = [counts.map(() => 0), counts.slice()];
  const labels = counts.filter((count) => count > 0).length;
  const forEachLabel = ({ values }: Prediction, visit: (label: number, value: number) => void): void =>
    values.forEach((value, label) => counts[value] > 0 && visit(label, value));
  return {
    add(prediction) {
      const { marginals, truth } = prediction;
      forEachLabel(prediction, (label, value) => {
        const plane = marginals.plane(label);
        for (let pixel = 0; pixel < truth.length; pixel++)
          if (truth[pixel] < marginals.labels) (truth[pixel] === label ? intersections : unions)[value] += plane[pixel];
      });
    },
    value: () => 1 - intersections.reduce((sum, shared, value) => sum + shared / (unions[value] || 1), 0) / labels,
    writeGradient(prediction, gradient) {
      const { truth } = prediction;
      forEachLabel(prediction, (label, value) => {
        const plane = gradient.plane(label);
        const [inside, outside] = [-1 / unions[value] / labels, intersections[value] / unions[value] ** 2 / labels];
        for (let pixel = 0; pixel < truth.length; pixel++)
          if (truth[pixel] < gradient.labels) plane[pixel] = truth[pixel] === label ? inside : outside;
      });
    },
  };
}

/** `counts` are the training set's pixels of each label value. */
export function newLoss(name: LossName, counts: Float64Array): Loss {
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
