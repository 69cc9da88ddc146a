// LR-SDCut: Wang, Shen and van den Hengel, CVPR 2015, Algorithm 1. For Potts energies.
import { Matrix } from 'ml-matrix';
import { Arena } from '../../../parallel/index.ts';
import { Random } from '../../random.ts';
import { Field } from '../field.ts';
import { type Evaluation, minimiseByLbfgs } from '../minimise.ts';
import type { SolverContext, SolverTrace } from '../solver.ts';
import { SdpDual } from './dual.ts';
import { lanczosRound, type Spectrum } from './lanczos.ts';

/** The paper's γ over the number of points, chosen by experiment. More is nearer to the true relaxation, and slower to solve. */
const SHARPNESS = 40;
/** Y may have this rank beyond the number of labels. It too was chosen by experiment. */
const SPARE_RANK = 3;
const TOLERANCE = 1e-6;
const RANDOM_ROUNDINGS = 3;
/** Eigenpairs are good enough for a step at the first of these residuals, and for the bound at the second. */
const [STEP_RESIDUAL, BOUND_RESIDUAL] = [0.02, 1e-3];
const [STEP_ROUNDS, BOUND_ROUNDS] = [4, 30];

/** The dual's objective (equation 13, negated to be minimised), from eigenvectors that follow the multipliers. */
export class RegularisedDual {
  /** Y = factor × factorᵀ at the last evaluation. */
  readonly factor: Field;
  private readonly vectors: Field;
  private readonly gamma: number;

  constructor(
    arena: Arena,
    private readonly dual: SdpDual,
    random: Random,
    private readonly checkpoint: () => void,
  ) {
    this.gamma = SHARPNESS * dual.points;
    this.vectors = Field.zeros(arena, dual.order, Math.min(dual.order, dual.labels + SPARE_RANK));
    this.vectors.data.set(this.vectors.data.map(() => random.normal()));
    this.factor = this.vectors.like(arena);
  }

  /** Section 4.1.2: a shift of the spectrum after which C has as many positive eigenvalues as there are labels. */
  lowRankStart(): Float64Array {
    const { values } = this.spectrum(this.dual.shifted(0), STEP_RESIDUAL, BOUND_ROUNDS);
    return this.dual.shifted(values[this.dual.labels]);
  }

  evaluate(multipliers: Float64Array): Evaluation {
    const { dual, gamma, factor } = this;
    const positive = this.spectrum(multipliers, STEP_RESIDUAL, STEP_ROUNDS).values.map((value) => Math.max(0, value));
    factor.fill(0).addCombination(this.vectors, Matrix.diag(positive.map((value) => Math.sqrt(gamma * value))));
    const penalty = (gamma / 2) * Math.hypot(...positive) ** 2 + dual.trace ** 2 / (2 * gamma);
    return { value: penalty - this.linearPart(multipliers), gradient: () => dual.shortfalls(factor) };
  }

  /**
   * Y's trace is fixed, so C's largest eigenvalue bounds the energy. That is never looser than the paper's bound, the
   * dual objective, which also needs every positive eigenvalue to have been found.
   */
  lowerBound(multipliers: Float64Array): number {
    const { values, residuals } = this.spectrum(multipliers, BOUND_RESIDUAL, BOUND_ROUNDS);
    return this.linearPart(multipliers) - this.dual.trace * (values[0] + residuals[0]);
  }

  private linearPart(multipliers: Float64Array): number {
    return multipliers.reduce((sum, value, index) => sum - value * this.dual.targets[index], this.dual.constant);
  }

  private spectrum(multipliers: Float64Array, residual: number, rounds: number): Spectrum {
    using scratch = new Arena();
    const operator = this.dual.operator(scratch, multipliers);
    const checked: typeof operator = (vectors, product) => {
      this.checkpoint();
      operator(vectors, product);
    };
    for (let round = 1; ; round++) {
      const spectrum = lanczosRound(checked, this.vectors);
      const matters = (pair: number): boolean => pair === 0 || spectrum.values[pair] > 0;
      if (round === rounds || spectrum.residuals.every((own, pair) => own < residual || !matters(pair)))
        return spectrum;
    }
  }
}

/**
 * Section 4.1.3: projects the vectors at random. The paper then gives each point its largest coordinate, which loses
 * the labels' identities; here it takes the label whose anchor, projected likewise, points most nearly its way.
 * The first rounding projects nothing.
 */
function* roundings(dual: SdpDual, factor: Field, random: Random): Generator<Field> {
  using scratch = new Arena();
  const [pointRows, anchorRows] = dual.rows(scratch, factor);
  const scores = Field.zeros(scratch, dual.points, dual.labels);
  for (let rounding = 0; rounding <= RANDOM_ROUNDINGS; rounding++) {
    const projection =
      rounding === 0
        ? Matrix.eye(factor.labels)
        : Matrix.rand(factor.labels, dual.labels, { random: () => random.normal() });
    const anchors = anchorRows.mmul(projection);
    anchors.divColumnVector(anchors.to2DArray().map((row) => Math.hypot(...row) || 1));
    yield scores.fill(0).addCombination(pointRows, projection.mmul(anchors.transpose()));
  }
}

/** Traces the energy of the best rounding so far. It needs only a symmetric kernel, whose entries may be negative. */
export function lrSdcut(context: Omit<SolverContext, 'model' | 'options'>): SolverTrace {
  const { scratch, energy, marginals, iterations, monitor } = context;
  const random = new Random(context.seed);
  const dual = new SdpDual(scratch, energy);
  const energies: number[] = [];
  const objective = new RegularisedDual(scratch, dual, random, () => monitor(energies.length / (iterations + 2)));
  let multipliers = objective.lowRankStart();
  let best = energy.ofRounded(marginals);
  const stopReason = minimiseByLbfgs({
    evaluate: (point) => objective.evaluate(point),
    start: multipliers,
    iterations,
    tolerance: TOLERANCE,
    firstStep: Math.sqrt(dual.points),
    accepted(point) {
      multipliers = point;
      for (const scores of roundings(dual, objective.factor, random)) {
        const rounded = energy.ofRounded(scores);
        if (rounded < best) marginals.setProjection(1, scores);
        best = Math.min(best, rounded);
      }
      energies.push(best);
    },
  });
  return { energies, stopReason, lowerBound: objective.lowerBound(multipliers) };
}
