import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import { AROUND_PIXELS, polygonOf } from '../../solvers/segmentation/outlines.ts';
import { areaOf, boundsOf, spansOf } from '../../solvers/segmentation/pieces.ts';
import { countsOf, packCounts } from './rle.ts';
import type { WriterFactory } from './writer.ts';

export const cocoWriter: WriterFactory = (out, legend, { encoding, crowd, tolerance }) => {
  const folder = out.within('coco');
  const images: object[] = [];
  const annotations: object[] = [];
  return {
    async add(image) {
      const { width, height } = image;
      images.push({ id: images.length + 1, file_name: await image.placeIn(folder.within('images')), width, height });
      for (const { label, pieces } of image.objects) {
        const spans = spansOf(pieces);
        const box = boundsOf(spans);
        annotations.push({
          id: annotations.length + 1,
          image_id: images.length,
          category_id: label.value,
          segmentation:
            encoding === 'rle'
              ? { size: [height, width], counts: packCounts(countsOf(spans, image)) }
              : pieces.map((piece) => polygonOf(piece, AROUND_PIXELS, tolerance).flat()),
          area: areaOf(spans),
          bbox: [box.x, box.y, box.width, box.height],
          iscrowd: Number(crowd),
        });
      }
    },

    finish() {
      const categories = legend
        .filter(({ value }) => value !== BACKGROUND)
        .map(({ value, name, colour }) => ({ id: value, name, supercategory: '', color: colour }));
      const info = { description: 'Masks made in Coalign' };
      return folder.write(
        'annotations.json',
        `${JSON.stringify({ info, licenses: [], categories, images, annotations })}\n`,
      );
    },
  };
};
