import type { StepRuleName } from '../../../tools/segment/api/crf.ts';
import type { Arena } from '../../../parallel/index.ts';
import type { QuadraticObjective } from '../energy.ts';
import type { Field } from '../field.ts';

/** A convex term that is constant on labellings. */
export interface Regulariser {
  /** Its modulus of strong convexity. */
  weight: number;
  value(marginals: Field): number;
}

export const entropic = (weight: number): Regulariser => ({ weight, value: (x) => weight * x.negativeEntropy() });

/** Less its value on labellings, so that its energies compare with the others'. */
export const euclidean = (weight: number): Regulariser => ({
  weight,
  value: (x) => (weight / 2) * (x.dot(x) - x.count),
});

/** The objective from the marginals to a target. Its gradient is linear, so one filtering gives it all the way. */
export class SearchLine {
  /** A step of t changes the quadratic by slope × t + curvature × t². */
  slope = 0;
  curvature = 0;
  readonly direction: Field;
  private readonly gradientChange: Field;
  private readonly probe: Field;

  constructor(
    arena: Arena,
    private readonly marginals: Field,
    private readonly gradient: Field,
    private readonly objective: QuadraticObjective,
    readonly regulariser?: Regulariser,
  ) {
    this.direction = marginals.like(arena);
    this.gradientChange = marginals.like(arena);
    this.probe = marginals.like(arena);
  }

  aimAt(target: Field): void {
    const { direction, gradient, gradientChange } = this;
    this.objective.evaluate(target, gradientChange);
    gradientChange.add(gradient, -1);
    direction.setMix(1, target, -1, this.marginals);
    this.slope = direction.dot(gradient);
    this.curvature = direction.dot(gradientChange) / 2;
  }

  regulariserAt(step: number): number {
    return this.regulariser?.value(this.probe.setMix(1, this.marginals, step, this.direction)) ?? 0;
  }

  quadraticChange(step: number): number {
    return step * (this.slope + step * this.curvature);
  }

  /** Moves the marginals and their gradient, and returns the quadratic's change. */
  advance(step: number): number {
    this.marginals.add(this.direction, step);
    this.gradient.add(this.gradientChange, step);
    return this.quadraticChange(step);
  }
}

export type StepRule = (line: SearchLine, iteration: number) => number;

/** Where slope × t + curvature × t² is least between 0 and 1. */
export function bestQuadraticStep(slope: number, curvature: number): number {
  if (curvature > 0) return Math.min(1, Math.max(0, -slope / (2 * curvature)));
  return slope + curvature < 0 ? 1 : 0;
}

const GOLDEN_SECTIONS = 12;

const lineSearch: StepRule = (line) => {
  if (!line.regulariser) return bestQuadraticStep(line.slope, line.curvature);
  const at = (step: number) => ({ step, value: line.quadraticChange(step) + line.regulariserAt(step) });
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [near, far, inner] = [0, 1, at(1 - ratio)];
  for (let section = 0; section < GOLDEN_SECTIONS; section++) {
    const mirrored = at(near + far - inner.step);
    const [kept, dropped] = mirrored.value < inner.value ? [mirrored, inner] : [inner, mirrored];
    if (dropped.step < kept.step) near = dropped.step;
    else far = dropped.step;
    inner = kept;
  }
  // The quadratic is mostly concave, so either end may beat the minimum between them.
  return [at(1), inner, at(0)].reduce((best, next) => (next.value < best.value ? next : best)).step;
};

/** Equation 14, for a quadratic whose second derivative is at most `curvature`. */
function adaptive(curvature: number): StepRule {
  return (line) => {
    const convexity = line.regulariser?.weight ?? 0;
    const gap = line.regulariserAt(0) - line.regulariserAt(1) - line.slope;
    const step = (gap / line.direction.dot(line.direction) + convexity / 2) / (curvature + convexity);
    return step > 0 ? Math.min(1, step) : 0;
  };
}

/** Undefined for whole steps, which need no line. A constant length is the root mean square move of a point. */
export function stepRule(
  name: Exclude<StepRuleName, 'auto'>,
  size: number,
  curvature: () => number,
): StepRule | undefined {
  switch (name) {
    case 'constant':
      return size >= 1 ? undefined : () => size;
    case 'constant-length':
      return ({ direction }) => Math.min(1, size * Math.sqrt(direction.count / direction.dot(direction)));
    case 'diminishing':
      return (_, iteration) => 2 / (iteration + 2);
    case 'adaptive':
      return adaptive(curvature());
    case 'line-search':
      return lineSearch;
  }
}
