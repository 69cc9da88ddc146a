// Which tiles of a layer are in view, and where their corners fall on the canvas.
import { type Box, invert, type Point, type Size, unbend } from '../../native-worker/api/geometry.ts';
import { TILE_SIDE, type TileAddress, topLevel } from '../../native-worker/api/tiles.ts';
import type { Layer } from './layer.ts';

/** A place on the canvas, in its pixels, with the perspective depth that texture interpolation needs. */
export type Placed = [x: number, y: number, depth: number];

/** Takes a picture's point, measured from its outer corner, to the canvas. */
export type TilePlacement = (x: number, y: number) => Placed;

export function placementOf(
  { picture, transform }: Layer,
  content: Size,
  toCanvas: (point: Point) => Point,
): TilePlacement {
  if (!transform) return (x, y) => [...toCanvas([x - 0.5, y - 0.5]), 1];
  const m = invert(transform.matrix);
  const { frame = 0, reference = 0 } = transform.radial ?? {};
  // A matrix and its negative are the same motion; take the one that puts the picture's middle in front.
  const sign = Math.sign((m[6] * picture.width + m[7] * picture.height) / 2 + m[8]);
  return (cornerX, cornerY) => {
    const [x, y] = unbend([cornerX - 0.5, cornerY - 0.5], frame, picture);
    const depth = m[6] * x + m[7] * y + m[8];
    const bent: Point = [(m[0] * x + m[1] * y + m[2]) / depth, (m[3] * x + m[4] * y + m[5]) / depth];
    return [...toCanvas(unbend(bent, reference, content)), sign * depth];
  };
}

/** What the tile covers of the full-size picture. It is empty for an address past the edge. */
export function areaOf(picture: Size, { level, column, row }: TileAddress): Box {
  const side = TILE_SIDE * 2 ** level;
  const [x, y] = [column * side, row * side];
  return { x, y, width: Math.min(side, picture.width - x), height: Math.min(side, picture.height - y) };
}

export const parentOf = ({ level, column, row }: TileAddress): TileAddress => ({
  level: level + 1,
  column: column >> 1,
  row: row >> 1,
});

const childrenOf = ({ level, column, row }: TileAddress): TileAddress[] =>
  [0, 1, 2, 3].map((index) => ({ level: level - 1, column: 2 * column + (index & 1), row: 2 * row + (index >> 1) }));

/** Corners and the middles of edges, since lens distortion bows an edge outwards. */
const SAMPLES = [0, 0.5, 1].flatMap((down) => [0, 0.5, 1].map((across) => [across, down]));

function isOutside(points: Placed[], canvas: Size): boolean {
  const all = (test: (point: Placed) => boolean): boolean => points.every(test);
  if (points.some(([, , depth]) => depth <= 0)) return all(([, , depth]) => depth <= 0);
  return (
    all(([x]) => x < 0) || all(([x]) => x > canvas.width) || all(([, y]) => y < 0) || all(([, y]) => y > canvas.height)
  );
}

export interface VisibleTile {
  address: TileAddress;
  /** Canvas pixels per pixel of the full-size picture. */
  magnification: number;
}

/** The coarsest tiles that are not enlarged on the canvas. Under perspective their levels differ. */
export function visibleTiles(picture: Size, place: TilePlacement, canvas: Size): VisibleTile[] {
  function visit(address: TileAddress): VisibleTile[] {
    const { x, y, width, height } = areaOf(picture, address);
    if (width <= 0 || height <= 0) return [];
    const points = SAMPLES.map(([across, down]) => place(x + across * width, y + down * height));
    if (isOutside(points, canvas)) return [];
    const span = (from: Placed, to: Placed): number => Math.hypot(to[0] - from[0], to[1] - from[1]);
    const magnification = Math.max(span(points[3], points[5]) / width, span(points[1], points[7]) / height);
    const isSharp = address.level === 0 || magnification * 2 ** address.level <= 1.01;
    return isSharp ? [{ address, magnification }] : childrenOf(address).flatMap(visit);
  }
  return visit({ level: topLevel(picture), column: 0, row: 0 });
}
