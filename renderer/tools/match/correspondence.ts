// Following a pair's flow: to one point's partner, and for every pixel of a morph.
import { isKnownFlow } from '../../../native-worker/api/flow.ts';
import { type Matrix3, type Point, project, type Size } from '../../../native-worker/api/geometry.ts';
import type { PairSketch } from '../../../native-worker/tools/match/api/pair.ts';

/** In cells. */
const LONGEST_STRETCH = 4;

/** A photograph's size, and the flow from it to the other. */
export interface Flowing extends Size {
  sketch: PairSketch;
}

/** The index of the cell in which a point of the photograph lies, on a grid that spans it. */
function cellAt(grid: Size, photo: Size, x: number, y: number): number {
  const column = Math.min(Math.max(Math.floor(((x + 0.5) * grid.width) / photo.width), 0), grid.width - 1);
  const row = Math.min(Math.max(Math.floor(((y + 0.5) * grid.height) / photo.height), 0), grid.height - 1);
  return row * grid.width + column;
}

/** Where a point is in the other photograph, and whether it is on the subject, where alone that can be trusted. */
export function partnerOf(photo: Flowing, [x, y]: Point): { point: Point; onSubject: boolean } | undefined {
  if (x < -0.5 || y < -0.5 || x > photo.width - 0.5 || y > photo.height - 0.5) return undefined;
  const { data, mask } = photo.sketch;
  const cell = cellAt(photo.sketch, photo, x, y);
  const [u, v] = [data[2 * cell], data[2 * cell + 1]];
  return isKnownFlow(u, v) ? { point: [x + u, y + v], onSubject: mask[cell] > 0 } : undefined;
}

/** A small copy of a photograph, as RGBA. */
export interface PhotoPixels extends Size {
  data: Uint8Array;
  photo: Size;
}

/**
 * One subject on its way to the shape and colours of the other, on the grid of the first's sketch. `back` is the
 * rigid motion from the second to the first; taking it out leaves the change of shape, and lets a mirrored pair morph.
 */
export class Morph {
  /** For each cell: how far it travels, in cells, and its colour at either end. */
  private readonly travel: Float32Array;
  private readonly colours: [Uint8Array, Uint8Array];
  private readonly sketch: PairSketch;

  constructor(from: Flowing, [own, other]: PhotoPixels[], back: Matrix3) {
    const { width, height, data } = (this.sketch = from.sketch);
    const [across, down] = [from.width / width, from.height / height];
    this.travel = new Float32Array(2 * width * height);
    this.colours = [new Uint8Array(4 * width * height), new Uint8Array(4 * width * height)];
    for (let cell = 0; cell < width * height; cell++) {
      const start: Point = [((cell % width) + 0.5) * across - 0.5, (Math.floor(cell / width) + 0.5) * down - 0.5];
      const end: Point = [start[0] + data[2 * cell], start[1] + data[2 * cell + 1]];
      const [x, y] = project(back, end);
      this.travel.set([(x - start[0]) / across, (y - start[1]) / down], 2 * cell);
      [own, other].forEach((pixels, side) => {
        const at = 4 * cellAt(pixels, pixels.photo, ...(side ? end : start));
        this.colours[side].set(pixels.data.subarray(at, at + 4), 4 * cell);
      });
    }
  }

  /** RGBA at a `share` of the way, transparent off the subject. Each cell covers the gap to its moved neighbours. */
  at(share: number): Uint8ClampedArray<ArrayBuffer> {
    const {
      travel,
      colours: [own, other],
    } = this;
    const { width, height, mask } = this.sketch;
    const out = new Uint8ClampedArray(4 * width * height);
    for (let cell = 0; cell < mask.length; cell++) {
      if (mask[cell] === 0) continue;
      const left = Math.round((cell % width) + share * travel[2 * cell]);
      const top = Math.round(Math.floor(cell / width) + share * travel[2 * cell + 1]);
      const reach = 1 + Math.ceil(share * this.stretchAt(cell));
      for (let y = Math.max(top, 0); y < Math.min(top + reach, height); y++) {
        for (let x = Math.max(left, 0); x < Math.min(left + reach, width); x++) {
          const to = 4 * (y * width + x);
          for (let c = 0; c < 3; c++)
            out[to + c] = own[4 * cell + c] + share * (other[4 * cell + c] - own[4 * cell + c]);
          out[to + 3] = 255;
        }
      }
    }
    return out;
  }

  /** How far a cell parts from those to its right and below, up to what a tear in the flow would give. */
  private stretchAt(cell: number): number {
    const { travel } = this;
    const gap = (neighbour: number): number =>
      Math.abs(travel[2 * neighbour] - travel[2 * cell]) + Math.abs(travel[2 * neighbour + 1] - travel[2 * cell + 1]) ||
      0;
    return Math.min(Math.max(gap(cell + 1), gap(cell + this.sketch.width)), LONGEST_STRETCH);
  }
}
