import { directOptions } from '../../../tools/align/api/align.ts';
import { boundsOfMatch, matrixOfMatch } from '../../../tools/find/api/find.ts';
import { centreOf, compose, invert, project, scaling, translation } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { PairLevel } from '../../alignment/direct/level.ts';
import { isLost, refineLevel } from '../../alignment/direct/lucas-kanade.ts';
import { pictureOf } from '../../alignment/picture.ts';
import { levelWithin } from '../../imaging/pyramid.ts';
import { placementOf, type TemplatePose } from '../matches.ts';
import { cutOut, type Searchable } from '../searchable.ts';

const OPTIONS = directOptions.parse({ lighting: 'global', margin: 2, iterations: 12, tolerance: 0.02 });
/** More pixels than this square add time but hardly any precision. */
const WORKING_SIDE = 192;
const SURROUND = 1.2;

/** Refines position, angle and scale by the inverse compositional algorithm. Gives undefined if that diverges. */
export function refinePose(image: Searchable, template: Searchable, pose: TemplatePose): TemplatePose | undefined {
  const level = levelWithin(Math.sqrt(template.width * template.height), WORKING_SIDE);
  const shrink = 2 ** -level;
  const plane = image.grey(level);
  const around = {
    centre: project(scaling(shrink), pose.centre),
    rotation: pose.rotation,
    scale: pose.scale * shrink * SURROUND,
  };
  const box = boundsOfMatch(placementOf(around, template), plane);
  using arena = new Arena();
  const window = cutOut({ ...plane, channels: 1 }, box, arena.f32(box.width * box.height));
  const toWindow = compose(translation(-box.x, -box.y), scaling(shrink));
  const start = compose(toWindow, matrixOfMatch(placementOf(pose, template)), scaling(1 / shrink));
  const pair = { reference: pictureOf(arena, template.grey(level)), frame: pictureOf(arena, window) };
  using cells = new PairLevel(pair, 0, start, OPTIONS);
  const refined = refineLevel(cells, start, 'similarity', OPTIONS);
  if (isLost(refined)) return undefined;
  const matrix = compose(invert(toWindow), refined.matrix, scaling(shrink));
  return {
    centre: project(matrix, centreOf(template)),
    rotation: Math.atan2(matrix[3], matrix[0]),
    scale: Math.hypot(matrix[0], matrix[3]),
  };
}
