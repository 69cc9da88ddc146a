import type { Box, Size } from './geometry.ts';

/** Zero for a box with a negative side, such as the intersection of two that do not meet. */
export const area = ({ width, height }: Size): number => Math.max(width, 0) * Math.max(height, 0);

export const contains = (box: Box, x: number, y: number): boolean =>
  x >= box.x && y >= box.y && x < box.x + box.width && y < box.y + box.height;

/** The smallest box of whole pixels around these edges. */
export function spanning(left: number, top: number, right: number, bottom: number): Box {
  const [x, y] = [Math.floor(left), Math.floor(top)];
  return { x, y, width: Math.ceil(right) - x, height: Math.ceil(bottom) - y };
}

export function intersect(a: Box, b: Box): Box {
  const [right, bottom] = [Math.min(a.x + a.width, b.x + b.width), Math.min(a.y + a.height, b.y + b.height)];
  return spanning(Math.max(a.x, b.x), Math.max(a.y, b.y), right, bottom);
}

export function unite(a: Box, b: Box): Box {
  const [right, bottom] = [Math.max(a.x + a.width, b.x + b.width), Math.max(a.y + a.height, b.y + b.height)];
  return spanning(Math.min(a.x, b.x), Math.min(a.y, b.y), right, bottom);
}

export const padded = ({ x, y, width, height }: Box, margin: number): Box =>
  spanning(x - margin, y - margin, x + width + margin, y + height + margin);
