import { kernelOptions } from '../../../tools/segment/api/crf.ts';
import type { LearnOptions } from '../../../tools/segment/api/learn.ts';
import { Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import { countLabels, indexTable, mapLabels } from '../../imaging/labels.ts';
import { CrfEnergy } from '../energy.ts';
import type { Evaluation } from '../minimise.ts';
import { buildCrf } from '../model.ts';
import type { UnaryCues } from '../refine/cues.ts';
import { compatibilityFor, unariesOf } from '../refine/unaries.ts';
import { backpropagate, type ForwardPass } from './backward.ts';
import { newLoss } from './losses.ts';
import { type CrfParameters, ParameterSpace } from './parameters.ts';

export interface CrfExample {
  evidence: UnaryCues;
  /** The finished label value of each pixel, at the evidence's size; 255 where it does not count. */
  truth: Uint8Array;
}

export type Training = Pick<LearnOptions, 'solver' | 'iterations' | 'loss' | 'decay'> & {
  filter?: 'lattice' | 'exact';
};

/** Mean field that keeps every iterate, and never stops early. */
export function infer(
  arena: Arena,
  evidence: UnaryCues,
  { kernel, weights }: CrfParameters,
  training: Training,
  checkpoint: () => void,
): ForwardPass {
  const model = buildCrf(
    arena,
    evidence.image,
    kernelOptions.parse({ ...kernel, filter: training.filter }),
    checkpoint,
  );
  const unaries = unariesOf(arena, evidence, weights);
  const energy = new CrfEnergy(arena, model, unaries, compatibilityFor(evidence.values, weights));
  const concave = training.solver === 'concave-mean-field';
  const iterates = [unaries.like(arena).setSoftmax(-1, unaries)];
  for (let iteration = 0; iteration < training.iterations; iteration++) {
    checkpoint();
    const next = unaries.like(arena);
    (concave ? energy.concave : energy).evaluate(iterates[iteration], next);
    iterates.push(next.setSoftmax(-1, next));
  }
  return { model, energy, concave, iterates };
}

/** What the examples have in common at one point of the search. */
interface Trial {
  space: ParameterSpace['definition'];
  point: Float64Array;
  training: Training;
  /** The training set's pixels of each label value. */
  counts: Float64Array;
  /** The loss's sums over all the examples, if it is the gradient that is wanted. */
  totals?: Float64Array;
}

/** An example's part of the loss's sums, or of its gradient. Inference is run for each, so that memory stays flat. */
const trialOnExample = defineTask('trialOnExample', ({ point, training, counts, totals, ...trial }: Trial) => {
  const space = new ParameterSpace(...trial.space);
  const [parameters, loss] = [space.decode(point), newLoss(training.loss, counts)];
  return ({ evidence, truth }: CrfExample, { monitor }): Float64Array => {
    using arena = new Arena();
    const { values } = evidence;
    const forward = infer(arena, evidence, parameters, training, () => monitor(0));
    const marginals = forward.iterates[training.iterations];
    const prediction = { marginals, values, truth: mapLabels(arena, truth, indexTable(values)) };
    if (!totals) return loss.sumsOf(prediction);
    const [adjoint, gradient] = [marginals.like(arena), new Float64Array(space.size)];
    loss.writeGradient(prediction, totals, adjoint);
    space.accumulate(
      gradient,
      point,
      evidence,
      backpropagate(arena, forward, adjoint, () => monitor(0)),
    );
    return gradient;
  };
});

/** The loss over some examples, plus weight decay, as a function of the parameter vector. */
export function trainingObjective(
  examples: CrfExample[],
  space: ParameterSpace,
  training: Training,
  checkpoint: () => void,
): (point: Float64Array) => Evaluation {
  const counts = new Float64Array(256);
  // A pixel whose label the guess never names cannot be won, and has nothing to teach.
  for (const { evidence, truth } of examples) {
    const own = countLabels(truth);
    for (const value of evidence.values) counts[value] += own[value];
  }
  const loss = newLoss(training.loss, counts);

  return (point) => {
    const sumOverExamples = (totals?: Float64Array): Float64Array => {
      checkpoint();
      using arena = new Arena();
      const trial = { space: space.definition, point, training, counts, totals };
      const parts = runTasks(arena, trialOnExample, trial, examples, checkpoint);
      return parts.reduce((total, part) => total.map((value, index) => value + part[index]));
    };
    const totals = sumOverExamples();
    return {
      value: point.reduce((sum, value) => sum + (training.decay / 2) * value ** 2, loss.value(totals)),
      gradient: () => sumOverExamples(totals).map((slope, index) => slope + training.decay * point[index]),
    };
  };
}
