// From hints to labels at the photograph's size: GrabCut at a small size, a dense CRF at the working size, and then
// the boundary band level by level. The answer depends on the request alone; what is kept only saves time.
import { kernelOptions, type KernelOptions } from '../../tools/segment/api/crf.ts';
import type { LabelWeights } from '../../tools/segment/api/crf-settings.ts';
import {
  BACKGROUND,
  CUT_CUES,
  type DoubtMap,
  type Edit,
  type SegmentOptions,
  type SegmentSummary,
} from '../../tools/segment/api/segment.ts';
import { Arena } from '../../parallel/index.ts';
import { buildCrf, type CrfModel, type Field, solveCrf } from '../crf/index.ts';
import { cuesOf } from '../crf/refine/cues.ts';
import { type Guess, guessFromLabels, labelsIn } from '../crf/refine/guess.ts';
import { compatibilityFor, defaultWeights, unariesOf } from '../crf/refine/unaries.ts';
import { workingPixels } from '../crf/solve.ts';
import { mapLabels } from '../imaging/labels.ts';
import type { Raster } from '../imaging/raster.ts';
import type { LabelMap } from '../imaging/resize.ts';
import { during, type Monitor } from '../monitor.ts';
import { correctGuess, forbid, setExcess, withLabels } from './costs.ts';
import { uncertaintyOf } from './uncertainty.ts';
import { enlarge } from './enlarge.ts';
import { type GrabCutResult, grabCut } from './grabcut.ts';
import { Hints } from './hints.ts';
import { ColourPyramid, cropBytes, type Patch, patchAt, patchWithin } from './pyramid.ts';
import { PixelGraph } from './pixel-graph.ts';
import { Memo } from './memo.ts';
import { boxCuesOf, initialise } from './initialise.ts';

/** The most pixels that the cut runs on, as a share of the most for the CRF. */
const CUT_SHARE = 0.3;
/** What the CRF charges, in nats, for going against a stroke, a box or a correction. */
const OVERRULED = 100;
/** What a label costs, in nats, that the user adds to a guess. */
const NOT_GUESSED = 3;
/** A boundary can move this many of the cut's pixels in all, on its way to the full size. */
const MOST_DRIFT = 3;

export interface SegmentRequest {
  edits: Edit[];
  /** Strokes as a label map of the photograph's size. It must be the same throughout a segmenter's life. */
  scribbles?: LabelMap;
  /** A first guess of the photograph's size, with a name that tells it from any other. */
  guess?: Guess & { name: string };
  weights?: LabelWeights;
  options: SegmentOptions;
  seed?: number;
}

export interface Segmentation {
  labels: LabelMap;
  /** The labels that the hints name. With fewer than two nothing is solved, and only the marks are labelled. */
  values: number[];
  summary?: SegmentSummary;
  doubt?: DoubtMap;
}

interface SegmentProblem extends SegmentRequest {
  hints: Hints;
  values: number[];
  /** Where the cut and the CRF work. */
  small: Patch;
  working: Patch;
}

interface WorkingSolution {
  labels: Uint8Array;
  summary: SegmentSummary;
  doubt: DoubtMap;
}

const KERNEL_OPTIONS = Object.keys(kernelOptions.shape) as (keyof KernelOptions)[];

export class Segmenter implements Disposable {
  private readonly arena = new Arena();
  readonly pyramid: ColourPyramid;
  private readonly kept = {
    graph: new Memo<PixelGraph>(),
    boxCues: new Memo<Field | undefined>(),
    model: new Memo<CrfModel>(),
    smallGuess: new Memo<Field>(),
    workingGuess: new Memo<Field>(),
    solution: new Memo<WorkingSolution>(),
  };

  constructor(photo: Raster) {
    this.pyramid = new ColourPyramid(this.arena, photo);
  }

  /**
   * Labels every pixel of the photograph with one of the values that the edits, scribbles or guess name. Edits are in
   * the photograph's pixels. `options.detail` is the most megapixels for the CRF, and `options.coherence` weighs the
   * cut's smoothness term, in nats for each pixel of boundary on a patch 200 pixels across. The labels are in `arena`.
   */
  segment(arena: Arena, request: SegmentRequest, monitor: Monitor): Segmentation {
    const problem = this.pose(request);
    const { hints, values, working, guess, weights, options, seed } = problem;
    const { width, height } = hints.whole;
    const key = [hints.key, guess?.name, weights, options, seed];
    const solution =
      values.length < 2
        ? undefined
        : this.kept.solution.get(key, (own) => this.solve(own, problem, during(monitor, 0, 0.9)));
    const labels = solution
      ? enlarge(arena, this.pyramid, working, solution.labels, 0, during(monitor, 0.9, 1))
      : { width, height, data: arena.u8(width * height) };
    hints.trim(labels, MOST_DRIFT * 2 ** problem.small.level);
    hints.draw(labels.data, patchAt(0, hints.whole), ['stroke', 'brush', 'polygon']);
    return { labels, values, summary: solution?.summary, doubt: solution?.doubt };
  }

  /** The labels that the cut hands to the CRF, if the hints allow one. */
  roughLabels(request: SegmentRequest, monitor: Monitor): { patch: Patch; labels: LabelMap } | undefined {
    using scratch = new Arena();
    const problem = this.pose(request);
    if (problem.values.length < 2) return undefined;
    return {
      patch: problem.working,
      labels: this.atWorkingSize(problem, this.cut(scratch, problem, monitor).labels, monitor),
    };
  }

  /** Does, ahead of the first stroke, what it would otherwise have to wait for. */
  prepare(request: SegmentRequest, monitor: Monitor): void {
    const problem = this.pose(request);
    this.graphOf(problem);
    this.modelOf(problem, monitor);
  }

  [Symbol.dispose](): void {
    for (const kept of [...Object.values(this.kept), this.arena]) kept[Symbol.dispose]();
  }

  private pose(request: SegmentRequest): SegmentProblem {
    const { edits, scribbles, guess, options } = request;
    const hints = new Hints(this.pyramid.level(0), edits, scribbles, Boolean(guess));
    const { region } = hints;
    const pixels = options.detail * 1e6;
    const working = patchWithin(Math.min(pixels, workingPixels(options)), region);
    const small = patchAt(Math.max(patchWithin(CUT_SHARE * pixels, region).level, working.level), region);
    const boxed = hints.boxes.flatMap(({ label }) => [BACKGROUND, label]);
    const named = new Set([...(guess?.values ?? []), ...boxed, ...labelsIn(hints.seeds(small))]);
    return { ...request, hints, small, working, values: [...named].sort((a, b) => a - b) };
  }

  private graphOf({ small, options: { coherence } }: SegmentProblem): PixelGraph {
    return this.kept.graph.get(
      [small, coherence],
      (arena) => new PixelGraph(arena, small, this.pyramid.crop(arena, small), coherence),
    );
  }

  private modelOf({ working, options }: SegmentProblem, monitor: Monitor): CrfModel {
    return this.kept.model.get([working, KERNEL_OPTIONS.map((name) => options[name])], (arena) =>
      buildCrf(arena, this.pyramid.crop(arena, working), options, monitor),
    );
  }

  /** What the guess makes each of the problem's labels cost, at one of its two sizes. */
  private guessCosts(problem: SegmentProblem, size: 'small' | 'working', monitor: Monitor): Field | undefined {
    const { guess, values, [size]: patch } = problem;
    if (!guess) return undefined;
    const weights = problem.weights?.evidence === guess.kind ? problem.weights : defaultWeights(guess.kind);
    return this.kept[`${size}Guess`].get([guess.name, patch, weights, values], (arena) => {
      using scratch = new Arena();
      const cues = cuesOf(scratch, this.pyramid.crop(scratch, patch), guess, patch, () => monitor(0));
      const costs = unariesOf(scratch, cues, weights, () => monitor(0));
      return withLabels(arena, setExcess(costs, costs, OVERRULED), guess.values, values, NOT_GUESSED);
    });
  }

  private cut(arena: Arena, problem: SegmentProblem, monitor: Monitor): GrabCutResult {
    const { hints, values, small, options } = problem;
    const graph = this.graphOf(problem);
    const onGraph = { graph, hints, values, seeds: arena.copy(hints.seeds(small)) };
    const boxCues = this.kept.boxCues.get([small, hints.boxes], (own) =>
      hints.boxes.length > 0 ? boxCuesOf(own, graph, hints.boxes) : undefined,
    );
    const guess = this.guessCosts(problem, 'small', monitor);
    const settings = { ...options, connected: options.connected && !guess };
    return grabCut(arena, onGraph, initialise(arena, onGraph, boxCues, guess), settings, monitor);
  }

  private atWorkingSize({ small, working }: SegmentProblem, labels: Uint8Array, monitor: Monitor): LabelMap {
    using scratch = new Arena();
    const level = enlarge(scratch, this.pyramid, small, labels, working.level, () => monitor(1));
    return { width: working.width, height: working.height, data: new Uint8Array(cropBytes(scratch, level, working)) };
  }

  private costsFromCut(arena: Arena, problem: SegmentProblem, labels: LabelMap, monitor: Monitor): Field {
    const { working, values } = problem;
    const rough = guessFromLabels(labels);
    const weights =
      problem.weights?.evidence === 'labels' ? problem.weights : { ...defaultWeights('labels'), cues: CUT_CUES };
    using scratch = new Arena();
    const cues = cuesOf(scratch, this.pyramid.crop(scratch, working), rough, working, () => monitor(1));
    return withLabels(
      arena,
      unariesOf(scratch, cues, weights, () => monitor(1)),
      rough.values,
      values,
      OVERRULED,
    );
  }

  /** What the CRF starts from, and the cut that led to it if the hints called for one. */
  private unariesFor(arena: Arena, problem: SegmentProblem, monitor: Monitor): { unaries: Field; cut?: GrabCutResult } {
    const { hints, values, working } = problem;
    const hinted = { patch: working, hints, values, seeds: hints.seeds(working) };
    const guessed = this.guessCosts(problem, 'working', monitor)?.clone(arena);
    if (guessed && hints.boxes.length === 0 && labelsIn(hinted.seeds).length === 0) return { unaries: guessed };

    const cut = this.cut(arena, problem, monitor);
    const rough = this.atWorkingSize(problem, cut.labels, monitor);
    if (guessed) correctGuess(guessed, hinted, rough.data);
    const unaries = guessed ?? this.costsFromCut(arena, problem, rough, monitor);
    forbid(unaries, hinted, 2 * OVERRULED);
    return { unaries, cut };
  }

  private solve(arena: Arena, problem: SegmentProblem, monitor: Monitor): WorkingSolution {
    using scratch = new Arena();
    const { values, small, working, weights, options, seed } = problem;
    const { unaries, cut } = this.unariesFor(scratch, problem, during(monitor, 0, 0.6));
    const model = this.modelOf(problem, during(monitor, 0.6, 0.7));
    const compatibility = weights && compatibilityFor(values, weights);
    const crf = solveCrf(scratch, { model, unaries, compatibility, seed }, options, during(monitor, 0.7, 1));
    const { width, height } = working;
    const { rounds = 0, stopReason = crf.stopReason } = cut ?? {};
    const summary = { energy: crf.energy, energies: crf.energies, stopReason, rounds, workingSize: { width, height } };
    const evidence = cut ? { patch: small, costs: cut.costs } : { patch: working, costs: unaries };
    return { labels: mapLabels(arena, crf.labels, values), summary, doubt: uncertaintyOf(working, crf, evidence) };
  }
}
