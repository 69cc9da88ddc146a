// What the readers of annotations have in common.
import { z } from 'zod';

import type { Size } from '../../api/geometry.ts';
import type { Edit } from '../../tools/segment/api/segment.ts';
import { drawMarks } from '../../solvers/segmentation/marks.ts';
import type { LabelImage } from '../images/labels.ts';

/** A class as a file knows it. One with no name is known by its value alone. */
export interface Category {
  name?: string;
  value?: number;
  colour?: string;
}

export interface LabelCanvas extends LabelImage {
  /** The label to paint a class with. */
  labelOf(category: Category): number;
  warn(message: string): void;
}

/** What a source holds for one photograph. */
export interface AnnotationEntry {
  /** The photograph's name, which may have folders and an extension. */
  name: string;
  /** The file that it is in. */
  origin: string;
  size: Partial<Size>;
  paint(canvas: LabelCanvas): Promise<void> | void;
}

export const coordinate = z.number().min(-1e6).max(1e6);

export function draw({ width, height, data }: LabelImage, marks: Edit[]): void {
  drawMarks(data, { level: 0, x: 0, y: 0, width, height }, marks, ['brush', 'polygon']);
}
