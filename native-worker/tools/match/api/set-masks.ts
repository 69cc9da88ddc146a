// Masks for a whole set of photographs: found with no hints, or carried from those that the user has marked.
import { z } from 'zod';
import { filePath, type Operation, type Progress, stopReason, verdict } from '../../../api/operation.ts';
import { choice } from '../../../api/option-kinds.ts';
import { pairVerdict } from './pair.ts';
import type { LabelRuns } from '../../segment/api/segment.ts';

const maskOptions = z.object({
  generosity: z.number().min(-1).max(1).default(0).meta({
    title: 'Generosity',
    description: 'Raise it if parts of the subject are left out, and lower it if background is taken in.',
  }),
  coherence: z.number().min(0).max(200).default(10).meta({
    title: 'Coherence',
    description: 'What a boundary costs where the photograph has no edge. Lower it to keep thin and small parts.',
  }),
  detail: z.number().min(0.04).max(4).default(0.3).meta({
    title: 'Detail',
    description: 'The most megapixels that the dense CRF works at. More keeps finer parts, and is slower.',
  }),
});
export type MaskOptions = z.infer<typeof maskOptions>;

/** Also write each photograph's labels at about 200 pixels across, for a screen that shows many. */
const miniatures = z.boolean().default(false);

/** The files of the photograph with this number, from 1. */
export const frameFiles = (number: number) => ({
  mask: `mask-${number}.png`,
  labels: `labels-${number}.png`,
  miniature: `miniature-${number}.png`,
});

const maskedFrame = z.object({
  file: filePath,
  /** `aligned`: the mask can be trusted. `failed`: the subject was not found, or the file could not be read. */
  verdict,
  /** A sentence for the user. */
  reason: z.string(),
  /** From 0 to 1: what the verdict rests on. */
  confidence: z.number(),
  /** The share of the photograph that is not background. */
  coverage: z.number(),
  /** The mask's name in the output folder, or null if the photograph could not be read. */
  output: z.string().nullable(),
});
export type MaskedFrame = z.infer<typeof maskedFrame>;

const RANK = { failed: 0, doubtful: 1, aligned: 2 };

/** Sorts the frames that most need a look to the front. */
export const byDoubt = (first: Pick<MaskedFrame, 'verdict' | 'confidence'>, second: typeof first): number =>
  RANK[first.verdict] - RANK[second.verdict] || first.confidence - second.confidence;

/** The places of the frames in that order, from 0. */
const reviewOrder = z.array(z.int());

export const MOST_IN_SET = 1000;

export const commonSubjectOptions = z.object({
  method: choice('Method', 'How the subject of three or more photographs is found.', 'consensus', {
    consensus: 'What stands out in each photograph teaches the others, until they agree. Accurate and quick.',
    sdp: 'Discriminative clustering by a low-rank semidefinite relaxation. Slow, and best for large textured subjects.',
  }),
  ...maskOptions.shape,
  rank: z.int().min(16).max(640).default(160).meta({
    title: 'Nyström rank',
    description: 'For the SDP: how many landmarks stand for the textures of the set. More are truer and slower.',
  }),
});
export type CommonSubjectOptions = z.infer<typeof commonSubjectOptions>;

export const commonSubjectOperation = {
  summary: 'Cut out the subject that a set of photographs has in common',
  inputs: z.object({
    files: z
      .array(filePath)
      .min(3, 'give three photographs or more')
      .max(MOST_IN_SET, `give at most ${MOST_IN_SET} photographs, or divide the set`),
    miniatures,
  }),
  options: commonSubjectOptions,
  result: z.object({
    verdict: pairVerdict,
    reason: z.string(),
    frames: z.array(maskedFrame),
    reviewOrder,
    /** The sum over the photographs of the dense CRF's, which is the same measure for both methods. */
    energy: z.number(),
    /** By iteration. From consensus, the share of pixels that changed; from the SDP, the best energy so far. */
    trace: z.array(z.number()),
    /** From the SDP: no labelling has a lower energy than this. */
    lowerBound: z.number().optional(),
    stopReason,
  }),
} satisfies Operation;

/** Each marked photograph keeps a few megabytes in memory throughout. */
export const MOST_SOURCES = 200;

export const propagateOptions = z.object({
  route: choice('Route', 'How labels get from a marked photograph to another.', 'auto', {
    auto: 'By alignment wherever the two line up, and by appearance elsewhere.',
    appearance: 'By colour and texture alone. For a subject that has changed before a still background of its colour.',
  }),
  ...maskOptions.shape,
});
export type PropagateOptions = z.infer<typeof propagateOptions>;

export const markingForm = z.enum(['mask', 'labels']);
export type MarkingForm = z.infer<typeof markingForm>;

const carriedFrame = maskedFrame.extend({
  /** `kept`: the user's own, as it was given. */
  route: z.enum(['alignment', 'appearance', 'kept']).nullable(),
  /** The marked photograph that it is most like. */
  source: filePath.nullable(),
  /** The label image's name in the output folder, if labels were carried. */
  labels: z.string().optional(),
  /** SHA-256 of each file that the solver made, by name, which tells later whether the user has edited it. */
  digests: z.record(z.string(), z.string()),
});
export type CarriedFrame = z.infer<typeof carriedFrame>;

export const propagateOperation = {
  summary: 'Carry a finished mask or label image to other photographs',
  inputs: z.object({
    sources: z
      .array(z.object({ file: filePath, marking: filePath }))
      .min(1)
      .max(MOST_SOURCES),
    /** One with a `marking` has been corrected: it is kept as it is, and teaches the rest. */
    images: z.array(z.object({ file: filePath, marking: filePath.optional() })).min(1),
    /** What the markings are. Without it, the first one decides. */
    form: markingForm.optional(),
    miniatures,
  }),
  options: propagateOptions,
  result: z.object({ form: markingForm, frames: z.array(carriedFrame), reviewOrder, stopReason }),
} satisfies Operation;

/** The current best for the photograph at this place among the inputs, at a small size. */
export interface FrameSketch {
  index: number;
  labels: LabelRuns;
}

export const frameSketchIn = ({ best }: Progress): FrameSketch | undefined => best as FrameSketch | undefined;
