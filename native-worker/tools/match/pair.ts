import { area, intersect } from '../../api/boxes.ts';
import { inputError } from '../../api/errors.ts';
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
import { allOf } from '../../host/all-of.ts';
import { Arena } from '../../parallel/index.ts';
import type { DenseMatches } from '../../solvers/cosegmentation/pair/dense-matches.ts';
import { fitSimilarity, flowOf, paintWheel, warpByFlow } from '../../solvers/cosegmentation/pair/flow.ts';
import { atFullSize, type FullSizeMatch, type MarkedPhoto } from '../../solvers/cosegmentation/pair/full-size.ts';
import { layerPicture } from '../../solvers/cosegmentation/pair/layer-picture.ts';
import { MOST_LAYERS } from '../../solvers/cosegmentation/pair/optimise.ts';
import { asSubject, type WorkingPicture, workingPicture } from '../../solvers/cosegmentation/pair/picture.ts';
import { type PairObserver, type PairSolution, solvePair } from '../../solvers/cosegmentation/pair/solve.ts';
import { subjectRegions } from '../../solvers/cosegmentation/pair/direction.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { Hints } from '../../solvers/segmentation/hints.ts';
import { ColourPyramid } from '../../solvers/segmentation/pyramid.ts';
import type { Job, Runner } from '../../host/job.ts';
import { readScribbles } from '../segment/session.ts';
import { cutOut } from '../segment/write.ts';

/** The most cells along a side of the current best. */
const SKETCH_SIDE = 192;
/** The share of the progress that the solver takes, before the masks are sharpened and the files written. */
const SOLVING = 0.85;

type OpenedPhoto = Omit<MarkedPhoto, 'image'> & { photo: Photo };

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

/** Draws one photograph's pictures, and then encodes them side by side. */
async function writePictures(
  job: Job,
  { views, mirrored }: PairSolution,
  side: number,
  { mask, flow, longest }: FullSizeMatch,
  other: Photo,
): Promise<void> {
  using arena = new Arena();
  const { wheel, warped } = pairFiles(side + 1);
  const monitor = job.stage('Warping', 0.95, 0.95);
  const pictures = job.solve(() => [
    { name: warped, image: { ...warpByFlow(arena, other, flow, mask.data), icc: other.icc } },
    { name: wheel, image: paintWheel(arena, flow, mask.data, longest, monitor) },
    ...views[side].layers.map((_, level) => ({
      name: layerFile(side + 1, level + 1),
      image: layerPicture(arena, views[side], level, mirrored && side === 1),
    })),
  ]);
  await allOf(pictures.map(({ name, image }) => writeImage(job.out, name, image)));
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
  const opened = await allOf(images.map(open));
  using arena = new Arena();
  const pyramids = job.solve(() => opened.map(({ photo }) => new ColourPyramid(arena, photo)));
  const pictures = job.solve(() =>
    opened.map(({ photo, edits, scribbles }, side) =>
      workingPicture(arena, pyramids[side], new Hints(photo, edits, scribbles), options.workingSide),
    ),
  ) as [WorkingPicture, WorkingPicture];
  const solution = job.solve(() =>
    solvePair(arena, pictures, options, job.seed, observerFor(job, pictures, options.workingSide)),
  );
  const { verdict, reason, confidence, mirrored, trace } = solution;
  if (verdict !== 'matched') job.warn(`${images[0].file} and ${images[1].file}: ${reason}`);

  const photos = opened.map(({ edits, scribbles }, side) => ({
    image: pyramids[side].level(0),
    edits,
    scribbles: scribbles && { ...scribbles, data: arena.share(scribbles.data) },
  }));
  const found = job.solve(() => atFullSize(arena, solution, photos, job.stage('Sharpening', SOLVING, 0.95)));
  async function writeAllPictures(): Promise<void> {
    for (const side of [0, 1]) await writePictures(job, solution, side, found[side], opened[1 - side].photo);
    // These come last, because soft edges change the photographs' pixels.
    const monitor = job.stage('Cutting out', 0.97, 1);
    await allOf(
      opened.map(({ photo, edits }, side) =>
        cutOut(names[side].cutout, photo, found[side].mask, edits, cutoutOptions.parse({}), job, monitor),
      ),
    );
  }
  await allOf([
    ...found.flatMap(({ mask, flow }, side) => [
      writeLabels(job.out, names[side].mask, mask),
      writeFlo(job.out, names[side].flow, flow),
    ]),
    ...(options.pictures ? [writeAllPictures()] : []),
  ]);

  const views = found.map(({ mask, coverage, longest }, side): PairView => ({
    file: images[side].file,
    size: { width: mask.width, height: mask.height },
    workingSize: { width: pictures[side].width, height: pictures[side].height },
    coverage,
    wheelRadius: longest,
    layers: solution.views[side].layers.map((layer, level) => ({
      regions: layer.count,
      subjectRegions: subjectRegions(layer),
      file: options.pictures ? layerFile(side + 1, level + 1) : undefined,
    })),
  }));
  const matrix = fitSimilarity(found[0].flow, found[0].mask.data, mirrored);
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
