import { expect, test } from 'vitest';
import { directOptions } from '../../../../native-worker/tools/align/api/align.ts';
import { IDENTITY, translation } from '../../../../native-worker/api/geometry.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { refineCoarseToFine } from '../../../../native-worker/solvers/alignment/direct/coarse-to-fine.ts';
import { pictureOf } from '../../../../native-worker/solvers/alignment/picture.ts';
import { MOTION_MODELS, restrict } from '../../../../native-worker/solvers/motion/models.ts';
import {
  blurred,
  camera,
  deadLeaves,
  endpointError,
  mapped,
  noisy,
  plane,
  shared,
  warped,
} from '../../../support/scenes.ts';

const SIZE = { width: 200, height: 160 };
const picture = deadLeaves(SIZE, 2);
const MOTION = camera(SIZE, SIZE, { x: 6, y: -4, degrees: 2, zoom: 1.02, shear: 0.02, tilt: [1e-4, -1e-4] });
const PAPER = { lighting: 'fixed', loss: 'l2', gradient: 'farid5', acceleration: false };
const valuesOf = (option) => directOptions.shape[option].unwrap().options;

/** As in Briand's protocol, the reference is the warped copy, so the truth is exact. */
function solve({
  model = 'homography',
  truth = restrict(MOTION, model, [100, 80]),
  start = IDENTITY,
  frames = [picture],
  look = (frame) => frame,
  span = { coarsest: 2, finest: 0 },
  ...options
}) {
  using arena = new Arena();
  const [reference, frame] = [frames.map((channel) => warped(channel, truth)), frames.map(look)].map((planes) =>
    pictureOf(arena, ...planes.map((each) => shared(arena, each))),
  );
  const result = refineCoarseToFine(
    { reference, frame },
    start,
    model,
    directOptions.parse({ ...PAPER, ...options }),
    span,
  );
  return { ...result, error: endpointError(result.matrix, truth, SIZE) };
}

const RULES = valuesOf('method').flatMap((method) => MOTION_MODELS.map((model) => ({ method, model })));

test.each(RULES.filter(({ method, model }) => method !== 'inverse-additive' || model !== 'homography'))(
  '$method recovers a $model',
  (settings) => {
    const { error, stopReason } = solve(settings);
    expect(stopReason).toBe('converged');
    expect(error).toBeLessThan(0.003);
  },
);

test.each(valuesOf('method'))('%s refines a rotation of a quarter turn', (method) => {
  const [truth, start] = [90, 91].map((degrees) => camera(SIZE, SIZE, { degrees }));
  expect(solve({ method, model: 'euclidean', truth, start }).error).toBeLessThan(0.003);
});

test.each(valuesOf('gradient'))('the %s estimator is precise, and has no bias', (gradient) => {
  expect(solve({ gradient }).error).toBeLessThan(0.003);
});

test.each(valuesOf('optimiser'))('%s converges from nearby', (optimiser) => {
  const truth = camera(SIZE, SIZE, { x: 0.5, y: -0.4, degrees: 0.2 });
  expect(
    solve({ optimiser, model: 'affine', truth, iterations: 200, tolerance: 1e-4, span: { coarsest: 0, finest: 0 } })
      .error,
  ).toBeLessThan(0.01);
});

test('the parameters change steepest descent but not Gauss-Newton', () => {
  const settings = { model: 'affine', truth: translation(1.5, 1), iterations: 8, span: { coarsest: 0, finest: 0 } };
  const errorsOf = (optimiser) =>
    ['pixels', 'points'].map((parameters) => solve({ ...settings, optimiser, parameters }).error);
  const [[slow, quick], [first, second]] = [errorsOf('steepest-descent'), errorsOf('gauss-newton')];
  expect(quick).toBeLessThan(slow / 3);
  expect(first).toBeCloseTo(second, 5);
});

test('Levenberg-Marquardt never takes a step for the worse', () => {
  const { errors } = solve({
    optimiser: 'levenberg-marquardt',
    truth: translation(9, 7),
    tolerance: 0,
    span: { coarsest: 0, finest: 0 },
  });
  expect(errors.length).toBeGreaterThan(10);
  errors.slice(1).forEach((error, i) => expect(error).toBeLessThanOrEqual(errors[i] * (1 + 1e-4)));
});

test.each(valuesOf('loss').slice(1))('%s beats least squares under occlusion', (loss) => {
  const look = (frame) => mapped(frame, (value, x, y) => (x < 70 && y < 110 ? 255 - value : value));
  expect(solve({ loss, look }).error).toBeLessThan(solve({ look }).error / 3);
});

test('discarding the boundary is the main gain', () => {
  expect(solve({}).error).toBeLessThan(solve({ discardBoundary: false }).error / 20);
});

test('each skipped scale costs precision', () => {
  const errors = [0, 1, 2].map((finest) => solve({ span: { coarsest: 2, finest } }).error);
  expect(errors).toEqual(errors.toSorted((a, b) => a - b));
  expect(errors[2]).toBeLessThan(0.1);
});

test('one gain and bias absorb an exposure; moving light needs them per cell', () => {
  const dimmed = (frame) => mapped(frame, (value) => 0.3 * value + 40);
  const lit = (frame) => mapped(frame, (value, x, y) => value * (0.6 + 0.4 * Math.sin(x / 40 + y / 60)));
  expect(solve({ lighting: 'global', look: dimmed }).error).toBeLessThan(0.003);
  expect(solve({ lighting: 'local', look: lit }).error).toBeLessThan(
    Math.min(0.05, solve({ lighting: 'global', look: lit }).error / 2),
  );
});

test('colour aligns a picture whose grey is flat', () => {
  const frames = [picture, mapped(picture, (value) => 255 - value), plane(SIZE, () => 90)];
  expect(solve({ frames, lighting: 'local', loss: 'lorentzian' }).error).toBeLessThan(0.003);
});

test('acceleration reaches the same answer in fewer steps where they fall short', () => {
  const settings = { look: (frame) => noisy(blurred(frame, 2.5), 2, 1), iterations: 100, tolerance: 1e-4 };
  const [plain, fast] = [false, true].map((acceleration) => solve({ ...settings, acceleration }));
  expect(endpointError(fast.matrix, plain.matrix, SIZE)).toBeLessThan(0.002);
  expect(fast.errors.length).toBeLessThan(0.75 * plain.errors.length);
});

test('a flat picture is degenerate, and the start is kept', () => {
  expect(solve({ frames: [plane(SIZE, () => 0)] })).toMatchObject({ stopReason: 'degenerate', matrix: IDENTITY });
});
