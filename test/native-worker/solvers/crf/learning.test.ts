import { describe, expect, test } from 'vitest';
import { learnOptions } from '../../../../native-worker/tools/segment/api/learn.ts';
import { Agreement, fitParameters, learnAndValidate } from '../../../../native-worker/solvers/crf/learning/learn.ts';
import { trainingObjective } from '../../../../native-worker/solvers/crf/learning/objective.ts';
import { ParameterSpace } from '../../../../native-worker/solvers/crf/learning/parameters.ts';
import { minimiseByConjugateGradients, minimiseByLbfgs } from '../../../../native-worker/solvers/crf/minimise.ts';
import { cuesOf } from '../../../../native-worker/solvers/crf/refine/cues.ts';
import { guessFromLabels } from '../../../../native-worker/solvers/crf/refine/guess.ts';
import { defaultWeights } from '../../../../native-worker/solvers/crf/refine/unaries.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { largestRise, range, testArena } from '../../../support/crf.ts';
import { labelledScene } from '../../../support/labelled-scene.ts';

const checkpoint = () => undefined;
const exampleOf = ({ image, rough, truth }) => ({
  evidence: cuesOf(testArena(), image, guessFromLabels(rough), image, checkpoint),
  truth: truth.data,
});

describe.each(['mean-field', 'concave-mean-field'])('through %s', (solver) => {
  test.each(learnOptions.shape.loss.unwrap().options)(
    'every gradient of the %s loss matches finite differences',
    (loss) => {
      const scenes = [1, 2].map((seed) => labelledScene(9, 8, { seed, contrast: 0.3, noise: 0.06 }));
      // The second image lacks a label, and some of its pixels do not count.
      scenes[1].rough.data = scenes[1].rough.data.map((value) => (value === 0 ? 7 : value));
      scenes[1].truth.data.fill(255, 20, 26);
      const kernel = { appearanceWeight: 1.2, reach: 35, colourWidth: 25, smoothnessWeight: 0.8, smoothnessWidth: 1.3 };
      const options = learnOptions.parse({ solver, loss, iterations: 3, decay: 0.01 });
      const space = new ParameterSpace(kernel, defaultWeights('labels'), [0, 3, 7], options);
      const objective = trainingObjective(scenes.map(exampleOf), space, { ...options, filter: 'exact' }, checkpoint);
      const random = new Random(4);
      const point = new Float64Array(space.size).map(() => random.normal(0.2));

      objective(point)
        .gradient()
        .forEach((slope, entry) => {
          const at = (step) => objective(point.map((value, index) => value + (index === entry ? step : 0))).value;
          const numerical = (at(0.01) - at(-0.01)) / 0.02;
          expect(Math.abs(slope - numerical), `entry ${entry}`).toBeLessThan(1e-5 + 2e-3 * Math.abs(numerical));
        });
    },
  );
});

describe('from poor widths', () => {
  const examples = () => range(4).map((seed) => exampleOf(labelledScene(48, 36, { seed, contrast: 0.35 })));
  const poor = { colourWidth: 80, smoothnessWidth: 5, steps: 8, folds: 2 };

  test('learning on the lattice lowers the loss and improves the images left out', () => {
    const options = learnOptions.parse(poor);
    const {
      fit: { losses },
      overall,
      each,
    } = learnAndValidate(examples(), options, unmonitored);
    expect(largestRise(losses)).toBeLessThan(0);
    expect(losses.at(-1)).toBeLessThan(losses[0] / 2);

    expect(overall.after.iou).toBeGreaterThan(overall.before.iou + 0.05);
    expect(each.map(({ before, after }) => after.accuracy > before.accuracy)).toEqual([true, true, true, true]);
  });

  test.each(['kernels', 'unaries', 'compatibility'])('learning only the %s leaves the rest alone', (group) => {
    const options = learnOptions.parse({
      ...poor,
      steps: 2,
      kernels: false,
      unaries: false,
      compatibility: false,
      [group]: true,
    });
    const { kernel, weights } = fitParameters(examples().slice(2), options, unmonitored);
    const changed = {
      kernels: kernel.colourWidth !== 80,
      unaries: weights.cues.given !== defaultWeights('labels').cues.given,
      compatibility: weights.compatibility[0][1] !== 1,
    };
    expect(Object.keys(changed).filter((name) => changed[name])).toEqual([group]);
  });
});

test('scores pool their images, and leave out what is unlabelled', () => {
  const { scores } = new Agreement().add([1, 1, 2], [1, 2, 255]).add([2, 2], [2, 2]);
  expect(scores).toEqual({ accuracy: 3 / 4, iou: (1 / 2 + 2 / 3) / 2 });
});

test.each([minimiseByLbfgs, minimiseByConjugateGradients])("%o finds the floor of Rosenbrock's valley", (minimise) => {
  const evaluate = ([x, y]) => ({
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: () => Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)),
  });
  let last;
  minimise({
    evaluate,
    start: Float64Array.of(-1.2, 1),
    iterations: 500,
    tolerance: 0,
    firstStep: 1,
    accepted: (point) => (last = point),
  });
  expect(Math.hypot(last[0] - 1, last[1] - 1)).toBeLessThan(1e-3);
});
