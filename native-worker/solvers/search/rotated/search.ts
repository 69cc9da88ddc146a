// Kim's "Forapro" search, sections 3.2 to 3.4: at each of a few scales, parts of the template are sighted by their
// features and propose poses. Correlation over the whole template then judges the poses, and the best are polished.
import type { FindOptions } from '../../../tools/find/api/find.ts';
import { centreOf, scaling, type Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { warpPlane } from '../../imaging/warp.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import type { Heat } from '../heat.ts';
import { placementOf, type Pose, type Scored, selectDistinct, type Selection } from '../matches.ts';
import type { Searchable } from '../searchable.ts';
import { Describer, distanceWeights, type Features, orientationAt } from './features.ts';
import { accumulatorHough, type Consensus, matrixHough, type Vote } from './hough.ts';
import { chooseParts, sightParts, STABLE } from './parts.ts';
import { polish } from './polish.ts';
import { type Rated, Verifier } from './verify.ts';

export type RotatedOptions = Selection &
  Pick<FindOptions, 'verification' | 'features' | 'parts' | 'partRadius' | 'minScale' | 'maxScale' | 'occlusion'>;

/** A template is shrunk by halves until its shorter side is from this many radii to twice as many. */
const RADII_ACROSS = 2.6;
const LEAST_RADIUS = 3;
export const LEAST_ROTATED_SIDE = 12;
const SCALE_STEP = 1.2;
/** The paper's candidates for each part, to which one is added for each match wanted. */
const SIGHTINGS = 10;
/** Votes this close, in working pixels, are for the same match. */
const VOTE_REACH = 3;
const [ROUGH_SAMPLES, FINAL_SAMPLES] = [400, 20_000];
/** How much climbing, and then polishing, may be expected to add to a score. */
const [CLIMBING_GAIN, POLISHING_GAIN] = [0.3, 0.02];

const CLIMBING_ROUNDS = 10;
/** Poses that overlap by more than this are attempts at one match. */
const SAME_PLACE = 0.85;
/** Less would not show in the heat map. */
const FAINT_SUPPORT = 0.2;

const markRadius = ({ width, height }: Size): number => Math.min(width, height) / 4;

/** DiagonalScales in even ratios from the least to the greatest. */
function scalesOf({ minScale, maxScale }: RotatedOptions): number[] {
  const steps = Math.ceil(Math.log(maxScale / minScale) / Math.log(SCALE_STEP));
  return Array.from({ length: steps + 1 }, (_, step) => minScale * (maxScale / minScale) ** (step / (steps || 1)));
}

/** The template at one scale, as large as it would be on one level of an image's pyramid. */
function describeTemplate(arena: Arena, template: Searchable, zoom: number, describer: Describer): Features {
  const level = Math.max(Math.floor(-Math.log2(zoom)), 0);
  const [width, height] = [template.width, template.height].map((side) => Math.floor((side - 1) * zoom) + 1);
  const scaled = warpPlane(arena, template.grey(level), scaling(1 / (zoom * 2 ** level)), { width, height }, 2);
  return describer.describe(arena, scaled, true);
}

interface Proposal extends Pose {
  /** The weight of its votes, as a share of the most that there could be. */
  support: number;
}

/** Poses of the template at one scale, from its parts' votes. */
function propose(
  image: Searchable,
  template: Searchable,
  scale: number,
  options: RotatedOptions,
  monitor: Monitor,
): Proposal[] {
  const side = (Math.min(template.width, template.height) - 1) * scale;
  const level = Math.max(Math.floor(Math.log2(side / (RADII_ACROSS * options.partRadius))), 0);
  // A small template needs smaller parts. Few sizes are allowed, because each costs the image a set of features.
  const radius = [options.partRadius, 7, 5, LEAST_RADIUS].find(
    (radius) => radius <= options.partRadius && RADII_ACROSS * radius <= side,
  );
  if (!radius) return [];
  const describer = image.keep(`describer ${radius}`, (arena) => new Describer(arena, radius));
  const seen = image.keep(`features ${level} ${radius}`, (arena) =>
    describer.describe(arena, image.grey(level), false, monitor),
  );

  using arena = new Arena();
  const zoom = scale / 2 ** level;
  const wanted = describeTemplate(arena, template, zoom, describer);
  const weights = distanceWeights(arena, options.features);
  const alone = options.verification === 'ncc';
  const parts = chooseParts(wanted, radius, weights, alone ? 1 : options.parts);
  const middle = centreOf(template);
  const votes = sightParts(seen, wanted, parts, weights, (alone ? 2 : 1) * SIGHTINGS + options.count).flatMap(
    (sightings, part) => {
      const [across, down] = [middle[0] * zoom - parts[part][0], middle[1] * zoom - parts[part][1]];
      return sightings.map(({ at, distance }): Vote => {
        const turn = orientationAt(seen, at) - orientationAt(wanted, parts[part]);
        const [cosine, sine] = [Math.cos(turn), Math.sin(turn)];
        return {
          x: at[0] + cosine * across - sine * down,
          y: at[1] + sine * across + cosine * down,
          turn,
          weight: 1 - distance,
          part,
        };
      });
    },
  );
  const pixel = 2 ** level;

  const count = SIGHTINGS + options.count;
  const agreed: Record<RotatedOptions['verification'], () => Consensus[]> = {
    'matrix-hough': () => matrixHough(votes, VOTE_REACH, count),
    'accumulator-hough': () => accumulatorHough(arena, votes, seen, VOTE_REACH, count),
    ncc: () =>
      votes.flatMap((vote) =>
        [-1, 0, 1].map((way) => ({ ...vote, turn: vote.turn + (way * STABLE.degrees * Math.PI) / 180 })),
      ),
  };
  return agreed[options.verification]().map(({ x, y, turn, weight }) => ({
    centre: [x * pixel, y * pixel],
    turn,
    scale,
    support: weight / parts.length,
  }));
}

/** Climbs from the likeliest poses, and polishes those that come near enough to the least score. */
function verify(
  image: Searchable,
  template: Searchable,
  poses: Pose[],
  options: RotatedOptions,
  heat: Heat | undefined,
  monitor: Monitor,
): Scored[] {
  const { count, minScore, overlap, minScale, maxScale, occlusion } = options;
  const [rough, final] = [ROUGH_SAMPLES, FINAL_SAMPLES].map(
    (samples) => new Verifier(image, template, samples, occlusion),
  );
  const select = (rated: Rated[], selection: Selection): (Rated & Scored)[] =>
    selectDistinct(
      rated
        .filter(({ score }) => score >= selection.minScore)
        .map((pose) => ({ ...pose, ...placementOf(pose, template) })),
      selection,
    );
  // Until poses are precise, a wrong one must not hide a right one beside it.
  const hopeful = select(rough.rate(poses), {
    count: 2 * count + SIGHTINGS,
    minScore: minScore - CLIMBING_GAIN,
    overlap: SAME_PLACE,
  });
  monitor(0);
  const climbed = rough.rate(hopeful, {
    rounds: CLIMBING_ROUNDS,
    minScale,
    maxScale,
    hopeless: minScore - CLIMBING_GAIN / 3,
  });
  for (const { centre, score } of climbed) heat?.mark(centre, markRadius(template), score);
  const near = select(climbed, { count: 2 * count, minScore: minScore - 2 * POLISHING_GAIN, overlap: SAME_PLACE });
  const promising = select(final.rate(near), {
    count,
    minScore: minScore - POLISHING_GAIN,
    overlap: Math.min(overlap, SAME_PLACE),
  });
  const polished = final.rate(
    promising.map((pose, index) => {
      monitor(index / promising.length);
      return polish(image, template, pose) ?? pose;
    }),
  );
  const better = polished.map((pose, index) =>
    pose.score >= promising[index].score - POLISHING_GAIN / 4 ? pose : promising[index],
  );
  return select(better, options).map((pose) => ({ ...placementOf(pose, template), score: pose.score }));
}

/**
 * The image keeps its features, so further templates of about the same size are found at little cost.
 * `hints` are further poses to try.
 */
export function searchRotated(
  image: Searchable,
  template: Searchable,
  options: RotatedOptions,
  heat?: Heat,
  monitor: Monitor = unmonitored,
  hints: Pose[] = [],
): Scored[] {
  const scales = scalesOf(options);
  const proposals = scales.flatMap((scale, index) => {
    const step = during(monitor, (0.8 * index) / scales.length, (0.8 * (index + 1)) / scales.length);
    step(0);
    return propose(image, template, scale, options, step);
  });
  for (const { centre, support } of proposals)
    if (support > FAINT_SUPPORT) heat?.mark(centre, markRadius(template), support);
  return verify(image, template, [...hints, ...proposals], options, heat, during(monitor, 0.8, 1));
}
