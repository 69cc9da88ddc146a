// Learning through inference: Krähenbühl and Koltun, ICML 2013.
import type { LabelWeights } from '../../../tools/segment/api/crf-settings.ts';
import type { LearnOptions, Scores } from '../../../tools/segment/api/learn.ts';
import type { StopReason } from '../../../api/operation.ts';
import { Arena } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import { minimiseByConjugateGradients } from '../minimise.ts';
import { UNLABELLED } from '../refine/guess.ts';
import { defaultWeights } from '../refine/unaries.ts';
import { type TrainingExample, infer, trainingObjective } from './objective.ts';
import { KERNEL_NUMBERS, type KernelNumbers, type CrfParameters, ParameterSpace } from './parameters.ts';

const TOLERANCE = 1e-3;
/** The first step's length, in the parameters' own units, which are mostly logarithms. */
const FIRST_STEP = 0.5;

/** `cues` is how far each is trusted at the start, where that is not `refine`'s default. */
type LearningSettings = LearnOptions & Partial<Pick<LabelWeights, 'cues'>>;

export interface LearnedParameters extends CrfParameters {
  /** The training loss at the start and after each step. */
  losses: number[];
  stopReason: StopReason;
}

function spaceFor(examples: TrainingExample[], options: LearningSettings): ParameterSpace {
  const labels = [...new Set(examples.flatMap(({ evidence }) => evidence.values))].sort((a, b) => a - b);
  const start = Object.fromEntries(KERNEL_NUMBERS.map((name) => [name, options[name]])) as KernelNumbers;
  const weights = defaultWeights(examples[0].evidence.kind);
  return new ParameterSpace(start, { ...weights, cues: options.cues ?? weights.cues }, labels, options);
}

/**
 * Minimises the chosen loss of mean field's marginals, plus weight decay, by nonlinear conjugate gradients. The search
 * starts from the kernel in `options` and the default unary weights. All examples' guesses must be of one kind.
 */
export function fitParameters(
  examples: TrainingExample[],
  options: LearningSettings,
  monitor: Monitor,
): LearnedParameters {
  const space = spaceFor(examples, options);
  const losses: number[] = [];
  let best: Float64Array = new Float64Array(space.size);
  const stopReason = minimiseByConjugateGradients({
    evaluate: trainingObjective(examples, space, options, () => monitor(losses.length / (options.steps + 1))),
    start: best,
    iterations: options.steps,
    tolerance: TOLERANCE,
    firstStep: FIRST_STEP,
    accepted(point, value) {
      best = point;
      losses.push(value);
    },
  });
  return { ...space.decode(best), losses, stopReason };
}

/** Pixel counts by label value, from which scores are pooled over any number of images. */
export class Agreement {
  private readonly correct = new Float64Array(256);
  private readonly wanted = new Float64Array(256);
  private readonly given = new Float64Array(256);

  add(labels: ArrayLike<number>, truth: ArrayLike<number>): this {
    for (let pixel = 0; pixel < truth.length; pixel++) {
      if (truth[pixel] === UNLABELLED) continue;
      this.wanted[truth[pixel]]++;
      this.given[labels[pixel]]++;
      if (labels[pixel] === truth[pixel]) this.correct[labels[pixel]]++;
    }
    return this;
  }

  get scores(): Scores {
    const { correct, wanted, given } = this;
    const values = [...wanted.keys()].filter((value) => wanted[value] > 0);
    const sum = (term: (value: number) => number): number => values.reduce((total, value) => total + term(value), 0);
    return {
      accuracy: sum((value) => correct[value]) / sum((value) => wanted[value]),
      iou: sum((value) => correct[value] / (wanted[value] + given[value] - correct[value])) / values.length,
    };
  }
}

export interface Gain {
  before: Scores;
  after: Scores;
}

/** Scores each example with the starting parameters, and with parameters fitted without it. Needs two examples. */
export function crossValidate(
  examples: TrainingExample[],
  options: LearningSettings,
  monitor: Monitor,
): { overall: Gain; each: Gain[] } {
  const folds = Math.min(options.folds, examples.length);
  const space = spaceFor(examples, options);
  const start = space.decode(new Float64Array(space.size));
  const [before, after] = [new Agreement(), new Agreement()];
  const each: Gain[] = [];
  for (let fold = 0; fold < folds; fold++) {
    const own = during(monitor, fold / folds, (fold + 1) / folds);
    const fit = fitParameters(
      examples.filter((_, index) => index % folds !== fold),
      options,
      own,
    );
    for (let index = fold; index < examples.length; index += folds) {
      const { evidence, truth } = examples[index];
      const score = (parameters: CrfParameters, pooled: Agreement): Scores => {
        using scratch = new Arena();
        const { iterates } = infer(scratch, evidence, parameters, options, () => own(1));
        const labels = iterates[options.iterations].bestLabels(scratch).map((label) => evidence.values[label]);
        pooled.add(labels, truth);
        return new Agreement().add(labels, truth).scores;
      };
      each[index] = { before: score(start, before), after: score(fit, after) };
    }
  }
  return { overall: { before: before.scores, after: after.scores }, each };
}
