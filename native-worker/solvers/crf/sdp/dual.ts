// The semidefinite relaxation of Wang, Shen and van den Hengel (CVPR 2015), equations 10 to 14, through its dual.
// The lifted matrix Y is the Gram matrix of a unit vector for each point and an orthogonal anchor for each label.
// Their anchors are unit vectors too. These together weigh as much as the points, which leaves the relaxation as it
// is but keeps every eigenvalue near the size of one point's energy.
import { Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import type { CrfEnergy } from '../energy.ts';
import { Field } from '../field.ts';
import type { Operator } from './lanczos.ts';

/** The multipliers of the constraints: each point has unit length, its shares sum to one, the anchors are orthogonal. */
interface Multipliers {
  lengths: Float64Array;
  shares: Float64Array;
  /** A square matrix, symmetric as long as its gradient is. */
  anchors: Float64Array;
}

export class SdpDual {
  readonly points: number;
  readonly labels: number;
  /** Of Y: the points' rows come first, then the anchors'. */
  readonly order: number;
  /** The trace that the constraints give Y. */
  readonly trace: number;
  /** The right-hand sides of the constraints, in the order of the multipliers. */
  readonly targets: Float64Array;
  /** What the energy has beyond ⟨A, Y⟩. */
  readonly constant: number;
  private readonly anchorLength: number;
  /** Less each point's mean, which the shares' multipliers would otherwise have to find. */
  private readonly unaries: Field;

  constructor(
    arena: Arena,
    private readonly energy: CrfEnergy,
  ) {
    using scratch = new Arena();
    const { count, labels } = energy.unaries;
    [this.points, this.labels, this.order, this.trace] = [count, labels, count + labels, 2 * count];
    this.anchorLength = Math.sqrt(count / labels);
    this.targets = new Float64Array(2 * count + labels ** 2).fill(1);
    this.split(this.targets).anchors.set(Matrix.eye(labels, labels, this.anchorLength).to1DArray());
    this.unaries = energy.unaries.like(arena).addCombination(energy.unaries, Matrix.eye(labels).sub(1 / labels));
    const ones = Field.zeros(scratch, count).fill(1);
    this.constant = energy.unaries.innerProducts(ones).mean() + energy.kernel.degree.dot(ones) / 2;
  }

  /** The multipliers that lower every eigenvalue of C by `shift`. */
  shifted(shift: number): Float64Array {
    const multipliers = this.targets.map((target) => shift * target);
    this.split(multipliers).shares.fill(0);
    return multipliers;
  }

  /** The matrix C = -A - Σ uᵢBᵢ, valid while the arena lasts. */
  operator(arena: Arena, multipliers: Float64Array): Operator {
    const { points, labels, anchorLength } = this;
    const { lengths, shares, anchors } = this.split(multipliers);
    const [diagonal, offsets] = [lengths, shares].map((values) => {
      const field = Field.zeros(arena, points);
      field.data.set(values);
      return field;
    });
    const coupling = this.unaries.clone(arena).addCombination(offsets, Matrix.ones(1, labels));
    coupling.setScaled(-0.5 / anchorLength, coupling);
    const among = Matrix.from1DArray(labels, labels, anchors).div(-anchorLength);

    return (vectors, product) => {
      using scratch = new Arena();
      const [pointRows, anchorRows] = this.rows(scratch, vectors);
      const sums = pointRows.like(scratch);
      this.energy.kernel.add(pointRows, sums);
      const anchorSums = coupling.innerProducts(pointRows).add(among.mmul(anchorRows));
      sums.setMix(0.5, sums, -1, pointRows.setProduct(pointRows, diagonal)).addCombination(coupling, anchorRows);
      for (let vector = 0; vector < vectors.labels; vector++) {
        product.plane(vector).set(sums.plane(vector));
        product.plane(vector).set(anchorSums.getColumn(vector), points);
      }
    };
  }

  /** The points' and the anchors' parts of some vectors. */
  rows(arena: Arena, vectors: Field): [Field, Matrix] {
    const pointRows = Field.zeros(arena, this.points, vectors.labels);
    const anchorRows = new Matrix(this.labels, vectors.labels);
    for (let vector = 0; vector < vectors.labels; vector++) {
      pointRows.plane(vector).set(vectors.plane(vector).subarray(0, this.points));
      anchorRows.setColumn(vector, Array.from(vectors.plane(vector).subarray(this.points)));
    }
    return [pointRows, anchorRows];
  }

  /** How far Y = factor × factorᵀ falls short of each constraint. */
  shortfalls(factor: Field): Float64Array {
    using scratch = new Arena();
    const [pointRows, anchorRows] = this.rows(scratch, factor);
    const sumOver = (rows: Field, weights: Matrix): Float32Array =>
      Field.zeros(scratch, this.points).addCombination(rows, weights).plane(0);
    const reached = new Float64Array(this.targets.length);
    const { lengths, shares, anchors } = this.split(reached);
    shares.set(sumOver(pointRows, Matrix.columnVector(anchorRows.sum('column')).div(this.anchorLength)));
    lengths.set(sumOver(pointRows.setProduct(pointRows, pointRows), Matrix.ones(factor.labels, 1)));
    anchors.set(anchorRows.mmul(anchorRows.transpose()).div(this.anchorLength).to1DArray());
    return this.targets.map((target, constraint) => target - reached[constraint]);
  }

  private split(values: Float64Array): Multipliers {
    const { points } = this;
    return {
      lengths: values.subarray(0, points),
      shares: values.subarray(points, 2 * points),
      anchors: values.subarray(2 * points),
    };
  }
}
