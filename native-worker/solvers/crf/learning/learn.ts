// Learning through inference: Krähenbühl and Koltun, ICML 2013.
import type { CueName, LabelWeights } from '../../../tools/segment/api/crf-settings.ts';
import type { LearnOptions, Scores } from '../../../tools/segment/api/learn.ts';
import type { StopReason } from '../../../api/operation.ts';
import { Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import { mapLabels } from '../../imaging/labels.ts';
import type { Monitor } from '../../monitor.ts';
import type { Field } from '../field.ts';
import { minimiseByConjugateGradients } from '../minimise.ts';
import { cueCosts, type UnaryCues } from '../refine/cues.ts';
import { UNLABELLED } from '../refine/guess.ts';
import { defaultWeights } from '../refine/unaries.ts';
import { type CrfExample, infer, trainingObjective } from './objective.ts';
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

/** Makes an example's cues ahead, since learning weighs them a hundred times. */
export const makeCues = defineTask('makeCues', () => (cues: UnaryCues, { arena, monitor }): UnaryCues => {
  const make = (name: CueName): Field => cueCosts(arena, cues, name, () => monitor(0));
  return { ...cues, costs: { given: make('given'), nearby: make('nearby'), alike: make('alike') } };
});

function spaceFor(examples: CrfExample[], options: LearningSettings): ParameterSpace {
  const labels = [...new Set(examples.flatMap(({ evidence }) => evidence.values))].sort((a, b) => a - b);
  const start = Object.fromEntries(KERNEL_NUMBERS.map((name) => [name, options[name]])) as KernelNumbers;
  const weights = defaultWeights(examples[0].evidence.kind);
  return new ParameterSpace(start, { ...weights, cues: options.cues ?? weights.cues }, labels, options);
}

/**
 * Minimises the chosen loss of mean field's marginals, plus weight decay, by nonlinear conjugate gradients. The search
 * starts from the kernel in `options` and the default unary weights. All examples' guesses must be of one kind.
 */
export function fitParameters(examples: CrfExample[], options: LearningSettings, monitor: Monitor): LearnedParameters {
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

/** Fits the examples outside a fold, and labels those in it, with the starting parameters and with the fitted ones. */
const fitFold = defineTask(
  'fitFold',
  ({ examples, options, folds }: { examples: CrfExample[]; options: LearningSettings; folds: number }) =>
    (fold: number | null, { arena, monitor }) => {
      const fit = fitParameters(
        examples.filter((_, index) => index % folds !== fold),
        options,
        monitor,
      );
      const space = spaceFor(examples, options);
      const label = (evidence: UnaryCues, parameters: CrfParameters): Uint8Array => {
        using scratch = new Arena();
        const { iterates } = infer(scratch, evidence, parameters, options, () => monitor(1));
        return mapLabels(arena, iterates[options.iterations].bestLabels(scratch), evidence.values);
      };
      const start = space.decode(new Float64Array(space.size));
      const heldOut = examples.filter((_, index) => index % folds === fold);
      return {
        fit,
        labels: heldOut.map(({ evidence }) => ({ before: label(evidence, start), after: label(evidence, fit) })),
      };
    },
);

/**
 * Fits the parameters to all the examples, of which there must be two, and cross-validates that: each example is scored
 * with the starting parameters, and with parameters fitted without it.
 */
export function learnAndValidate(
  examples: CrfExample[],
  options: LearningSettings,
  monitor: Monitor,
): { fit: LearnedParameters; overall: Gain; each: Gain[] } {
  using arena = new Arena();
  const folds = Math.min(options.folds, examples.length);
  const leftOut = [null, ...Array<number>(folds).keys()];
  const [{ fit }, ...byFold] = runTasks(arena, fitFold, { examples, options, folds }, leftOut, monitor);
  const pooled = { before: new Agreement(), after: new Agreement() };
  const each = examples.map(({ truth }, index) => {
    const labels = byFold[index % folds].labels[Math.floor(index / folds)];
    const score = (when: keyof Gain): Scores => {
      pooled[when].add(labels[when], truth);
      return new Agreement().add(labels[when], truth).scores;
    };
    return { before: score('before'), after: score('after') };
  });
  return { fit, overall: { before: pooled.before.scores, after: pooled.after.scores }, each };
}
