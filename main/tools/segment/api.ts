import { z } from 'zod';
import { choice, flag } from '../../../native-worker/api/option-kinds.ts';
import { ANNOTATION_FORMATS, annotationOptions } from '../../../native-worker/tools/segment/api/annotations.ts';
import { crfOptions } from '../../../native-worker/tools/segment/api/crf.ts';
import { labelWeights } from '../../../native-worker/tools/segment/api/crf-settings.ts';
import { learnOperation } from '../../../native-worker/tools/segment/api/learn.ts';
import {
  cutoutOptions,
  edit,
  guessFile,
  labelValue,
  segmentOptions,
} from '../../../native-worker/tools/segment/api/segment.ts';
import { optionValues } from '../../api/options.ts';

export const label = z.object({
  value: labelValue,
  name: z.string().trim().min(1).max(100),
  colour: z.string().regex(/^#[0-9a-f]{6}$/),
});

export const rgbOf = (colour: string): [number, number, number] => {
  const packed = parseInt(colour.slice(1), 16);
  return [packed >> 16, (packed >> 8) & 255, packed & 255];
};

/** A step that the window may take by itself. `clear` sets aside all the steps before it. */
export const gesture = z.union([edit, z.object({ kind: z.literal('clear') })]);
export type DrawnStep = z.infer<typeof gesture>;

/** One entry of a photograph's history. A guess's `file` is the project's copy, and `name` that of the original. */
export const step = z.union([
  gesture,
  guessFile.extend({
    kind: z.literal('guess'),
    name: z.string(),
    /** The result of Match that it came from, if it is not the user's own. */
    matchId: z.int().optional(),
  }),
]);
export type Step = z.infer<typeof step>;
export type GuessStep = Extract<Step, { kind: 'guess' }>;

/** What an import over a set did to one photograph: it added `steps`, the last being the guess of this `file`. */
export const importedStep = z.object({ imageId: z.int(), file: z.string(), steps: z.int().min(1).max(2) });
export type ImportedStep = z.infer<typeof importedStep>;

/** What a mask starts from. Each needs different settings, and learns its own. */
export const source = z.enum(['drawn', 'labels', 'probabilities']);
export type MaskSource = z.infer<typeof source>;

/** An imported guess is rougher than a cut, so it gets the stronger CRF of `refine`. */
const importOptions = segmentOptions.extend(crfOptions.shape);

export const optionsFor = (from: MaskSource): typeof segmentOptions | typeof importOptions =>
  from === 'drawn' ? segmentOptions : importOptions;

const lesson = z.object({
  /** How many finished photographs it was learned from. */
  images: z.int(),
  heldOut: learnOperation.result.shape.heldOut,
});
export type Lesson = z.infer<typeof lesson>;

export const segmentSettings = z.object({
  options: optionValues.default({}),
  /** Learning also changes `options`; `previous` is what they were. */
  learned: lesson.extend({ weights: labelWeights, previous: optionValues }).optional(),
});
export type SegmentSettings = z.infer<typeof segmentSettings>;

/** A photograph's state in the editor. */
export interface Draft {
  imageId: number;
  /** Those in force. */
  edits: z.infer<typeof edit>[];
  guess?: GuessStep;
  source: MaskSource;
  canUndo: boolean;
  canRedo: boolean;
  finished: boolean;
}

export const isBlank = ({ edits, guess }: Draft): boolean => edits.length === 0 && !guess;

export const segmentExportOptions = z.object({
  masks: flag('Masks', 'White for every label but the background.', true),
  cutouts: flag('Cut-outs', 'The photograph at its own depth, with a transparent background.', true),
  labelImages: flag(
    'Label images',
    'Indexed PNGs whose stored value is the label, and labels.json to name them.',
    true,
  ),
  labelMasks: flag('A mask per label', 'One more mask for each label that the photograph has.'),
  finishedOnly: flag('Finished only', 'Leave out photographs that are not marked as finished.'),
  format: choice('Format', 'The format of the cut-outs.', 'png', {
    png: 'Opens everywhere. Keeps 16 bits.',
    tiff: 'For photo editors. Keeps floating point too.',
  }),
  ...cutoutOptions.shape,
  ...annotationOptions.shape,
});
export type SegmentExportOptions = z.infer<typeof segmentExportOptions>;

export const writesPictures = ({ masks, cutouts, labelImages, labelMasks }: SegmentExportOptions): boolean =>
  masks || cutouts || labelImages || labelMasks;

export const writesAnnotations = (options: SegmentExportOptions): boolean =>
  ANNOTATION_FORMATS.some((format) => options[format]);
