// Where a fit may start: round a box, or where the model's mean matches the photograph.
import {
  type Box,
  compose,
  distance,
  invert,
  type Matrix3,
  type Point,
  project,
  scaling,
  translation,
} from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Picture } from '../../alignment/picture.ts';
import { blend } from '../../imaging/filter.ts';
import type { Monitor } from '../../monitor.ts';
import { middleOf } from '../../motion/models.ts';
import { quantile } from '../../statistics.ts';
import { wholeVectors } from '../linear/stack.ts';
import { edgesOf } from './assess.ts';
import { findEdges, resampled } from './features.ts';
import type { LandmarkModel } from './model.ts';
import { angleOf, scaleOf, similarity } from './procrustes.ts';

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** Angles at most `step` degrees apart that cover those of the examples and `turn` degrees more, the upright first. */
function anglesToTry({ sightings: { angle } }: LandmarkModel, turn: number, step: number): number[] {
  const halfCircle = Math.ceil(180 / step);
  const gap = Math.PI / halfCircle;
  const least = Math.max(Math.round((angle[0] - radians(turn)) / gap), 1 - halfCircle);
  const most = Math.min(Math.round((angle[1] + radians(turn)) / gap), halfCircle);
  return Array.from({ length: most - least + 1 }, (_, i) => (least + i) * gap).sort(
    (a, b) => Math.abs(a) - Math.abs(b),
  );
}

/** Puts the mean shape, turned by an angle, in a box. */
export function placedInBox(mean: Point[], box: Box, angle = 0): Matrix3 {
  const turned = mean.map((at) => project(similarity(angle), at));
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const positions = turned.map((at) => at[axis]);
    return [Math.min(...positions), Math.max(...positions)];
  });
  const scale = (box.width + box.height) / (right - left + bottom - top);
  const [x, y] = middleOf(box);
  return similarity(angle, scale, [x - (scale * (left + right)) / 2, y - (scale * (top + bottom)) / 2]);
}

const BOX_ANGLE_STEP = 20;
/** A box may be off by this many radii of the shape. */
const NUDGE = 0.2;

/** The mean in the box at each likely angle, and a little to each side in case the box is off. */
export function startsInBox(model: LandmarkModel, box: Box, turn: number): Matrix3[] {
  const turned = anglesToTry(model, turn, BOX_ANGLE_STEP).map((angle) => placedInBox(model.shape.mean, box, angle));
  const nudges = [translation(NUDGE, 0), translation(-NUDGE, 0), translation(0, NUDGE), translation(0, -NUDGE)];
  return [...turned, ...nudges.map((nudge) => compose(turned[0], nudge))];
}

const SEARCH_ANGLE_STEP = 15;
const SCALE_STEP = 1.15;
/** How much smaller or larger than in the examples the subject may be. */
const SCALE_REACH = 2;
/** The most pixels of a shrunken photograph to search, which sets the smallest subject that can be found. */
const MOST_SEARCHED = 250_000;
const CANDIDATES = 8;

function radiiToTry({ sightings: { radius, share }, levels }: LandmarkModel, { width, height }: Picture): number[] {
  const diagonal = Math.hypot(width, height);
  const smallest = scaleOf(levels[0].grid.placement) * Math.sqrt((width * height) / MOST_SEARCHED);
  const largest = diagonal / 3;
  const least = Math.min(Math.max(Math.min(radius[0], share[0] * diagonal) / SCALE_REACH, smallest), largest);
  const most = Math.min(Math.max(radius[1], share[1] * diagonal) * SCALE_REACH, largest);
  const count = 1 + Math.max(Math.floor(Math.log(most / least) / Math.log(SCALE_STEP)), 0);
  return Array.from({ length: count }, (_, step) => least * SCALE_STEP ** step);
}

interface Tap {
  /** From the middle of the shape, in pixels of the coarsest level. */
  at: Point;
  edge: Point;
}

/** The stronger half of the mean's edges. */
function templateOf({ levels: [{ grid, appearance }] }: LandmarkModel): Tap[] {
  using scratch = new Arena();
  const { domain, mean } = appearance;
  const edges = edgesOf(scratch, domain, mean);
  const [x, y] = project(grid.placement, [0, 0]);
  const taps = Array.from({ length: domain.count }, (_, pixel): Tap => ({
    at: [domain.x[pixel] - x, domain.y[pixel] - y],
    edge: [edges.channel(0)[pixel], edges.channel(1)[pixel]],
  }));
  const median = quantile(
    taps.map(({ edge }) => Math.hypot(...edge)),
    0.5,
  );
  return taps.filter(({ edge }) => Math.hypot(...edge) >= median);
}

interface ScoredStart {
  placement: Matrix3;
  score: number;
}

/** The best place at each angle, with the photograph shrunk so that a subject of this radius has the template's size. */
function searchAt(picture: Picture, template: Tap[], shrink: number, radius: number, angles: number[]): ScoredStart[] {
  using arena = new Arena();
  const margin = 1 + Math.ceil(Math.max(...template.map(({ at }) => Math.hypot(...at))));
  const [columns, rows] = [wholeVectors(picture.width / shrink), Math.ceil(picture.height / shrink)];
  const [width, height] = [columns + 2 * margin, rows + 2 * margin];
  const toPhoto = compose(scaling(shrink), translation(-margin, -margin));
  const [brightness, ...others] = resampled(arena, picture, toPhoto, { width, height });
  for (const { data } of others) blend(brightness.data, brightness.data, 1, data, 1);
  const edges = arena.f32(2 * width * height);
  const probes = Array.from({ length: 1000 }, (_, index) => Math.floor((index * width * height) / 1000));
  findEdges(brightness, probes, edges, edges.subarray(width * height));

  const [offsets, values, scores] = [
    arena.i32(2 * template.length),
    arena.f32(2 * template.length),
    arena.f32(columns * rows),
  ];
  return angles.map((angle) => {
    const turn = similarity(angle);
    template.forEach(({ at, edge }, tap) => {
      const [x, y] = project(turn, at).map((position) => Math.round(position) + margin);
      offsets.set([y * width + x, (height + y) * width + x], 2 * tap);
      values.set(project(turn, edge), 2 * tap);
    });
    parallel.scoreSparseTemplate(
      rows,
      4,
      edges,
      width,
      offsets,
      values,
      values.length,
      template.length / 4,
      scores,
      columns,
    );
    const best = scores.reduce((leader, score, at) => (score > scores[leader] ? at : leader), 0);
    const centre: Point = [shrink * (best % columns), shrink * Math.floor(best / columns)];
    return { placement: similarity(angle, radius, centre), score: scores[best] };
  });
}

/** Whether a fit would get from one placement to the other. */
function isNear(first: Matrix3, second: Matrix3): boolean {
  const relative = compose(invert(first), second);
  const shift = distance(project(relative, [0, 0]), [0, 0]);
  return Math.hypot(shift, angleOf(relative), Math.log(scaleOf(relative))) < 0.25;
}

/** A template match of the mean's edges over the whole photograph, at each likely size and angle. The best first. */
export function startsBySearch(model: LandmarkModel, picture: Picture, turn: number, monitor: Monitor): Matrix3[] {
  const [template, angles] = [templateOf(model), anglesToTry(model, turn, SEARCH_ANGLE_STEP)];
  const found = radiiToTry(model, picture).flatMap((radius, done, { length }) => {
    monitor(done / length);
    return searchAt(picture, template, radius / scaleOf(model.levels[0].grid.placement), radius, angles);
  });
  const distinct: Matrix3[] = [];
  for (const { placement } of found.sort((first, second) => second.score - first.score))
    if (!distinct.some((other) => isNear(other, placement))) distinct.push(placement);
  return distinct.slice(0, CANDIDATES);
}
