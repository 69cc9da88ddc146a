import { kernelOptions } from '../../../tools/segment/api/crf.ts';
import type { LearnOptions } from '../../../tools/segment/api/learn.ts';
import { Arena } from '../../../parallel/index.ts';
import { CrfEnergy } from '../energy.ts';
import type { Evaluation } from '../minimise.ts';
import { buildCrf } from '../model.ts';
import type { UnaryCues } from '../refine/cues.ts';
import { compatibilityFor, unariesOf } from '../refine/unaries.ts';
import { backpropagate, type ForwardPass } from './backward.ts';
import { newLoss, type Prediction } from './losses.ts';
import type { CrfParameters, ParameterSpace } from './parameters.ts';

export interface TrainingExample {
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

/** The loss over some examples, plus weight decay, as a function of the parameter vector. */
export function trainingObjective(
  examples: TrainingExample[],
  space: ParameterSpace,
  training: Training,
  checkpoint: () => void,
): (point: Float64Array) => Evaluation {
  const counts = new Float64Array(256);
  // A pixel whose label the guess never names cannot be won, and has nothing to teach.
  const truths = examples.map(({ evidence: { values }, truth }) => {
    const places = Uint8Array.from(counts, (_, value) => values.indexOf(value));
    for (const value of truth) if (places[value] < values.length) counts[value]++;
    return truth.map((value) => places[value]);
  });

  return (point) => {
    const parameters = space.decode(point);
    // Inference is run again for the gradient, so that memory does not grow with the number of images.
    const forEachExample = (
      visit: (arena: Arena, evidence: UnaryCues, inference: ForwardPass, prediction: Prediction) => void,
    ): void =>
      examples.forEach(({ evidence }, index) => {
        using arena = new Arena();
        const inference = infer(arena, evidence, parameters, training, checkpoint);
        const marginals = inference.iterates[training.iterations];
        visit(arena, evidence, inference, { marginals, values: evidence.values, truth: truths[index] });
      });
    const loss = newLoss(training.loss, counts);
    forEachExample((_arena, _evidence, _inference, prediction) => loss.add(prediction));
    const gradient = (): Float64Array => {
      const total = point.map((value) => training.decay * value);
      forEachExample((arena, evidence, inference, prediction) => {
        const slopes = prediction.marginals.like(arena);
        loss.writeGradient(prediction, slopes);
        space.accumulate(total, point, evidence, backpropagate(arena, inference, slopes, checkpoint));
      });
      return total;
    };
    return { value: point.reduce((sum, value) => sum + (training.decay / 2) * value ** 2, loss.value()), gradient };
  };
}
