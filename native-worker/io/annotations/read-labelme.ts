import { z } from 'zod';
import { inputError } from '../../api/errors.ts';
import { distance, type Point } from '../../api/geometry.ts';
import type { Edit } from '../../tools/segment/api/segment.ts';
import { decoding, open } from '../images/open.ts';
import { type LabelCanvas, coordinate, draw, type AnnotationEntry } from './entry.ts';
import { parsed } from '../documents/parse.ts';

const shape = z.object({
  label: z.string(),
  points: z.array(z.tuple([coordinate, coordinate])).min(1),
  shape_type: z.string().trim().toLowerCase().nullish(),
  /** A PNG in base 64, whose corner is at the first point. */
  mask: z.string().nullish(),
});
type LabelmeShape = z.infer<typeof shape>;

const document = z.object({
  shapes: z.array(shape),
  imagePath: z.string().nullish(),
  imageWidth: z.number().nullish(),
  imageHeight: z.number().nullish(),
});

export const isLabelme = (json: object): boolean => 'shapes' in json;

/** How wide labelme makes lines and points in its own masks. */
const LINE_RADIUS = 5;

/** labelme takes a point for the pixel that it is in, and fills a polygon's outline as well as its inside. */
function marksOf({ points: given, shape_type: type }: LabelmeShape, label: number): Edit[] | undefined {
  const points = given.map(([x, y]): Point => [Math.floor(x), Math.floor(y)]);
  const [first, second = first] = points;
  const filled = (corners: Point[]): Edit[] => [
    { kind: 'polygon', label, points: corners },
    { kind: 'brush', label, radius: 0.5, points: [...corners, first] },
  ];
  switch (type ?? 'polygon') {
    case 'polygon':
    case 'oriented_rectangle':
      return filled(points);
    case 'rectangle':
      return filled(points.length > 2 ? points : [first, [second[0], first[1]], second, [first[0], second[1]]]);
    case 'circle':
      return [{ kind: 'brush', label, radius: distance(first, second) + 0.5, points: [first] }];
    case 'line':
    case 'linestrip':
    case 'point':
      return [{ kind: 'brush', label, radius: LINE_RADIUS, points }];
    default:
      return undefined;
  }
}

async function paintBitmap(
  file: string,
  png: Buffer,
  corner: Point,
  canvas: LabelCanvas,
  label: number,
): Promise<void> {
  const { width, height } = await decoding(file, open(png).metadata());
  if (width > canvas.width + 1 || height > canvas.height + 1)
    throw inputError(file, 'a mask is larger than its photograph');
  const bits = await decoding(file, open(png).extractChannel(0).raw().toBuffer());
  const [left, top] = corner.map(Math.floor);
  for (let y = Math.max(top, 0); y < Math.min(top + height, canvas.height); y++) {
    for (let x = Math.max(left, 0); x < Math.min(left + width, canvas.width); x++)
      if (bits[(y - top) * width + x - left]) canvas.data[y * canvas.width + x] = label;
  }
}

/** Later shapes go over earlier ones, as they do in labelme. */
export function labelmeEntry(file: string, json: unknown): AnnotationEntry {
  const { shapes, imagePath, imageWidth, imageHeight } = parsed(file, document, json);
  return {
    name: imagePath || file,
    origin: file,
    size: { width: imageWidth ?? undefined, height: imageHeight ?? undefined },
    async paint(canvas) {
      for (const each of shapes) {
        const label = canvas.labelOf({ name: each.label });
        const marks = marksOf(each, label);
        if (marks) draw(canvas, marks);
        else if (each.mask) await paintBitmap(file, Buffer.from(each.mask, 'base64'), each.points[0], canvas, label);
        else canvas.warn(`${file}: a shape of the kind "${each.shape_type}" is left out`);
      }
    },
  };
}
