// Unconstrained minimisers: L-BFGS for the SDP's dual and nonlinear conjugate gradients for learning.
import type { StopReason } from '../../api/operation.ts';
import { dot } from '../vectors.ts';

export interface Evaluation {
  value: number;
  /** This is asked for only where a step is accepted. */
  gradient(): Float64Array;
}

export interface Minimisation {
  evaluate(point: Float64Array): Evaluation;
  start: Float64Array;
  iterations: number;
  /** The search stops at a fall below this share of the value. */
  tolerance: number;
  /** The length of the first step. */
  firstStep: number;
  /** This is told of the start and of each accepted step. */
  accepted(point: Float64Array, value: number): void;
}

/** The constant of Armijo's condition of sufficient decrease. */
const ARMIJO = 1e-4;
const MAX_TRIES = 7;
/** A thorough line search ends within this share of the fitted parabola's minimum. */
const NEAR_VERTEX = 0.15;
const MOST_STRETCH = 3;
const LBFGS_MEMORY = 10;

const plus = (base: Float64Array, factor: number, other: Float64Array): Float64Array =>
  base.map((value, index) => value + factor * other[index]);

interface Iterate {
  point: Float64Array;
  value: number;
  gradient: Float64Array;
}

/** The next step to try, from the iterates so far, latest last. */
type Directions = (iterates: Iterate[]) => Float64Array;

/** Fits parabolas along the step until the value falls enough or, if `thorough`, until it is near its least. */
function search(problem: Minimisation, from: Iterate, step: Float64Array, thorough: boolean): Iterate | null {
  const slope = dot(from.gradient, step);
  let best: (Evaluation & { point: Float64Array }) | null = null;
  for (let tries = 0, length = 1; tries < MAX_TRIES && slope < 0; tries++) {
    const point = plus(from.point, length, step);
    const evaluation = problem.evaluate(point);
    const change = evaluation.value - from.value;
    if (best && !(evaluation.value < best.value)) break;
    if (change <= ARMIJO * length * slope) best = { point, ...evaluation };
    // Where the parabola is lowest, as a multiple of this length.
    const vertex = (-slope * length) / (2 * (change - slope * length));
    if (best && (!thorough || Math.abs(vertex - 1) < NEAR_VERTEX)) break;
    length *= vertex < 0 ? MOST_STRETCH : Math.min(Math.max(vertex || 0, 0.1), MOST_STRETCH);
  }
  return best && { ...best, gradient: best.gradient() };
}

function minimise(problem: Minimisation, thorough: boolean, directions: Directions): StopReason {
  const first = problem.evaluate(problem.start);
  let iterates: Iterate[] = [{ point: problem.start, value: first.value, gradient: first.gradient() }];
  problem.accepted(problem.start, first.value);
  for (let iteration = 0; iteration < problem.iterations; iteration++) {
    const now = iterates[iterates.length - 1];
    const scale = problem.firstStep / Math.sqrt(dot(now.gradient, now.gradient));
    const step = iterates.length > 1 ? directions(iterates) : now.gradient.map((slope) => -scale * slope);
    const next = search(problem, now, step, thorough);
    if (next) problem.accepted(next.point, next.value);
    const stalled = !next || now.value - next.value <= problem.tolerance * Math.abs(now.value);
    // A stall ends the search only when steepest descent stalls too.
    if (stalled && iterates.length === 1) return 'converged';
    iterates = stalled ? [next ?? now] : [...iterates.slice(-LBFGS_MEMORY), next];
  }
  return 'iteration-limit';
}

/** L-BFGS, by the two-loop recursion. The step that it accepts is always the last that it evaluated. */
export const minimiseByLbfgs = (problem: Minimisation): StopReason =>
  minimise(problem, false, (iterates) => {
    const pairs = iterates
      .slice(1)
      .map(({ point, gradient }, at) => ({
        displacement: plus(point, -1, iterates[at].point),
        gradientChange: plus(gradient, -1, iterates[at].gradient),
      }))
      .map((pair) => ({ ...pair, curvature: dot(pair.displacement, pair.gradientChange), alpha: 0 }))
      .filter(({ curvature }) => curvature > 0);
    let step: Float64Array = iterates[iterates.length - 1].gradient.map((slope) => -slope);
    for (const pair of pairs.toReversed()) {
      pair.alpha = dot(pair.displacement, step) / pair.curvature;
      step = plus(step, -pair.alpha, pair.gradientChange);
    }
    const last = pairs.at(-1);
    const scale = last ? last.curvature / dot(last.gradientChange, last.gradientChange) : 0;
    step = step.map((value) => scale * value);
    for (const { displacement, gradientChange, curvature, alpha } of pairs)
      step = plus(step, alpha - dot(gradientChange, step) / curvature, displacement);
    return step;
  });

/** Hestenes and Stiefel's directions, which do not depend on the length of the last step. */
export const minimiseByConjugateGradients = (problem: Minimisation): StopReason =>
  minimise(problem, true, (iterates) => {
    const [before, now] = iterates.slice(-2);
    const [displacement, gradientChange] = [plus(now.point, -1, before.point), plus(now.gradient, -1, before.gradient)];
    const curvature = dot(displacement, gradientChange);
    const downhill = now.gradient.map((slope) => -slope);
    const conjugate = plus(
      downhill,
      curvature > 0 ? Math.max(0, dot(now.gradient, gradientChange) / curvature) : 0,
      displacement,
    );
    const direction = dot(conjugate, downhill) > 0 ? conjugate : downhill;
    // Expect a little more than the last step gained, but go no more than a few times as far.
    const expected = (2.5 * (before.value - now.value)) / dot(direction, downhill);
    const length = Math.min(expected, 3 * Math.sqrt(dot(displacement, displacement) / dot(direction, direction)));
    return direction.map((value) => length * value);
  });
