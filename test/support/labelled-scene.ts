import { Random } from '../../native-worker/solvers/random.ts';
import { paint } from './rasters.ts';

const COLOURS = { 0: [0.3, 0.5, 0.3], 3: [0.7, 0.35, 0.25], 7: [0.3, 0.4, 0.7] };

/**
 * A flower (label 3) and a band (label 7) on a shaded ground (label 0), with their true labels and rough ones: smooth,
 * a little too large, and with an unlabelled gap. It is the same scene at every size.
 */
export function labelledScene(width, height, { seed = 1, noise = 0.03, contrast = 1 } = {}) {
  const random = new Random(seed);
  const [centreX, centreY, turn] = [random.uniform(0.4, 0.6), random.uniform(0.36, 0.44), random.uniform(0, 6)];
  const [truth, rough] = [new Uint8Array(width * height), new Uint8Array(width * height)];
  for (let pixel = 0; pixel < truth.length; pixel++) {
    const [x, y] = [((pixel % width) + 0.5) / width, (Math.floor(pixel / width) + 0.5) / height];
    const radius = Math.hypot(x - centreX, y - centreY);
    const petals = 0.22 + 0.04 * Math.sin(5 * Math.atan2(y - centreY, x - centreX) + turn);
    truth[pixel] = radius < petals ? 3 : y > 0.82 + 0.03 * Math.sin(14 * x + turn) ? 7 : 0;
    rough[pixel] = radius < 0.24 ? 3 : radius < 0.28 ? 255 : y > 0.81 ? 7 : 0;
  }
  const image = paint({ width, height }, (x, y, channel) => {
    const own = 0.45 + contrast * (COLOURS[truth[y * width + x]][channel] - 0.45);
    return (
      own + 0.08 * Math.sin((9 * x) / width + channel) * Math.cos((7 * y) / height) + noise * random.uniform(-1.7, 1.7)
    );
  });
  return { image, truth: { width, height, data: truth }, rough: { width, height, data: rough } };
}

/** The share of the labelled pixels of `truth` that `labels` agrees with. */
export function accuracyOf(labels, truth) {
  let [right, labelled] = [0, 0];
  for (let pixel = 0; pixel < truth.length; pixel++) {
    if (truth[pixel] !== 255) labelled++;
    if (truth[pixel] !== 255 && labels[pixel] === truth[pixel]) right++;
  }
  return right / labelled;
}
