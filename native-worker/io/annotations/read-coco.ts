import { z } from 'zod';
import { inputError } from '../../api/errors.ts';
import type { Point } from '../../api/geometry.ts';
import { type LabelCanvas, type Category, coordinate, draw, type AnnotationEntry } from './entry.ts';
import { parsed } from '../documents/parse.ts';
import { paintCounts, unpackCounts } from './rle.ts';

const id = z.union([z.number(), z.string()]).transform(String);
const side = z.coerce.number().optional();

const dataSet = z.object({
  images: z.array(z.object({ id, file_name: z.string(), width: side, height: side })),
  categories: z.array(z.object({ id, name: z.string(), color: z.string().optional().catch(undefined) })),
  // Masks are checked only when they are needed, as a file may describe far more photographs than the set has.
  annotations: z.array(
    z.object({ image_id: id, category_id: id, area: z.number().catch(0), segmentation: z.unknown().optional() }),
  ),
});
type Annotation = z.infer<typeof dataSet>['annotations'][number] & { index: number };

const polygons = z.array(z.array(coordinate).refine(({ length }) => length % 2 === 0, 'an x has no y'));
const runLengths = z.object({ size: z.tuple([z.int(), z.int()]), counts: z.union([z.string(), z.array(z.int())]) });

export const isCoco = (json: object): boolean => 'images' in json && 'annotations' in json;

function paintMask(file: string, { segmentation, index }: Annotation, canvas: LabelCanvas, label: number): void {
  const path = ['annotations', index, 'segmentation'];
  if (Array.isArray(segmentation)) {
    for (const numbers of parsed(file, polygons, segmentation, path)) {
      const points = numbers.flatMap((x, at): Point[] => (at % 2 === 0 ? [[x - 0.5, numbers[at + 1] - 0.5]] : []));
      draw(canvas, [{ kind: 'polygon', label, points }]);
    }
    return;
  }
  const { size, counts: given } = parsed(file, runLengths, segmentation, path);
  const counts = typeof given === 'string' ? unpackCounts(given) : given;
  const { width, height } = canvas;
  const fits =
    size[0] === height && size[1] === width && counts?.reduce((sum, count) => sum + count, 0) === width * height;
  if (!fits || counts.some((count) => count < 0))
    throw inputError(file, `${z.core.toDotPath(path)}: its runs don't add up to ${width} × ${height} pixels`);
  paintCounts(counts, canvas, label);
}

const hasMask = ({ segmentation }: Annotation): boolean =>
  Array.isArray(segmentation) ? segmentation.length > 0 : Boolean(segmentation);

export function cocoEntries(file: string, json: unknown): AnnotationEntry[] {
  const { images, categories, annotations } = parsed(file, dataSet, json);
  const classes = new Map(
    categories.map(({ id, name, color }): [string, Category] => [id, { name, value: Number(id), colour: color }]),
  );
  const byImage = new Map(images.map(({ id }): [string, Annotation[]] => [id, []]));
  annotations.forEach((annotation, index) => byImage.get(annotation.image_id)?.push({ ...annotation, index }));

  return images.map(({ id, file_name: name, width, height }) => ({
    name,
    origin: file,
    size: { width, height },
    paint(canvas) {
      const own = byImage.get(id) ?? [];
      if (!own.every(hasMask)) canvas.warn(`${file}: objects that have only a box are left out`);
      // A pixel has one label, so small objects go over large ones.
      for (const annotation of own.filter(hasMask).sort((a, b) => b.area - a.area)) {
        const category = classes.get(annotation.category_id);
        if (!category)
          throw inputError(file, `annotations[${annotation.index}]: there is no category ${annotation.category_id}`);
        paintMask(file, annotation, canvas, canvas.labelOf(category));
      }
    },
  }));
}
