import { area, intersect } from '../../api/boxes.ts';
import { inputError } from '../../api/errors.ts';
import { type FlowField, longestFlow, paintFlow } from '../../api/flow.ts';
import {
  layerFile,
  pairFiles,
  type PairImage,
  type pairOperation,
  type PairSketch,
  type PairView,
} from './api/pair.ts';
import { boxesInForce, cutoutOptions } from '../segment/api/segment.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { writeImage } from '../../io/images/encode.ts';
import { writeFlo } from '../../io/arrays/flo.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import type { DenseMatches } from '../../solvers/cosegmentation/pair/dense-matches.ts';
import {
  enlargedFlow,
  flowOf,
  fitSimilarity,
  type MarkedPhoto,
  refineMask,
  warpByFlow,
} from '../../solvers/cosegmentation/pair/full-size.ts';
import { layerPicture } from '../../solvers/cosegmentation/pair/layer-picture.ts';
import { MOST_LAYERS } from '../../solvers/cosegmentation/pair/optimise.ts';
import { asSubject, type WorkingPicture, workingPicture } from '../../solvers/cosegmentation/pair/picture.ts';
import { refineFlow } from '../../solvers/cosegmentation/pair/lucas-kanade.ts';
import { type PairObserver, type PairSolution, solvePair } from '../../solvers/cosegmentation/pair/solve.ts';
import { subjectRegions } from '../../solvers/cosegmentation/pair/direction.ts';
import type { LabelMap } from '../../solvers/imaging/resize.ts';
import { during, type Monitor } from '../../solvers/monitor.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { Hints } from '../../solvers/segmentation/hints.ts';
import { Segmenter } from '../../solvers/segmentation/segmenter.ts';
import type { Job, Runner } from '../../host/job.ts';
import { readScribbles } from '../segment/session.ts';
import { cutOut } from '../segment/write.ts';

/** The most cells along a side of the current best. */
const SKETCH_SIDE = 192;
/** The share of the progress that the solver takes, before the masks are sharpened and the files written. */
const SOLVING = 0.85;

type OpenedPhoto = Omit<MarkedPhoto, 'segmenter'> & { photo: Photo };

async function open({ file, edits, scribbles }: PairImage): Promise<OpenedPhoto> {
  const photo = await decodePhoto(file);
  if (boxesInForce(edits).some(({ box }) => area(intersect(box, wholeOf(photo))) === 0))
    throw inputError(file, `the box lies outside the photograph, which is ${photo.width} × ${photo.height} pixels`);
  return {
    photo,
    edits: asSubject(edits),
    scribbles: scribbles === undefined ? undefined : await readScribbles(scribbles, photo),
  };
}

function observerFor(job: Job, pictures: WorkingPicture[], side: number): PairObserver {
  const stride = Math.ceil(side / SKETCH_SIDE);
  const sketchOf = (matches: DenseMatches, own: number): PairSketch => ({
    ...flowOf(matches, stride * pictures[own].step, pictures[1 - own].step),
    mask: matches.mask.map((flag) => 255 * flag),
  });
  return {
    stage: (name, from, to) => job.stage(name, SOLVING * from, SOLVING * to),
    improved: (matches) => job.publish(matches(stride).map(sketchOf)),
  };
}

interface FullSizeSide {
  mask: LabelMap;
  flow: FlowField;
}

function atFullSize(
  { views, matches, mirrored, isOneObject }: PairSolution,
  photographs: MarkedPhoto[],
  side: number,
  monitor: Monitor,
): FullSizeSide {
  const sides = [side, 1 - side];
  const [step, otherStep] = sides.map((each) => views[each].picture.step);
  const mask = refineMask(photographs[side], matches[side], step, during(monitor, 0, 0.3));
  const rough = flowOf(matches[side], step, otherStep);
  const matrix = fitSimilarity(rough, matches[side].mask, mirrored);
  const pyramids = sides.map((each) => photographs[each].segmenter.pyramid);
  const flow = isOneObject ? refineFlow(rough, pyramids, matrix, mask, during(monitor, 0.3, 0.9)) : rough;
  return { mask, flow: enlargedFlow(flow, flow.step, mask, during(monitor, 0.9, 1)) };
}

async function writePictures(
  job: Job,
  number: number,
  { mask, flow }: FullSizeSide,
  other: Photo,
  radius: number,
): Promise<void> {
  const { wheel, warped: name } = pairFiles(number);
  const image = job.solve(() => warpByFlow(other, flow, mask.data, job.stage('Warping', 0.95, 0.95)));
  await writeImage(job.out, name, { ...image, icc: other.icc });
  await writeImage(job.out, wheel, { ...flow, channels: 4, data: paintFlow(flow, { mask: mask.data, radius }) });
}

async function layersOf(
  job: Job,
  { views, mirrored }: PairSolution,
  side: number,
  draw: boolean,
): Promise<PairView['layers']> {
  const layers: PairView['layers'] = [];
  for (const [level, layer] of views[side].layers.entries()) {
    const file = draw ? layerFile(side + 1, level + 1) : undefined;
    if (file) await writeImage(job.out, file, layerPicture(views[side], level, mirrored && side === 1));
    layers.push({ regions: layer.count, subjectRegions: subjectRegions(layer), file });
  }
  return layers;
}

export const runPair: Runner<typeof pairOperation> = async ({ images }, options, job) => {
  const names = [1, 2].map(pairFiles);
  const layerFiles = [1, 2].flatMap((number) =>
    Array.from({ length: MOST_LAYERS }, (_, level) => layerFile(number, level + 1)),
  );
  job.out.reserve(
    ...(options.pictures
      ? [...names.flatMap((files) => Object.values(files)), ...layerFiles]
      : names.flatMap(({ mask, flow }) => [mask, flow])),
  );
  const opened = [await open(images[0]), await open(images[1])];
  using arena = new Arena();
  using first = job.solve(() => new Segmenter(opened[0].photo));
  using second = job.solve(() => new Segmenter(opened[1].photo));
  const photographs = [first, second].map((segmenter, side) => ({ ...opened[side], segmenter }));
  const pictures = job.solve(() =>
    photographs.map(({ photo, edits, scribbles, segmenter }) =>
      workingPicture(arena, segmenter.pyramid, new Hints(photo, edits, scribbles), options.workingSide),
    ),
  ) as [WorkingPicture, WorkingPicture];
  const solution = job.solve(() =>
    solvePair(arena, pictures, options, job.seed, observerFor(job, pictures, options.workingSide)),
  );
  const { verdict, reason, confidence, mirrored, trace } = solution;
  if (verdict !== 'matched') job.warn(`${images[0].file} and ${images[1].file}: ${reason}`);

  const found = [0, 1].map((side) => {
    const monitor = job.stage('Sharpening', SOLVING + 0.05 * side, SOLVING + 0.05 * (side + 1));
    return job.solve(() => atFullSize(solution, photographs, side, monitor));
  });
  const views: PairView[] = [];
  for (const [side, { mask, flow }] of found.entries()) {
    await writeLabels(job.out, names[side].mask, mask);
    await writeFlo(job.out, names[side].flow, flow);
    const wheelRadius = longestFlow(flow, mask.data);
    if (options.pictures) await writePictures(job, side + 1, found[side], opened[1 - side].photo, wheelRadius);
    let covered = 0;
    for (let pixel = 0; pixel < mask.data.length; pixel++) covered += mask.data[pixel] & 1;
    views.push({
      file: images[side].file,
      size: { width: mask.width, height: mask.height },
      workingSize: { width: pictures[side].width, height: pictures[side].height },
      coverage: covered / mask.data.length,
      wheelRadius,
      layers: await layersOf(job, solution, side, options.pictures),
    });
  }
  // Last, because soft edges change the photographs' pixels.
  for (const [side, { photo, edits }] of options.pictures ? opened.entries() : [])
    await cutOut(
      names[side].cutout,
      photo,
      found[side].mask,
      edits,
      cutoutOptions.parse({}),
      job,
      job.stage('Cutting out', 0.97, 1),
    );
  const matrix = fitSimilarity({ ...found[0].flow, step: 1 }, found[0].mask.data, mirrored);
  const energy = trace[trace.length - 1].energy;
  return {
    verdict,
    reason,
    confidence,
    mirrored,
    matrix,
    energy,
    trace,
    stopReason: 'completed',
    views: [views[0], views[1]],
  };
};
