import { polygonOf, THROUGH_PIXELS } from '../../solvers/segmentation/outlines.ts';
import type { WriterFactory } from './writer.ts';

/** The version of labelme whose fields these are. It warns of a file from another major version. */
const VERSION = '5.1.1';

export const labelmeWriter: WriterFactory = (out, _, { tolerance }) => ({
  async add(image) {
    const folder = out.within('labelme');
    const shapes = image.objects.flatMap(({ label, pieces }, index) =>
      pieces.map((piece) => ({
        label: label.name,
        points: polygonOf(piece, THROUGH_PIXELS, tolerance),
        group_id: pieces.length > 1 ? index + 1 : null,
        shape_type: 'polygon',
        flags: {},
      })),
    );
    const photo = {
      imagePath: await image.placeIn(folder),
      imageData: null,
      imageHeight: image.height,
      imageWidth: image.width,
    };
    await folder.write(`${image.stem}.json`, `${JSON.stringify({ version: VERSION, flags: {}, shapes, ...photo })}\n`);
  },
});
