import { centreOfMatch, type Placement } from '../../tools/find/api/find.ts';
import type { Point, Size } from '../../api/geometry.ts';

export interface ScoredPlacement extends Placement {
  score: number;
}

/** Which matches are wanted. */
export interface Selection {
  count: number;
  minScore: number;
  /** The share of a match that a better one may cover. */
  overlap: number;
}

/** Where a template's centre lies, how far it has turned clockwise in radians, and its scale. */
export interface TemplatePose {
  centre: Point;
  rotation: number;
  scale: number;
}

export function placementOf({ centre, rotation, scale }: TemplatePose, template: Size): Placement {
  const [width, height] = [template.width * scale, template.height * scale];
  const angle = (Math.atan2(Math.sin(rotation), Math.cos(rotation)) * 180) / Math.PI;
  return { x: centre[0] - (width - 1) / 2, y: centre[1] - (height - 1) / 2, width, height, angle, scale };
}

/** The share of a box that a copy of it covers after a shift. */
export const sharedArea = ({ width, height }: Size, across: number, down: number): number =>
  (Math.max(width - Math.abs(across), 0) * Math.max(height - Math.abs(down), 0)) / (width * height);

/** The share that two matches have in common, taking the second for a shifted copy of the first. */
export function overlapBetween(first: Placement, second: Placement): number {
  const [[x, y], [otherX, otherY]] = [centreOfMatch(first), centreOfMatch(second)];
  const rotation = (first.angle * Math.PI) / 180;
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  return sharedArea(first, cosine * (otherX - x) + sine * (otherY - y), cosine * (otherY - y) - sine * (otherX - x));
}

/** Greedy non-maximum suppression: gives the best first, without those that a better one covers. */
export function selectDistinct<Item extends ScoredPlacement>(
  items: Item[],
  { count, minScore, overlap }: Selection,
): Item[] {
  const kept: Item[] = [];
  for (const item of items.toSorted((a, b) => b.score - a.score)) {
    if (kept.length === count || item.score < minScore) break;
    if (kept.every((better) => overlapBetween(better, item) <= overlap)) kept.push(item);
  }
  return kept;
}
