// The convergence-frequency experiments of Gross, Matthews and Baker (2006, section 4.1) and of Gonzalez-Mora and
// others (2009, section 4): a face of 100 by 100 pixels, three points perturbed by Gaussian noise, and success if
// 15 steps on one level bring them within a pixel.
import { compose, distance, invert, project, translation } from '../../native-worker/api/geometry.ts';
import { Arena, useThreads } from '../../native-worker/parallel/index.ts';
import { canonicalPoints } from '../../native-worker/solvers/alignment/direct/parameters.ts';
import { learnAppearance } from '../../native-worker/solvers/appearance/linear/appearance.ts';
import { Fitter } from '../../native-worker/solvers/appearance/linear/fitter.ts';
import { globalWarp } from '../../native-worker/solvers/appearance/linear/warp.ts';
import { warpPlane } from '../../native-worker/solvers/imaging/warp.ts';
import { fitMotion } from '../../native-worker/solvers/motion/fit.ts';
import { wholeOf } from '../../native-worker/solvers/motion/models.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { modelOf, PLAIN, planesOf } from '../support/appearance.ts';
import { sample } from '../support/command.ts';
import { blurred, cut, mapped, shared } from '../support/scenes.ts';
import { rounded, seconds } from './measure.ts';
import { greyPicture } from './pictures.ts';

const TRIALS = 200;
const [SIDE, SURROUND] = [100, 40];
const SCENE = { width: SIDE + 2 * SURROUND, height: SIDE + 2 * SURROUND };
const CORNER = translation(SURROUND, SURROUND);
const POINTS = canonicalPoints(wholeOf({ width: SIDE, height: SIDE }), 3);
const SETTINGS = { ...PLAIN, loss: 'geman-mcclure', threshold: 4, tolerance: 0.01 };

/** The per cent of trials in which each method converges. `sceneOf` makes a trial's picture. */
function frequencies(model, methods, perturbation, sceneOf) {
  using arena = new Arena();
  const warp = globalWarp(arena, model.domain, 'affine');
  const fitters = methods.map((method) => new Fitter(arena, model, warp, method));
  const successes = methods.map(() => 0);
  for (let seed = 0; seed < TRIALS; seed++) {
    using trial = new Arena();
    const random = new Random(seed);
    const pairs = POINTS.map((from) => ({
      from,
      to: from.map((value) => SURROUND + value + random.normal(perturbation)),
    }));
    const toScene = compose(CORNER, invert(fitMotion(pairs, 'affine')));
    const picture = { ...warpPlane(trial, shared(trial, sceneOf(random)), toScene, SCENE, 200), channels: 1 };
    fitters.forEach((fitter, index) => {
      const { pose } = fitter.fit(trial, picture, CORNER, SETTINGS);
      if (Math.hypot(...pairs.map(({ from, to }) => distance(project(pose, from), to))) < Math.sqrt(3))
        successes[index]++;
    });
  }
  return successes.map((count) => Math.round((100 * count) / TRIALS));
}

function tabulate(title, methods, columns) {
  console.log(title);
  const row = (index) => Object.fromEntries(columns.map(([name, values]) => [name, values[index]]));
  console.table(Object.fromEntries(methods.map((method, index) => [method, row(index)])));
}

const bySize = (sizes, model, methods, sceneOf) =>
  sizes.map((size) => [`σ ${size} px`, frequencies(model, methods, size, sceneOf)]);

function underOcclusion(arena, face, [mode, ...covers]) {
  const { model, sceneWith } = modelOf(arena, face, [mode], CORNER, SIDE);
  const scene = sceneWith([0.35]);
  const coveredBy = (share) => (random) => {
    const side = Math.round(SIDE * Math.sqrt(share));
    const [left, top] = [0, 1].map(() => SURROUND + random.index(SIDE - side + 1));
    const { data } = covers[random.index(covers.length)];
    return mapped(scene, (value, x, y) =>
      x >= left && y >= top && x < left + side && y < top + side ? data[y * SCENE.width + x] : value,
    );
  };
  const methods = [
    'robust-simultaneous',
    'robust-project-out',
    'robust-normalisation',
    'efficient-robust-normalisation',
    'hager-belhumeur',
    'project-out',
  ];
  const columns = [10, 30, 40, 50].map((percent) => [
    `${percent}% covered`,
    frequencies(model, methods, 3, coveredBy(percent / 100)),
  ]);
  tabulate('Per cent that converge, with one mode at 0.35 and σ 3 px', methods, columns);
}

/** As in the paper, the model is learned from six pictures, and fitted to one of them. */
function underAppearanceChange(arena, face, others) {
  const pictures = others
    .slice(0, 6)
    .map(({ data }) => mapped(face, (value, x, y) => 0.25 * value + 0.75 * data[y * SCENE.width + x]));
  const { domain } = modelOf(arena, face, [], CORNER, SIDE).model;
  const examples = domain.images(arena, 1, pictures.length);
  pictures.forEach((picture, index) =>
    domain.sample(
      planesOf(arena, picture),
      domain.regions.map(() => CORNER),
      examples.slice(index),
    ),
  );
  const model = learnAppearance(arena, domain, examples, { variance: 1, most: 5, exposed: 0 });
  const methods = ['simultaneous', 'efficient-simultaneous', 'project-out'];
  tabulate(
    'Per cent that converge, with 5 modes learned from 6 pictures',
    methods,
    bySize([2, 4, 6, 10], model, methods, (random) => pictures[random.index(6)]),
  );
}

async function stepTimes(arena, face, others) {
  const methods = ['simultaneous', 'efficient-simultaneous', 'project-out'];
  const settings = { ...PLAIN, iterations: 100, tolerance: -1 };
  const columns = [];
  for (const count of [3, 5, 10, 20]) {
    const { model, sceneWith } = modelOf(arena, face, others.slice(0, count), CORNER, SIDE);
    const picture = planesOf(arena, sceneWith(others.map(() => 0.05)));
    const times = [];
    for (const method of methods) {
      const fitter = new Fitter(arena, model, globalWarp(arena, model.domain, 'affine'), method);
      times.push(
        rounded(
          (1000 * (await seconds(() => fitter.fit(arena, picture, CORNER, settings), 5))) / settings.iterations,
          2,
        ),
      );
    }
    columns.push([`${count} modes`, times]);
  }
  tabulate('Milliseconds a step', methods, columns);
}

export default async function () {
  useThreads(1);
  using arena = new Arena();
  const face = blurred(cut(await greyPicture(), { x: 135, y: 30, ...SCENE }), 1);
  const [cup, random] = [await greyPicture(sample('coffee.jpg')), new Random(1)];
  const others = Array.from({ length: 20 }, () =>
    blurred(
      cut(cup, { x: random.index(cup.width - SCENE.width), y: random.index(cup.height - SCENE.height), ...SCENE }),
      1,
    ),
  );
  const { model, sceneWith } = modelOf(arena, face, others.slice(0, 10), CORNER, SIDE);
  const [plain, scene] = [['project-out', 'normalisation'], sceneWith(others.map((_, k) => 0.11 * (-1) ** k))];
  tabulate(
    'Per cent that converge, with ten modes at 0.11',
    plain,
    bySize([2, 4, 6, 10], model, plain, () => scene),
  );
  underOcclusion(arena, face, others);
  underAppearanceChange(arena, face, others);
  await stepTimes(arena, face, others);
}
