// From the working size to the photographs' own: each mask by a dense CRF, and each flow by interpolation.
import { longestFlow } from '../../../api/flow.ts';
import { Arena, defineTask, runTasks } from '../../../parallel/index.ts';
import { countLabels, mapLabels } from '../../imaging/labels.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { BACKGROUND, type Edit, segmentOptions } from '../../../tools/segment/api/segment.ts';
import { guessFromLabels } from '../../crf/refine/guess.ts';
import { forEachIn, Hints } from '../../segmentation/hints.ts';
import { ColourPyramid, patchAt, type Rgb8 } from '../../segmentation/pyramid.ts';
import { Segmenter } from '../../segmentation/segmenter.ts';
import type { DenseMatches } from './dense-matches.ts';
import { type CoarseFlow, enlargeFlow, fitSimilarity, flowOf } from './flow.ts';
import { refineFlow } from './lucas-kanade.ts';
import { resampledBytes } from './picture.ts';
import type { PairSolution } from './solve.ts';

export interface MarkedPhoto {
  image: Rgb8;
  /** These have no labels but the background's and the subject's. */
  edits: Edit[];
  scribbles?: LabelMap;
}

export interface FullSizeMatch {
  /** The subject is 255, and the rest 0. */
  mask: LabelMap;
  flow: CoarseFlow;
  /** This is the length of the subject's longest flow, in pixels. */
  longest: number;
  /** This is the share of the photograph that the mask covers. */
  coverage: number;
}

/** Segment's dense CRF settles the boundary, and follows it up to the photograph's size. */
function refineMask(
  arena: Arena,
  { image, edits, scribbles }: MarkedPhoto,
  matches: DenseMatches,
  step: number,
  monitor: Monitor,
): LabelMap {
  using scratch = new Arena();
  using segmenter = new Segmenter(image);
  const size = { width: image.width, height: image.height };
  const rough = { ...size, data: resampledBytes({ ...matches, data: matches.mask }, 1 / step, size) };
  const guess = { ...guessFromLabels(rough), name: 'pair' };
  // The marks have had their say already. Given again, they would start a cut of their own.
  const request = { edits: [], guess, options: segmentOptions.parse({}) };
  const data = guess.values.length < 2 ? rough.data : segmenter.segment(scratch, request, monitor).labels.data;
  const [hints, whole] = [new Hints(size, edits, scribbles), patchAt(0, { x: 0, y: 0, ...size })];
  const mask = scratch.u8(data.length);
  if (hints.boxes.length === 0) mask.set(data);
  else for (const room of hints.rooms) forEachIn(whole, room, (pixel) => (mask[pixel] = data[pixel]));
  hints.draw(mask, whole, ['stroke', 'brush', 'polygon']);
  return { ...size, data: mapLabels(arena, mask, new Uint8Array(256).fill(255, BACKGROUND + 1)) };
}

interface SolvedPair extends Pick<PairSolution, 'matches' | 'mirrored' | 'isOneObject'> {
  photos: MarkedPhoto[];
  /** These are the sides of the working pictures' pixels. */
  steps: number[];
}

const enlargePairSide = defineTask(
  'enlargePairSide',
  ({ photos, steps, matches, mirrored, isOneObject }: SolvedPair) =>
    (side: number, { arena, monitor }): FullSizeMatch => {
      using scratch = new Arena();
      const mask = refineMask(arena, photos[side], matches[side], steps[side], during(monitor, 0, 0.3));
      const rough = flowOf(matches[side], steps[side], steps[1 - side]);
      let coarse: CoarseFlow = { ...rough, data: scratch.copy(rough.data) };
      if (isOneObject) {
        const pyramids = [side, 1 - side].map((each) => new ColourPyramid(scratch, photos[each].image));
        coarse = refineFlow(
          scratch,
          coarse,
          pyramids,
          fitSimilarity(rough, matches[side].mask, mirrored),
          mask,
          during(monitor, 0.3, 0.9),
        );
      }
      const flow = enlargeFlow(arena, coarse, mask);
      monitor(0.95);
      return {
        mask,
        flow,
        longest: longestFlow(flow, mask.data),
        coverage: countLabels(mask.data)[255] / mask.data.length,
      };
    },
);

/** Gives both photographs a mask and a flow of their own size. */
export function atFullSize(
  arena: Arena,
  { views, matches, mirrored, isOneObject }: PairSolution,
  photos: MarkedPhoto[],
  monitor: Monitor,
): FullSizeMatch[] {
  const steps = views.map(({ picture }) => picture.step);
  return runTasks(arena, enlargePairSide, { photos, steps, matches, mirrored, isOneObject }, [0, 1], monitor);
}
