import { z } from 'zod';
import { directOptions } from '../../align/api/align.ts';
import { methodOption } from './appearance.ts';
import { box, point, type Point, size } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';
import { flag } from '../../../api/option-kinds.ts';
import { renderOptions } from '../../align/api/render.ts';

export const MODEL_FILE = 'model.coalign-model';
export const MODEL_EXTENSION = 'coalign-model';
export const TABLE_FILE = 'landmarks.csv';
export const LANDMARK_EXTENSIONS = ['pts', 'tps', 'csv'];

export const LEAST_POINTS = 3;
export const MOST_POINTS = 1000;
export const LEAST_EXAMPLES = 2;

/** The landmarks of one photograph. */
export const shape = z.object({
  /** Null where not even a guess is known. */
  points: z.array(point.nullable()).max(MOST_POINTS),
  /** The indices, from 0, of points that have a place but can't be seen there. */
  hidden: z.array(z.int().nonnegative()).default([]),
});
export type Shape = z.infer<typeof shape>;

/** The points, with null for each that can't be seen. */
export const visiblePoints = ({ points, hidden }: Shape): (Point | null)[] =>
  points.map((at, index) => (hidden.includes(index) ? null : at));

/** `source` is the file that the points came from, if it is not the photograph. */
const landmarkedImage = shape.extend({ file: filePath, source: z.string().optional() });
export type LandmarkedImage = z.infer<typeof landmarkedImage>;

export const trainOptions = z.object({
  variance: z.number().min(0.5).max(1).default(0.98).meta({
    title: 'Variance kept',
    description: 'The share of the examples’ variation, in shape and in appearance, that the modes must explain.',
  }),
  shapeModes: z.int().min(0).max(100).default(30).meta({
    title: 'Shape modes',
    description: 'The most to keep. With 0 the shape only moves, turns and scales.',
  }),
  appearanceModes: z.int().min(0).max(200).default(50).meta({
    title: 'Appearance modes',
    description: 'The most to keep. Each one makes fitting slower.',
  }),
  flexibility: z.number().min(0).max(10).default(1).meta({
    title: 'Flexibility',
    description: 'Lets the shape bend smoothly in ways that no example shows. With 0 it can only mix the examples.',
  }),
  features: z
    .enum(['edges', 'colour', 'grey'])
    .default('edges')
    .meta({
      title: 'Compare',
      description: 'What the model knows of each pixel.',
      choices: {
        edges: 'Colour and the direction of edges. The most precise, and the least upset by the light.',
        colour: 'Colour alone.',
        grey: 'Brightness alone; the fastest.',
      },
    }),
  pixels: z.int().min(1000).max(100_000).default(12_000).meta({
    title: 'Pixels',
    description: 'The size of the model at its finest level. Raise it if the points mark fine detail.',
  }),
  levels: z.int().min(1).max(4).default(3).meta({
    title: 'Levels',
    description: 'How many sizes of the model are fitted in turn, each twice the last. More reach further.',
  }),
  rim: z.number().min(0).max(0.5).default(0.06).meta({
    title: 'Rim',
    description: 'How far the model reaches beyond the outer points, as a share of its size, to see the outline.',
  }),
  regions: z.int().min(1).max(8).default(1).meta({
    title: 'Regions',
    description: 'Parts whose appearance varies independently, each with modes of its own. It helps with few examples.',
  }),
});
export type TrainOptions = z.infer<typeof trainOptions>;

const modelSummary = z.object({
  pointCount: z.int(),
  exampleCount: z.int(),
  shapeModes: z.int(),
  /** Of the finest level, as are `pixels`. */
  appearanceModes: z.int(),
  pixels: z.int(),
});
export type ModelSummary = z.infer<typeof modelSummary>;

export const trainLandmarksOperation = {
  summary: 'Learn a model of shape and appearance from photographs with landmarks',
  inputs: z.object({ examples: z.array(landmarkedImage).min(1) }),
  options: trainOptions,
  result: modelSummary.extend({ stopReason, model: z.string() }),
} satisfies Operation;

export const placeOptions = z.object({
  start: z
    .enum(['auto', 'search', 'previous'])
    .default('auto')
    .meta({
      title: 'Start from',
      description: 'Where fitting starts in a photograph that has no box.',
      choices: {
        auto: 'The previous photograph’s points, and a search if those lead to no good fit.',
        search: 'Wherever the model’s mean picture matches best. For unrelated photographs.',
        previous: 'The previous photograph’s points, to follow one subject among several.',
      },
    }),
  turn: z.number().min(0).max(180).default(20).meta({
    title: 'Turn',
    description: 'How many degrees the subject may be turned, beyond what the examples show. With 180, any way up.',
  }),
  method: methodOption(
    [
      'robust-simultaneous',
      'efficient-robust-normalisation',
      'robust-normalisation',
      'robust-project-out',
      'hager-belhumeur',
      'simultaneous',
      'normalisation',
      'project-out',
    ],
    'Method',
    'How each step is found.',
  ),
  loss: directOptions.shape.loss
    .unwrap()
    .default('geman-mcclure')
    .meta({ ...directOptions.shape.loss.meta(), description: 'How much a pixel that does not match may count.' }),
  threshold: z.number().min(0.5).max(20).default(1.8).meta({
    title: 'Threshold',
    description: 'Of the error function, in multiples of the typical misfit. Lower treats more as covered.',
  }),
  stiffness: z.number().min(0).max(100).default(1).meta({
    title: 'Stiffness',
    description: 'How firmly the shape is held to what the examples make likely. With 0 only the picture counts.',
  }),
  iterations: z.int().min(1).max(200).default(20).meta({
    title: 'Iterations',
    description: 'The most steps on each level.',
  }),
  tolerance: z.number().min(0).max(1).default(0.02).meta({
    title: 'Tolerance',
    description: 'Stop once a step moves the points by less than this, in pixels of the model.',
  }),
});
export type PlaceOptions = z.infer<typeof placeOptions>;

/** A grid over `box`, with a digit for each cell: from 0, trusted or outside the mesh, to 9, ignored as covered. */
export const occlusionMap = z.object({ box, rows: z.array(z.string().regex(/^\d+$/)).min(1) });
export type OcclusionMap = z.infer<typeof occlusionMap>;

/** How far to trust a fit. */
export const assessment = z.object({
  verdict: z.enum(['fitted', 'doubtful', 'failed']),
  reason: z.string(),
  /** How well the model's edges agree with the photograph's, from 0 to 1. */
  score: z.number(),
  /** The share of the mesh that was treated as covered, or lies outside the photograph. */
  covered: z.number(),
  occlusion: occlusionMap.nullable(),
  start: z.enum(['box', 'search', 'previous']).nullable(),
  /** The weighted root mean square residual before each step, coarse to fine. */
  errors: z.array(z.number()),
  stopReason,
});
export type Assessment = z.infer<typeof assessment>;

export const placedImage = assessment.extend({
  file: filePath,
  /** Null when the file could not be read; then there are no points. */
  size: size.nullable(),
  points: z.array(point),
  hidden: z.array(z.int()),
});
export type PlacedImage = z.infer<typeof placedImage>;

export const placeLandmarksOperation = {
  summary: 'Place a model’s landmarks on photographs',
  inputs: z.object({
    model: filePath,
    /** In shooting order. `previous` stands in for the points found in the entry before. */
    images: z.array(z.object({ file: filePath, box: box.optional(), previous: shape.optional() })).min(1),
  }),
  options: placeOptions,
  /** `points` are those of the first image. */
  result: z.object({ stopReason, points: z.array(point), images: z.array(placedImage) }),
} satisfies Operation;

const floats = z.custom<Float32Array>((value) => value instanceof Float32Array);

/** What it takes to draw a model's instances. Each mode is one standard deviation long. */
const modelPreview = z.object({
  summary: modelSummary,
  size,
  /** The landmarks, then the rim. */
  vertices: z.array(point),
  triangles: z.array(z.tuple([z.int(), z.int(), z.int()])),
  shapeModes: z.array(z.array(point)),
  /** Red, green and blue for each pixel of `size`, from 0 to 255; NaN outside the mesh. */
  mean: floats,
  appearanceModes: z.array(floats),
});
export type ModelPreview = z.infer<typeof modelPreview>;

export const previewModelOperation = {
  summary: 'Check a landmark model, and give its mesh and first modes',
  inputs: z.object({ model: filePath }),
  options: z.object({}),
  result: modelPreview.extend({ stopReason }),
} satisfies Operation;

export const readOptions = z.object({
  oneBased: flag('1-based .pts', 'In .pts files the first pixel is at 1, 1, as in 300-W and Menpo.'),
});

export const writeOptions = z.object({
  csv: flag('Table', 'Write landmarks.csv, with a row for each point.', true),
  pts: flag('.pts', 'Write a .pts file for each photograph.'),
  tps: flag('TPS', 'Write landmarks.tps, for morphometrics.'),
  coco: flag('COCO keypoints', 'Write landmarks.coco.json, for training a detector.'),
  ...readOptions.shape,
  masks: flag('Masks', 'Write the inside of each outline as a mask.'),
  outline: z.string().default('').meta({
    title: 'Outline',
    description: 'The points round the mask, in order and from 1, such as 1-17, 27-18. If empty, the outermost.',
  }),
  aligned: z
    .enum(['none', 'rigid', 'scaled', 'warped'])
    .default('none')
    .meta({
      title: 'Photographs',
      description: 'Also write the photographs, aligned on their landmarks.',
      choices: {
        none: 'Write no photographs.',
        rigid: 'Moved and turned onto the mean shape. Sizes stay comparable, as for a specimen series.',
        scaled: 'Also scaled, as for a portrait time-lapse.',
        warped: 'Bent so that every point lands on the mean shape.',
      },
    }),
  crop: flag('Crop', 'Cut the aligned photographs down to the subject.'),
  ...renderOptions.pick({ format: true, quality: true }).shape,
});
export type WriteOptions = z.infer<typeof writeOptions>;

export const writesAnything = ({ csv, pts, tps, coco, masks, aligned }: WriteOptions): boolean =>
  csv || pts || tps || coco || masks || aligned !== 'none';

export const writeLandmarksOperation = {
  summary: 'Write landmarks as other programs read them, as masks, or as aligned photographs',
  /** `name` has no extension. A known size saves reading the photograph. */
  inputs: z.object({
    images: z.array(landmarkedImage.extend({ name: z.string().min(1).optional(), size: size.optional() })).min(1),
  }),
  options: writeOptions,
  result: z.object({ stopReason, files: z.array(z.string()), failed: z.array(filePath) }),
} satisfies Operation;
