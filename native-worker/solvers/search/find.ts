// Runs the method asked for, or chooses among the three.
import {
  centreOfMatch,
  type FindOptions,
  type Match,
  type SearchMethod,
  USUAL_MIN_SCORE,
} from '../../tools/find/api/find.ts';
import type { Size } from '../../api/geometry.ts';
import type { Arena } from '../../parallel/index.ts';
import { during, type Monitor, unmonitored } from '../monitor.ts';
import { searchDeformable } from './deformable/search.ts';
import { searchExact } from './exact/search.ts';
import { HeatMap } from './heat-map.ts';
import { overlapBetween, type TemplatePose, type ScoredPlacement, type Selection } from './matches.ts';
import { LEAST_ROTATED_SIDE, searchRotated } from './rotated/search.ts';
import type { Searchable } from './searchable.ts';

export interface Findings {
  method: SearchMethod;
  /** The best comes first. */
  matches: Match[];
  heat: HeatMap;
  reason: string;
}

type SearchFunction = (
  image: Searchable,
  template: Searchable,
  options: FindOptions & Selection,
  heat: HeatMap,
  monitor: Monitor,
  /** A simpler method found the template here. */
  hints: TemplatePose[],
) => ScoredPlacement[];

const SEARCHES: Record<SearchMethod, SearchFunction> = {
  exact: (image, template, options, heat, monitor) => searchExact(image, template, options, heat, monitor).matches,
  rotated: searchRotated,
  deformable: searchDeformable,
};

/** Whether a method can place the template in the image at all. */
export function fits(method: SearchMethod, template: Size, image: Size, { minScale }: FindOptions): boolean {
  if (method !== 'rotated') return template.width <= image.width && template.height <= image.height;
  const [[short, long], [imageShort, imageLong]] = [template, image].map(({ width, height }) =>
    [width, height].sort((a, b) => a - b),
  );
  return short >= LEAST_ROTATED_SIDE && short * minScale <= imageShort && long * minScale <= imageLong;
}

/** This range of grey levels is under half a step of a 16-bit file. */
const FLAT_RANGE = 0.001;

export function isFlat(template: Searchable): boolean {
  const { data } = template.grey();
  return data.every((value) => Math.abs(value - data[0]) < FLAT_RANGE);
}

/** A score from here up is seldom chance. */
const CONVINCING: Record<SearchMethod, number> = { exact: 0.85, rotated: 0.85, deformable: 0.16 };
/** What turning and scaling must add to a score to be worth it. */
const CLEAR_GAIN = 0.05;

/** Whether the rotated search has found something that the exact one missed, or fitted clearly worse. */
function rotationHelps(rotated: Match[], exact: Match[]): boolean {
  const explains = (upright: Match, turned: Match): boolean =>
    upright.score > turned.score - CLEAR_GAIN && overlapBetween(upright, turned) > 0.5;
  const worthAdding = ({ score }: Match): boolean =>
    score >= Math.min(CONVINCING.rotated, (exact[0]?.score ?? -Infinity) + CLEAR_GAIN);
  return rotated.some((turned) => worthAdding(turned) && !exact.some((upright) => explains(upright, turned)));
}

const convinces = ({ method, matches }: Pick<Findings, 'method' | 'matches'>): boolean =>
  matches[0]?.score >= CONVINCING[method];

function describe(method: SearchMethod, matches: Match[], minScore: number, why: string): string {
  if (matches.length === 0) return `Not found: nothing scores ${minScore} or more.`;
  const caveat = convinces({ method, matches }) ? '' : ' Even the best score is low enough to be chance.';
  return `${matches.length} ${matches.length === 1 ? 'match' : 'matches'}${why}.${caveat}`;
}

/**
 * Finds every occurrence of some templates in an image, by `options.method`. With `auto` that is the simplest method
 * whose best match is convincing. All templates share the method, and what it computes of the image.
 *
 * Positions are in the image's pixels, angles in degrees clockwise, and scores at most 1. The heat map is in `arena`.
 */
export function findTemplates(
  arena: Arena,
  image: Searchable,
  templates: Searchable[],
  options: FindOptions,
  monitor: Monitor = unmonitored,
): Findings {
  let upright: Match[] = [];
  const run = (
    method: SearchMethod,
    from: number,
    to: number,
    why: string,
    usual = USUAL_MIN_SCORE[method],
  ): Findings => {
    const minScore = options.minScore ?? usual;
    const heat = new HeatMap(arena, image);
    const all = templates.flatMap((template, index) => {
      if (!fits(method, template, image, options)) return [];
      const step = during(during(monitor, from, to), index / templates.length, (index + 1) / templates.length);
      const hints = upright.flatMap((match) =>
        match.template === index ? { centre: centreOfMatch(match), rotation: 0, scale: 1 } : [],
      );
      return SEARCHES[method](image, template, { ...options, minScore }, heat, step, hints).map((match) => ({
        ...match,
        template: index,
      }));
    });
    const matches = all.sort((first, second) => second.score - first.score).slice(0, options.count);
    return { method, matches, heat, reason: describe(method, matches, minScore, why) };
  };
  if (options.method !== 'auto') return run(options.method, 0, 1, '');

  const exact = run('exact', 0, 0.2, '; turning or scaling the template finds nothing better');
  upright = exact.matches;
  const rotated = run('rotated', 0.2, 0.7, '; turning or scaling the template fits better');
  const rigid = rotationHelps(rotated.matches, exact.matches) ? rotated : exact;
  if (convinces(rigid)) return rigid;
  const deformable = run(
    'deformable',
    0.7,
    1,
    ' by its patches; no rigid copy of the template is convincing',
    CONVINCING.deformable,
  );
  if (convinces(deformable)) return deformable;
  return rigid.matches.length > 0
    ? rigid
    : { ...exact, reason: 'Not found: neither as it is, nor turned, nor deformed.' };
}
