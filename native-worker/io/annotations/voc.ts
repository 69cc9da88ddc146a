import type { LegendEntry } from '../../tools/segment/api/annotations.ts';
import { boundsOf, spansOf } from '../../solvers/segmentation/pieces.ts';
import { fromRuns } from '../../solvers/segmentation/runs.ts';
import type { Colour } from '../images/image.ts';
import { writeLabels } from '../images/labels.ts';
import { type AnnotatedImage, escapeXml, type LabelledRegion, type WriterFactory } from './writer.ts';

/** What VOC gives pixels that are not to be judged, and so what objects get once the numbers run out. */
export const VOID = 255;

/** VOC's own colours: an index's bits are dealt to red, green and blue in turn, from their highest bits down. */
const PALETTE = Array.from({ length: 256 }, (_, index): Colour => {
  const level = (first: number): number =>
    [0, 1, 2].reduce((sum, turn) => sum + ((index >> (first + 3 * turn)) & 1) * (128 >> turn), 0);
  return [level(0), level(1), level(2)];
});

const elements = (fields: Record<string, string | number>): string =>
  Object.entries(fields)
    .map(([name, value]) => `<${name}>${escapeXml(String(value))}</${name}>`)
    .join('');

/** VOC counts pixels from 1, and a box includes its last. */
function objectXml({ label, pieces }: LabelledRegion, image: AnnotatedImage): string {
  const { x, y, width, height } = boundsOf(spansOf(pieces));
  const box = { xmin: x + 1, ymin: y + 1, xmax: x + width, ymax: y + height };
  const truncated = Number(x === 0 || y === 0 || box.xmax === image.width || box.ymax === image.height);
  const facts = { name: label.name, pose: 'Unspecified', truncated, difficult: 0 };
  return `<object>${elements(facts)}<bndbox>${elements(box)}</bndbox></object>`;
}

function annotationXml(image: AnnotatedImage, filename: string): string {
  const { width, height, objects } = image;
  const lines = [
    elements({ folder: 'voc', filename }),
    `<size>${elements({ width, height, depth: 3 })}</size>`,
    elements({ segmented: 1 }),
    ...objects.map((object) => objectXml(object, image)),
  ];
  return `<annotation>\n${lines.map((line) => `  ${line}\n`).join('')}</annotation>\n`;
}

function objectNumbers({ width, height, objects }: AnnotatedImage): Uint8Array {
  const data = new Uint8Array(width * height);
  objects.forEach(({ pieces }, index) => {
    for (const { y, left, right } of spansOf(pieces))
      data.fill(Math.min(index + 1, VOID), y * width + left, y * width + right);
  });
  return data;
}

/** CVAT's list of classes, whose nth line is index n. */
function labelMap(legend: LegendEntry[]): string {
  const lines = PALETTE.slice(0, Math.max(...legend.map(({ value }) => value)) + 1).map((colour, index) => {
    const name = index === 0 ? 'background' : legend.find(({ value }) => value === index)?.name;
    return `${name?.replace(/^#|[:\p{Cc}]/gu, '_') ?? `unused ${index}`}:${colour.join(',')}::\n`;
  });
  return `# label:color_rgb:parts:actions\n${lines.join('')}`;
}

export const vocWriter: WriterFactory = (out, legend) => {
  const folder = out.within('voc');
  let list = '';
  return {
    async add(image) {
      const { stem, width, height } = image;
      const filename = await image.placeIn(folder.within('JPEGImages'), 'jpeg');
      await folder.within('Annotations').write(`${stem}.xml`, annotationXml(image, filename));
      const write = (kind: string, data: Uint8Array): Promise<void> =>
        writeLabels(folder.within(kind), `${stem}.png`, { width, height, data, palette: PALETTE });
      await write('SegmentationClass', fromRuns(image.labels).data);
      await write('SegmentationObject', objectNumbers(image));
      list += `${stem}\n`;
    },

    async finish() {
      for (const task of ['Main', 'Segmentation'])
        await folder.within('ImageSets').within(task).write('trainval.txt', list);
      await folder.write('labelmap.txt', labelMap(legend));
    },
  };
};
