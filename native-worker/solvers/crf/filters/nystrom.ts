import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import { Field } from '../field.ts';
import { writeKernelRow } from './exact.ts';
import type { Filter, DiagonalScales } from './filter.ts';

/** Smaller eigenvalues, as a share of the largest, would only amplify rounding. */
const SMALLEST_EIGENVALUE = 1e-5;
const SAMPLES_PER_LANDMARK = 24;
const LLOYD_ROUNDS = 5;

/**
 * Any positive semidefinite kernel from its values at a few landmarks: K ≈ C W⁺ Cᵀ, as in Wang, Shen and van den
 * Hengel (CVPR 2015), equations 6 to 8.
 */
export class NystromFilter implements Filter {
  /** W⁺ is this times its transpose. */
  private readonly whitening: Matrix;

  /** `columns` has a plane for each landmark, its kernel with every point; `among` is their kernel with each other. */
  constructor(
    private readonly columns: Field,
    among: Matrix,
  ) {
    const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(among, {
      assumeSymmetric: true,
    });
    const floor = SMALLEST_EIGENVALUE * Math.max(...values);
    this.whitening = eigenvectorMatrix.mulRowVector(values.map((value) => (value > floor ? value ** -0.5 : 0)));
  }

  add(source: Field, target: Field, { before, after }: DiagonalScales): void {
    using scratch = new Arena();
    const work = source.like(scratch).setProduct(source, before);
    const whitened = work.innerProducts(this.columns).mmul(this.whitening);
    work.fill(0).addCombination(this.columns, this.whitening.mmul(whitened.transpose()));
    target.add(work.setProduct(work, after));
  }
}

/** `count` of `total` indices, spread by the golden ratio so that they form no columns in an image. */
function spread(count: number, total: number): number[] {
  const run = total / count;
  return Array.from({ length: count }, (_, index) => Math.floor(index * run + ((index * 0.618034) % 1) * (run - 1)));
}

/** Moves each centre to the mean of the samples nearest to it. */
function lloydRound(samples: Field, centres: Field): void {
  using scratch = new Arena();
  const closeness = Field.zeros(scratch, centres.count).plane(0);
  const [sums, sizes] = [centres.like(scratch), new Int32Array(centres.count)];
  for (let sample = 0; sample < samples.count; sample++) {
    writeKernelRow(centres, samples, sample, closeness);
    let nearest = 0;
    for (let centre = 1; centre < centres.count; centre++) if (closeness[centre] > closeness[nearest]) nearest = centre;
    // A sample far from every centre pulls none.
    if (closeness[nearest] < 1e-12) continue;
    sizes[nearest]++;
    for (let feature = 0; feature < samples.labels; feature++)
      sums.plane(feature)[nearest] += samples.plane(feature)[sample];
  }
  for (let feature = 0; feature < samples.labels; feature++) {
    const [means, own] = [centres.plane(feature), sums.plane(feature)];
    sizes.forEach((size, centre) => (means[centre] = size > 0 ? own[centre] / size : means[centre]));
  }
}

/** The Gaussian kernel of `features`, with landmarks from k-means. */
export function gaussianNystrom(arena: Arena, features: Field, rank: number, monitor: Monitor): NystromFilter {
  using scratch = new Arena();
  const { count } = features;
  const landmarks = features.selectPoints(scratch, spread(Math.min(rank, count), count));
  const samples = features.selectPoints(scratch, spread(Math.min(SAMPLES_PER_LANDMARK * rank, count), count));
  for (let round = 0; round < LLOYD_ROUNDS; round++) {
    monitor(round / LLOYD_ROUNDS / 2);
    lloydRound(samples, landmarks);
  }
  const columns = Field.zeros(arena, count, landmarks.count);
  const among = Field.zeros(scratch, landmarks.count, landmarks.count);
  const rows = Array.from({ length: landmarks.count }, (_, landmark) => {
    monitor(0.5 + landmark / landmarks.count / 2);
    writeKernelRow(features, landmarks, landmark, columns.plane(landmark));
    writeKernelRow(landmarks, landmarks, landmark, among.plane(landmark));
    return Array.from(among.plane(landmark));
  });
  return new NystromFilter(columns, new Matrix(rows));
}
