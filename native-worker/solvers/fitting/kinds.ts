import type { ModelKind, ModelShape } from '../../tools/structures/api/fit.ts';
import type { PointDomain } from './domain.ts';
import { circles, lines, positionsAlong } from './families/curves.ts';
import { gaussians } from './families/gaussians.ts';
import { intervals, pointAt } from './families/intervals.ts';
import { motions } from './families/motions.ts';
import { surfaceFamily } from './families/surface.ts';
import { homographies } from './families/two-views.ts';
import type { ModelCosts, ModelFamily } from './family.ts';
import type { Members, Points } from './points.ts';

export interface KindOfModel<Model> {
  family(points: Points, domain: PointDomain): ModelFamily<Model>;
  /** Two neighbours pay this many nats for having different labels. */
  smoothness: number;
  /** Whether a repeated row is more evidence. A matcher repeats a keypoint that has two plausible angles. */
  countsRepeats: boolean;
  describe(model: Model, points: Points, members: Members): ModelShape;
}

const kind = <Model>(definition: KindOfModel<Model>): KindOfModel<unknown> => definition;

export const KINDS: Record<ModelKind, KindOfModel<unknown>> = {
  homography: kind({
    family: (points, domain) => surfaceFamily(homographies(points), points, domain),
    smoothness: 0.5,
    countsRepeats: false,
    describe: ({ shape, noise }) => ({ kind: 'homography', matrix: shape, noise }),
  }),
  motion: kind({
    family: motions,
    smoothness: 1,
    countsRepeats: false,
    describe: ({ shape, noise }) => ({ kind: 'motion', matrix: shape, noise }),
  }),
  line: kind({
    family: (points, domain) => surfaceFamily(lines(points, domain), points, domain),
    smoothness: 0,
    countsRepeats: false,
    describe({ shape, noise }, points, members) {
      const { through, direction } = shape;
      const positions = positionsAlong(points, members, through, direction).sort();
      const [from, to] = [positions[0], positions[members.length - 1]].map((position) => pointAt(shape, position));
      const [a, b] = [-direction[1], direction[0]];
      return { kind: 'line', equation: [a, b, -a * through[0] - b * through[1]], from, to, noise };
    },
  }),
  interval: kind({
    family: intervals,
    smoothness: 0,
    countsRepeats: false,
    describe: ({ shape, ends, noise }) => ({
      kind: 'interval',
      from: pointAt(shape, ends[0]),
      to: pointAt(shape, ends[1]),
      noise,
    }),
  }),
  circle: kind({
    family: (points, domain) => surfaceFamily(circles(points, domain), points, domain),
    smoothness: 0,
    countsRepeats: false,
    describe: ({ shape, noise }) => ({ kind: 'circle', ...shape, noise }),
  }),
  gaussian: kind({
    family: gaussians,
    smoothness: 0,
    countsRepeats: true,
    describe: (scatter, points, members) => ({ kind: 'gaussian', ...scatter, weight: members.length / points.count }),
  }),
};

/** The models that may explain some points, as plain data, which can pass between threads. */
export interface ModelSpace {
  kind: ModelKind;
  points: Points;
  domain: PointDomain;
  /** A model costs its complexity and this many nats more, all halved for each step of `detail`. */
  labelCost: number;
  detail: number;
}

export const modelCostsOf = ({ kind, points, domain, labelCost, detail }: ModelSpace): ModelCosts<unknown> => ({
  family: KINDS[kind].family(points, domain),
  labelCost: (complexity) => 2 ** -detail * (complexity + labelCost),
});
