import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { BACKGROUND } from '../../tools/segment/api/segment.ts';
import { UNLABELLED } from '../../solvers/crf/refine/guess.ts';
import { readLabels } from '../images/labels.ts';
import { readJson, readText } from '../files/text.ts';
import { type Category, type AnnotationEntry } from './entry.ts';
import { parsed } from '../documents/parse.ts';

const ownLegend = z.object({
  labels: z.array(z.object({ value: z.int(), name: z.string(), colour: z.string().optional() })),
});

const hexOf = (levels: number[]): string => `#${Buffer.from(levels).toString('hex')}`;

/** A name on each line, counting from 0. CVAT follows it with a colon and a colour. */
export const parseClassList = (text: string): Category[] =>
  text
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line, value) => {
      const [name, levels = ''] = line.split(':');
      return {
        value,
        name: name.trim(),
        colour: /^\d+,\d+,\d+$/.test(levels) ? hexOf(levels.split(',').map(Number)) : undefined,
      };
    });

/** Our own labels.json, or the list that CVAT or labelme puts in a VOC data set, above its folders. */
export async function legendFor(folder: string): Promise<Category[]> {
  const own = join(folder, 'labels.json');
  if (existsSync(own)) return parsed(own, ownLegend, await readJson(own)).labels;
  const list = [folder, dirname(folder)]
    .flatMap((parent) => ['labelmap.txt', 'class_names.txt'].map((name) => join(parent, name)))
    .find(existsSync);
  return list ? parseClassList(await readText(list)) : [];
}

/** CVAT paints its classes in their colours, with no palette. */
const valuesByColour = (legend: Category[]): Map<number, number> =>
  new Map(legend.flatMap(({ colour, value = BACKGROUND }) => (colour ? [[parseInt(colour.slice(1), 16), value]] : [])));

export const labelImageEntry = (file: string, name: string, legend: Category[]): AnnotationEntry => ({
  name,
  origin: file,
  size: {},
  async paint(canvas) {
    const { data, palette } = await readLabels(file, canvas, valuesByColour(legend));
    const present = new Uint8Array(256);
    for (let pixel = 0; pixel < data.length; pixel++) present[data[pixel]] = 1;
    // Plain black and white is a mask, not a picture with nothing labelled.
    const isMask = !palette && !present.subarray(1, UNLABELLED).includes(1);
    const labels = present.map((isPresent, stored) => {
      const value = stored === UNLABELLED ? Number(isMask) : stored;
      if (!isPresent || value === BACKGROUND) return BACKGROUND;
      return canvas.labelOf(legend.find((category) => category.value === value) ?? { value });
    });
    for (let pixel = 0; pixel < data.length; pixel++) canvas.data[pixel] = labels[data[pixel]];
  },
});
