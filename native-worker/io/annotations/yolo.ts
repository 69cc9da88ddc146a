import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import { polygonOf, THROUGH_PIXELS } from '../../solvers/segmentation/outlines.ts';
import type { WriterFactory } from './writer.ts';

/** An object is one polygon, so each piece is an object. Classes count from 0, without gaps. */
export const yoloWriter: WriterFactory = (out, legend, { tolerance }) => {
  const folder = out.within('yolo');
  const classes = legend.filter(({ value }) => value !== BACKGROUND);
  return {
    async add(image) {
      await image.placeIn(folder.within('images'));
      const lines = image.regions.flatMap(({ label, pieces }) =>
        pieces.map((piece) => {
          const shares = polygonOf(piece, THROUGH_PIXELS, tolerance).flatMap(([x, y]) => [
            x / image.width,
            y / image.height,
          ]);
          return `${classes.indexOf(label)} ${shares.map((share) => share.toFixed(6)).join(' ')}\n`;
        }),
      );
      await folder.within('labels').write(`${image.stem}.txt`, lines.join(''));
    },

    finish() {
      // A JSON string is a YAML string, and no name in one can pass for a number or a boolean.
      const names = classes.map(({ name }, index) => `  ${index}: ${JSON.stringify(name)}\n`);
      return folder.write('data.yaml', `train: images\nval: images\nnames:\n${names.join('')}`);
    },
  };
};
