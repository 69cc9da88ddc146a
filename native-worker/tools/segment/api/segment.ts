import { z } from 'zod';
import { area, intersect } from '../../../api/boxes.ts';
import { crfOptions } from './crf.ts';
import { labelWeights } from './crf-settings.ts';
import { box, size } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';
import { GUESS_FORMS } from './refine.ts';

export const BACKGROUND = 0;
export const MAX_LABEL = 254;
export const labelValue = z.int().min(0).max(MAX_LABEL);

const FAR = 1e6;
const coordinate = z.number().min(-FAR).max(FAR);
const points = z.array(z.tuple([coordinate, coordinate]));
const path = { radius: z.number().min(0.5).max(FAR), points: points.min(1) };

/** One gesture, in the photograph's pixels. Where marks overlap, the later one counts. */
export const edit = z.discriminatedUnion('kind', [
  /** The label lies inside. It replaces an earlier box of that label in much the same place. */
  z.object({ kind: z.literal('box'), label: labelValue.min(1), box }),
  /** A hint, from which the solver spreads the label. */
  z.object({ kind: z.literal('stroke'), label: labelValue, ...path }),
  /** The brush and the polygon are exact: they set their own pixels, after the solver, and change no others. */
  z.object({ kind: z.literal('brush'), label: labelValue, ...path }),
  z.object({ kind: z.literal('polygon'), label: labelValue, points: points.min(3) }),
  /** Takes away the strokes and exact marks under it. */
  z.object({ kind: z.literal('eraser'), ...path }),
]);
export type Edit = z.infer<typeof edit>;

type BoxEdit = Extract<Edit, { kind: 'box' }>;

/** A new box replaces an earlier one of its label when their intersection over union exceeds this. */
const SAME_BOX = 0.4;

export function boxesInForce(edits: Edit[]): BoxEdit[] {
  const replaces = (later: BoxEdit, { label, box }: BoxEdit): boolean => {
    const shared = area(intersect(later.box, box));
    return later.label === label && shared > SAME_BOX * (area(later.box) + area(box) - shared);
  };
  const boxes = edits.filter((each) => each.kind === 'box');
  return boxes.filter((box, index) => !boxes.slice(index + 1).some((later) => replaces(later, box)));
}

/** Row by row, each run as 256 × the column after its last, plus its label. */
export const labelRuns = size.extend({ runs: z.custom<Uint32Array>((value) => value instanceof Uint32Array) });
export type LabelRuns = z.infer<typeof labelRuns>;

const crf = crfOptions.shape;
const startingAt = (option: z.ZodDefault<z.ZodNumber>, value: number) =>
  option
    .unwrap()
    .default(value)
    .meta({ ...option.meta() });

/** The CRF only settles the boundary that the cut found, so it pulls less far than it does in `refine`. */
export const segmentOptions = z.object({
  coherence: z.number().min(0).max(200).default(14).meta({
    title: 'Coherence',
    description: 'What a boundary costs where the photograph has no edge. Lower it to keep thin parts.',
  }),
  rounds: z.int().min(1).max(30).default(4).meta({
    title: 'Rounds',
    description: 'How many times at most the colours are learned and the picture is cut again.',
  }),
  connected: z.boolean().default(true).meta({
    title: 'Connected only',
    description: 'Drop patches that touch no stroke. Turn it off to take everything that looks alike.',
  }),
  detail: z.number().min(0.01).max(4).default(0.16).meta({
    title: 'Detail',
    description: 'The most megapixels to solve at before edges are refined. More keeps finer parts, and is slower.',
  }),
  ...crf,
  iterations: crf.iterations.unwrap().default(3).meta({
    title: 'Iterations',
    description: 'The most steps that the CRF solver takes.',
  }),
  appearanceWeight: startingAt(crf.appearanceWeight, 4),
  reach: startingAt(crf.reach, 3),
  colourWidth: startingAt(crf.colourWidth, 10),
  smoothnessWeight: startingAt(crf.smoothnessWeight, 1),
  smoothnessWidth: startingAt(crf.smoothnessWidth, 1),
});
export type SegmentOptions = z.infer<typeof segmentOptions>;

/** How far the CRF trusts the cut's labels, until it has learned better. */
export const CUT_CUES = { given: 2, nearby: 0, alike: 0 };

export const cutoutOptions = z.object({
  softEdges: z.boolean().default(true).meta({
    title: 'Soft edges',
    description:
      "Make a cut-out partly transparent where it blends with the background, and take the background's colour out.",
  }),
  edgeWidth: z.int().min(1).max(64).optional().meta({
    title: 'Edge width',
    description: 'How far from the boundary, in pixels, a soft edge may reach. Raise it for fur and blur.',
  }),
});
export type CutoutOptions = z.infer<typeof cutoutOptions>;

export const guessFile = z.object({
  form: z.enum(GUESS_FORMS),
  file: filePath,
  /** For labels that are not rough: they stay as they are until a stroke or a box asks for the solver. */
  exact: z.boolean().optional(),
});
export type GuessFile = z.infer<typeof guessFile>;

/** A photograph, and all that the user has said about it. */
export const markedImage = z.object({
  file: filePath,
  edits: z.array(edit).default([]),
  /** Strokes as an image: 255 object, 0 background, anything else unmarked. */
  scribbles: filePath.optional(),
  /** A first guess from another tool, which the edits correct. */
  guess: guessFile.optional(),
  /** From `learn`. */
  weights: labelWeights.optional(),
});
export type MarkedImage = z.infer<typeof markedImage>;

export const segmentSummary = z.object({
  /** Of the dense CRF's labels at the working size. */
  energy: z.number(),
  /** What the CRF solver minimises, at the start and after each iteration. */
  energies: z.array(z.number()),
  /** Why the rounds of colour learning and cutting stopped. */
  stopReason,
  rounds: z.int(),
  workingSize: size,
});
export type SegmentSummary = z.infer<typeof segmentSummary>;

export const segmentOperation = {
  summary: 'Cut a subject out of a photograph, from a box or a few strokes',
  inputs: markedImage,
  options: segmentOptions.extend(cutoutOptions.shape),
  result: segmentSummary.extend({
    /** The share of the photograph that the mask covers. */
    coverage: z.number(),
  }),
} satisfies Operation;

const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);

/** How unsure the solver is, from 0 to 255, in square cells of `cell` pixels from the pixel (x, y). */
export const doubtMap = box.extend({ cell: z.int(), data: bytes });
export type DoubtMap = z.infer<typeof doubtMap>;

const labelling = z.object({
  labels: labelRuns,
  /** Missing, with `doubt`, while the edits give the solver too little to go on. Only the marks are labelled then. */
  summary: segmentSummary.optional(),
  doubt: doubtMap.optional(),
  /** What to draw next, if the solver needs more. */
  advice: z.string().optional(),
});
export type Labelling = z.infer<typeof labelling>;

export const labelOperation = {
  summary: 'Label a photograph from its edits, in memory',
  inputs: markedImage.extend({
    /** Keep the photograph and its solvers for the next call that has the same key. The answer is no different. */
    session: z.string().optional(),
  }),
  options: segmentOptions,
  result: labelling,
} satisfies Operation;

const fileName = z.string().min(1);
const channel = z.int().min(0).max(255);

export const writeMasksOperation = {
  summary: 'Write finished labels as masks, a label image and a cut-out',
  inputs: z.object({
    file: filePath,
    labels: labelRuns,
    /** Edges that these drew exactly stay hard. */
    edits: z.array(edit).default([]),
    /** A mask with no label is of everything but the background. */
    masks: z.array(z.object({ name: fileName, label: labelValue.optional() })).default([]),
    labelImage: z.object({ name: fileName, palette: z.array(z.tuple([channel, channel, channel])) }).optional(),
    /** The extension chooses PNG or TIFF. */
    cutout: fileName.optional(),
  }),
  options: cutoutOptions,
  result: z.object({}),
} satisfies Operation;

export const writeExampleOperation = {
  summary: "Write what the editor's CRF is given at a first attempt, and the finished labels, for `learn`",
  inputs: markedImage.extend({ truth: labelRuns, name: fileName }),
  options: segmentOptions,
  result: z.object({
    /** Names in the output folder. Missing if the solver had no part in the finished labels. */
    example: z.object({ file: fileName, labels: fileName, truth: fileName }).optional(),
  }),
} satisfies Operation;
