import { CoalignError } from '../../api/errors.ts';
import { MAX_MEGAPIXELS } from '../../api/formats.ts';
import { type Box, invert, type Point, type Size, toReference, unbend } from '../../api/geometry.ts';
import type { RenderOptions } from '../../tools/align/api/render.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { facingForward, frameMapping, type FramePlacement } from './mapping.ts';

/** These are enough to follow the curve that a lens gives an edge to a small fraction of a pixel. */
const POINTS_PER_EDGE = 256;
/** A zoom of 4 at any angle needs 32 times the reference's area. Far beyond that, a transform is wrong. */
const MAX_UNION_GROWTH = 100;
const ROWS_PER_CHUNK = 32;

/** The rectangle of most pixels that lies within every row's span of columns, each a start and an end. */
export function largestRectangle(spans: Int32Array): Box | undefined {
  const rows = spans.length / 2;
  let best: Box | undefined;
  let bestArea = 0;
  for (let top = 0; top < rows; top++) {
    let [left, right] = [spans[2 * top], spans[2 * top + 1]];
    for (let bottom = top; bottom < rows && (right - left) * (rows - top) > bestArea; bottom++) {
      left = Math.max(left, spans[2 * bottom]);
      right = Math.min(right, spans[2 * bottom + 1]);
      const height = bottom - top + 1;
      if ((right - left) * height <= bestArea) continue;
      bestArea = (right - left) * height;
      best = { x: left, y: top, width: right - left, height };
    }
  }
  return best;
}

/** Coverage is decided pixel by pixel by the code that resamples, so no uncovered pixel can slip into the crop. */
function commonBox(reference: Size, frames: FramePlacement[], monitor: Monitor): Box {
  using arena = new Arena();
  const spans = arena.i32(2 * reference.height);
  for (let row = 0; row < reference.height; row++) spans[2 * row + 1] = reference.width;
  const scratch = arena.perThread(8 * (reference.width + 1));
  for (const [index, frame] of frames.entries()) {
    monitor(index / frames.length);
    parallel.narrowToCovered(reference.height, ROWS_PER_CHUNK, frameMapping(arena, reference, frame), spans, scratch);
  }
  const box = largestRectangle(spans);
  if (!box) throw new CoalignError('input', 'the frames have no area in common, so there is nothing to crop to');
  return box;
}

/** The frame's outer edge in the reference's pixels. Points beyond the horizon are infinitely far. */
function outline(reference: Size, frame: FramePlacement): Point[] {
  const { width, height } = frame.size;
  const [g, h, i] = invert(facingForward(frame.matrix, reference)).slice(6);
  const steps = frame.radial ? POINTS_PER_EDGE : 1;
  const edge = Array.from({ length: steps + 1 }, (_, step): Point[] => {
    const [x, y] = [(width * step) / steps - 0.5, (height * step) / steps - 0.5];
    return [
      [x, -0.5],
      [x, height - 0.5],
      [-0.5, y],
      [width - 0.5, y],
    ];
  });
  return edge.flat().map((point) => {
    const [x, y] = unbend(point, frame.radial?.frame ?? 0, frame.size);
    return g * x + h * y + i > 0 ? toReference(frame, point, reference, frame.size) : [Infinity, Infinity];
  });
}

function unionBox(reference: Size, frames: FramePlacement[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of frames.flatMap((frame) => outline(reference, frame))) {
    [left, right] = [Math.min(left, Math.ceil(x)), Math.max(right, Math.ceil(x))];
    [top, bottom] = [Math.min(top, Math.ceil(y)), Math.max(bottom, Math.ceil(y))];
  }
  const [width, height] = [Math.max(right - left, 1), Math.max(bottom - top, 1)];
  const limit = Math.min(MAX_MEGAPIXELS * 1e6, MAX_UNION_GROWTH * reference.width * reference.height);
  // Adding zero turns the -0 that Math.ceil can give into 0.
  if (width * height <= limit) return { x: left + 0, y: top + 0, width, height };
  const extent = Number.isFinite(width * height) ? `span ${width} × ${height} pixels` : 'reach the horizon';
  throw new CoalignError(
    'input',
    `together the frames ${extent}; keep the reference's frame, or leave out the farthest`,
  );
}

/** The area to write, in the reference's pixels. The common area lies within the reference's frame. */
export function canvasBox(
  reference: Size,
  frames: FramePlacement[],
  canvas: RenderOptions['canvas'],
  monitor = unmonitored,
): Box {
  if (reference.width * reference.height > MAX_MEGAPIXELS * 1e6) {
    throw new CoalignError('input', `the reference is over the limit of ${MAX_MEGAPIXELS} megapixels`);
  }
  if (canvas === 'common') return commonBox(reference, frames, monitor);
  if (canvas === 'union') return unionBox(reference, frames);
  return { x: 0, y: 0, width: reference.width, height: reference.height };
}
