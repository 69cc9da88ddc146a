import { onTestFinished } from 'vitest';
import { findOptions } from '../../native-worker/tools/find/api/find.ts';
import { centreOf, compose, invert, project, translation } from '../../native-worker/api/geometry.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { Searchable } from '../../native-worker/solvers/search/searchable.ts';
import { bicubicAt, mapped } from './scenes.ts';

function untilTestEnds(resource) {
  onTestFinished(() => resource[Symbol.dispose]());
  return resource;
}

export const testArena = () => untilTestEnds(new Arena());

/** A plane of grey levels, as the searches take it. */
export const searchable = ({ width, height, data }) =>
  untilTestEnds(new Searchable({ width, height, channels: 1, data: data.map((value) => value / 255) }));

export const searchOptions = (changes = {}) => findOptions.parse(changes);

/** The background with a copy of the template, turned clockwise and scaled, about each centre. */
export function pasted(background, template, poses) {
  const [middleX, middleY] = centreOf(template);
  const toTemplate = poses.map(({ centre, degrees = 0, scale = 1 }) => {
    const [cosine, sine] = [Math.cos, Math.sin].map((part) => scale * part((degrees * Math.PI) / 180));
    return invert(
      compose(translation(...centre), [cosine, -sine, 0, sine, cosine, 0, 0, 0, 1], translation(-middleX, -middleY)),
    );
  });
  return mapped(background, (value, x, y) => {
    const inside = toTemplate
      .map((matrix) => project(matrix, [x, y]))
      .find(([u, v]) => Math.abs(u - middleX) <= middleX + 0.9 && Math.abs(v - middleY) <= middleY + 0.9);
    return inside ? bicubicAt(template, inside) : value;
  });
}
