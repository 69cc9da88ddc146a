// Masks as other programs keep them: data sets, outlines and measurements. docs/reference/exports.md lists them.
import { z } from 'zod';
import { size } from '../../../api/geometry.ts';
import { filePath, type Operation } from '../../../api/operation.ts';
import { flag } from '../../../api/option-kinds.ts';
import { labelRuns, labelValue } from './segment.ts';

const formats = {
  coco: flag('COCO', 'One JSON file for all the photographs.'),
  voc: flag('Pascal VOC', 'Class and object PNGs, and boxes in XML.'),
  yolo: flag('YOLO', 'A text file of polygons for each photograph, and data.yaml.'),
  labelme: flag('labelme', 'A JSON file of polygons for each photograph.'),
  svg: flag('SVG outlines', 'A path for each label, for drawing and cutting programs.'),
  measurements: flag('Measurements', 'A CSV of each label’s area, shape and mean colour.'),
};
export type AnnotationFormat = keyof typeof formats;
export const ANNOTATION_FORMATS = Object.keys(formats) as AnnotationFormat[];

export const annotationOptions = z.object({
  ...formats,
  photographs: flag('Photographs', 'Put the photographs into each data set, upright, as JPEG or PNG.', true),
  objects: z
    .enum(['pieces', 'labels'])
    .default('pieces')
    .meta({
      title: 'Objects',
      description: 'What counts as one object in COCO, VOC and labelme.',
      choices: {
        pieces: 'Each connected piece is an object.',
        labels: 'All the pieces of a label are one object, as when something stands in front of it.',
      },
    }),
  encoding: z
    .enum(['rle', 'polygons'])
    .default('rle')
    .meta({
      title: 'COCO masks',
      description: 'How COCO holds a mask.',
      choices: {
        rle: 'Run lengths, which are exact.',
        polygons: 'For programs that read nothing else. A cut of no width joins each hole to the outline.',
      },
    }),
  crowd: flag('COCO crowds', 'Set iscrowd, which makes most training ignore the object.'),
  tolerance: z.number().min(0).max(100).default(0).meta({
    title: 'Simplify',
    description: 'How far, in pixels, an outline may stray to save points. At 0 it gives back every pixel.',
  }),
});
export type AnnotationOptions = z.infer<typeof annotationOptions>;

const namedLabel = z.object({ value: labelValue, name: z.string() });
export type NamedLabel = z.infer<typeof namedLabel>;

const legendEntry = namedLabel.extend({
  colour: z
    .string()
    .regex(/^#[0-9a-f]{6}$/i)
    .catch('#808080'),
});
export type LegendEntry = z.infer<typeof legendEntry>;

export const writeAnnotationsOperation = {
  summary: 'Write finished labels as data sets, outlines and measurements',
  inputs: z.object({
    /** `stem` is what the photograph's files are named after. */
    images: z.array(z.object({ file: filePath, stem: z.string().min(1), labels: labelRuns })),
    legend: z.array(legendEntry),
  }),
  options: annotationOptions,
  /** How many photographs could not be read, and were left out. */
  result: z.object({ failed: z.int() }),
} satisfies Operation;

export const readAnnotationsOperation = {
  summary: 'Turn COCO, labelme or label images into a label PNG for each photograph',
  inputs: z.object({
    /** A file, or a folder to look in. */
    source: filePath,
    /** Annotations are matched by `stem`, and failing that by the name of the file. */
    images: z.array(size.extend({ file: filePath, stem: z.string() })),
    /** The labels there are. A name that is not among them gets a value that is not. */
    known: z.array(namedLabel),
  }),
  options: z.object({}),
  result: z.object({
    /** For each photograph, its PNG's name in the output folder and where that came from, or why it has none. */
    images: z.array(
      z.union([
        z.object({ output: z.string(), origin: z.string() }),
        z.object({ error: z.string() }),
        z.object({ skipped: z.string() }),
      ]),
    ),
    added: z.array(namedLabel.extend({ colour: z.string().optional() })),
  }),
} satisfies Operation;
