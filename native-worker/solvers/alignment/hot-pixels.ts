// Demosaicing and JPEG spread a hot pixel into something that looks just like a star. Only a second frame tells them
// apart: the star has moved.
import { distance, type Point } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { blend, blur } from '../imaging/filter.ts';
import { levelWithin } from '../imaging/pyramid.ts';
import { momentsOf, type Plane } from '../imaging/raster.ts';
import { type Blob, detectStars } from '../matching/sift.ts';
import { quantile } from '../statistics.ts';
import type { PicturePair } from './pair.ts';
import { greyOf, type Picture, pictureOf } from './picture.ts';

/** Edges are as often dark as bright, so the detail of other scenes has a skewness near 0. */
const SKY_SKEWNESS = 2;

function looksLikeSky(picture: Picture): boolean {
  using arena = new Arena();
  const plane = greyOf(picture).at(levelWithin(Math.max(picture.width, picture.height), 1024));
  const detail = blur(arena, plane, 4);
  blend(detail.data, plane.data, 1, detail.data, -1);
  const [, squares, cubes] = momentsOf(detail);
  return cubes > SKY_SKEWNESS * squares ** 1.5;
}

const MOST_LIGHTS = 5000;
/** These are in pixels. */
const SAME_PLACE = 0.5;
const SPOT_RADIUS = 3;

/** The lights that have a twin in the same place. */
function unmoved(lights: Blob[], others: Blob[]): Blob[] {
  const key = ([x, y]: Point, dx = 0, dy = 0): string => `${Math.round(x) + dx} ${Math.round(y) + dy}`;
  const places = new Map(others.map(({ position }) => [key(position), position]));
  const twinned = (position: Point, dx: number, dy: number): boolean => {
    const twin = places.get(key(position, dx, dy));
    return twin !== undefined && distance(twin, position) < SAME_PLACE;
  };
  return lights.filter(({ position }) => [-1, 0, 1].some((dx) => [-1, 0, 1].some((dy) => twinned(position, dx, dy))));
}

/** A copy in which each spot has the median of the ring round it. */
function paintOver(arena: Arena, { width, height, data: original }: Plane, spots: Blob[]): Plane {
  const data = arena.copy(original);
  const reach = SPOT_RADIUS + 1;
  for (const { position } of spots) {
    const [centreX, centreY] = position.map(Math.round);
    const [disc, ring]: number[][] = [[], []];
    for (let y = Math.max(centreY - reach, 0); y <= Math.min(centreY + reach, height - 1); y++) {
      for (let x = Math.max(centreX - reach, 0); x <= Math.min(centreX + reach, width - 1); x++) {
        (distance([x, y], position) <= SPOT_RADIUS ? disc : ring).push(y * width + x);
      }
    }
    const sky = quantile(
      ring.map((index) => original[index]),
      0.5,
    );
    for (const index of disc) data[index] = sky;
  }
  return { width, height, data };
}

const FEWEST_MOVED = 10;

/** Two night skies without the lights that stayed put; undefined for other scenes, and if all the lights did. */
export function withoutHotPixels(arena: Arena, pair: PicturePair): PicturePair | undefined {
  const { reference, frame } = pair;
  if (reference.width !== frame.width || reference.height !== frame.height || !looksLikeSky(reference))
    return undefined;
  const [lights, others] = [reference, frame].map((picture) => detectStars(greyOf(picture).at(0), MOST_LIGHTS));
  const spots = new Set(unmoved(lights, others));
  // The faintest lights are mostly noise, which never stays put.
  const bright = lights.at(Math.min(FEWEST_MOVED, lights.length - 1))?.contrast ?? 0;
  const clear = lights.filter(
    ({ contrast }) => contrast > Math.max(2 * lights[lights.length - 1].contrast, bright / 10),
  );
  if (clear.filter((light) => !spots.has(light)).length < FEWEST_MOVED) return undefined;
  const clean = ({ channels, ceiling }: Picture): Picture => ({
    ...pictureOf(arena, ...channels.map((pyramid) => paintOver(arena, pyramid.at(0), [...spots]))),
    ceiling,
  });
  return { ...pair, reference: clean(reference), frame: clean(frame) };
}
