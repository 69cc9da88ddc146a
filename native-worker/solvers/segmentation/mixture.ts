// Gaussian mixtures as GrabCut uses them: each point belongs wholly to one component. The first clusters come from
// Orchard and Bouman's splitting ("Color Quantization of Images", 1991), which needs no random numbers.
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { Field } from '../crf/index.ts';
import { countLabels } from '../imaging/labels.ts';
import { dot } from '../vectors.ts';

const MAX_SAMPLES = 2000;
/** A component needs this many samples, or it would only memorise them. */
const SAMPLES_PER_COMPONENT = 12;
const POWER_ITERATIONS = 8;

interface Cluster {
  count: number;
  mean: number[];
  covariance: number[][];
}

/** The features of evenly spread points among those that have the label. */
function sample(arena: Arena, features: Field, labels: Uint8Array, label: number): Field {
  using scratch = new Arena();
  const shared = scratch.share(labels);
  const members = countLabels(shared)[label];
  const points = scratch.i32(Math.min(members, MAX_SAMPLES));
  kernels.spreadMembers(shared, label, members, points.length, points);
  return features.selectPoints(arena, points);
}

function clusterStatistics(samples: Field, assignment: Int32Array, clusters: number): Cluster[] {
  using scratch = new Arena();
  const dimensions = samples.labels;
  const size = ((dimensions + 1) * (dimensions + 2)) / 2;
  const moments = scratch.f64(clusters * size);
  kernels.clusterMoments(samples.count, samples.strideBytes, dimensions, samples.data, assignment, moments);
  return Array.from({ length: clusters }, (_, cluster) => {
    const count = moments[cluster * size];
    const moment = (row: number, column: number): number =>
      moments[cluster * size + (row * (row + 1)) / 2 + column] / Math.max(count, 1);
    const mean = Array.from({ length: dimensions }, (_, d) => moment(d + 1, 0));
    const covariance = mean.map((a, i) => mean.map((b, j) => moment(Math.max(i, j) + 1, Math.min(i, j) + 1) - a * b));
    return { count, mean, covariance };
  });
}

/** The direction of greatest variance, and the sum of squares along it. */
function principalAxis({ count, covariance }: Cluster): { axis: number[]; spread: number } {
  let axis = covariance.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  let variance = 0;
  for (let step = 0; step < POWER_ITERATIONS; step++) {
    const stretched = covariance.map((row) => dot(row, axis));
    variance = Math.sqrt(dot(stretched, stretched));
    axis = stretched.map((value) => value / (variance || 1));
  }
  return { axis, spread: variance * count };
}

function binarySplit(samples: Field, assignment: Int32Array, wanted: number): Cluster[] {
  using scratch = new Arena();
  const direction = scratch.f32(samples.labels);
  let clusters = clusterStatistics(samples, assignment, 1);
  while (clusters.length < wanted) {
    const axes = clusters.map(principalAxis);
    const widest = axes.reduce((best, { spread }, i) => (spread > axes[best].spread ? i : best), 0);
    direction.set(axes[widest].axis);
    const threshold = dot(axes[widest].axis, clusters[widest].mean);
    const { count, strideBytes, labels, data } = samples;
    kernels.splitCluster(count, strideBytes, labels, data, direction, threshold, widest, clusters.length, assignment);
    clusters = clusterStatistics(samples, assignment, clusters.length + 1);
  }
  return clusters;
}

/**
 * A component in the kernel's layout. Gram-Schmidt under the covariance gives the rows of its inverse Cholesky factor.
 * Features are scaled so that 1 is their noise, and that much variance is added, so no component can collapse.
 */
function whiten({ count, mean, covariance }: Cluster, total: number): number[] {
  const widened = covariance.map((row, i) => row.map((value, j) => value + Number(i === j)));
  const rows: number[][] = [];
  let constant = -Math.log(count / total);
  for (const [d, column] of widened.entries()) {
    const overlaps = rows.map((row) => dot(row, column));
    const deviation = Math.sqrt(column[d] - dot(overlaps, overlaps));
    const projected = (j: number): number => rows.reduce((sum, row, i) => sum + overlaps[i] * (row[j] ?? 0), 0);
    rows.push(Array.from({ length: d + 1 }, (_, j) => (Number(j === d) - projected(j)) / deviation));
    constant += Math.log(deviation * Math.sqrt(2 * Math.PI));
  }
  return [constant, ...rows.flatMap((row) => [-dot(row, mean), ...row]).map((value) => value * Math.SQRT1_2)];
}

function evaluate(clusters: Cluster[], points: Field, costs: Field, nearest: Int32Array | null): void {
  using scratch = new Arena();
  const total = clusters.reduce((sum, { count }) => sum + count, 0);
  const used = clusters.filter(({ count }) => count > 0);
  const components = scratch.copy(Float32Array.from(used.flatMap((cluster) => whiten(cluster, total))));
  parallel.mixtureCosts(...points.range, points.data, components, used.length, costs.data, nearest);
}

/**
 * Fits a mixture to the features of the points that have `label`, and writes every point's cost under it, in nats.
 * Returns false, and writes nothing, if no point has the label.
 */
export function fitMixture(
  features: Field,
  labels: Uint8Array,
  label: number,
  components: number,
  costs: Field,
): boolean {
  using scratch = new Arena();
  const samples = sample(scratch, features, labels, label);
  if (samples.count === 0) return false;
  const assignment = scratch.i32(samples.count + 3);
  const clusters = binarySplit(samples, assignment, Math.min(components, samples.count / SAMPLES_PER_COMPONENT));
  evaluate(clusters, samples, Field.zeros(scratch, samples.count), assignment);
  evaluate(clusterStatistics(samples, assignment, clusters.length), features, costs, null);
  return true;
}
