import { CoalignError, inputError } from '../../api/errors.ts';
import { FIT_FILES } from './api/fit.ts';
import { labelRgb } from './api/fit-drawing.ts';
import {
  NO_REGION,
  REGION_FILES,
  type regionsOperation,
  type RegionsOptions,
  type RegionsResult,
} from './api/regions.ts';
import { decodeForDisplay, decodePhoto } from '../../io/images/decode.ts';
import { writeImage } from '../../io/images/encode.ts';
import type { Colour } from '../../io/images/image.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { writeFit, writeRegions } from '../../io/tables/structure-files.ts';
import { Arena } from '../../parallel/index.ts';
import type { RegionLabelling } from '../../solvers/fitting/regions/coarse-to-fine.ts';
import { codeRegions } from '../../solvers/fitting/regions/coding.ts';
import { colourRegions } from '../../solvers/fitting/regions/colour.ts';
import { removeParallax } from '../../solvers/fitting/regions/parallax.ts';
import { measureRegions, type BytePicture, plainPicture } from '../../solvers/fitting/regions/pictures.ts';
import { planeRegions } from '../../solvers/fitting/regions/planes.ts';
import type { Job, Runner } from '../../host/job.ts';
import { fitSource, sourceFrom } from './fit.ts';

type FoundRegions = RegionLabelling & Pick<RegionsResult, 'coding' | 'planes'>;

const PALETTE = Array.from({ length: NO_REGION }, (_, label): Colour => (label ? labelRgb(label) : [0, 0, 0]));

const readPicture = async (file: string): Promise<BytePicture> => plainPicture(await decodeForDisplay(file));

async function byPlanes(files: string[], first: BytePicture, options: RegionsOptions, job: Job): Promise<FoundRegions> {
  job.out.reserve(REGION_FILES.aligned, ...Object.values(FIT_FILES));
  const pictures = [first, await readPicture(files[1])];
  const source = job.solve(() => sourceFrom(files, pictures, job.stage('Matching', 0, 0.15)));
  const fitting = { ...options, model: 'homography' } as const;
  const planes = job.solve(() => fitSource(source, fitting, job, job.stage('Finding planes', 0.15, 0.4)));
  const matrices = planes.models.flatMap((model) => ('matrix' in model ? [model.matrix] : []));
  if (matrices.length === 0) throw inputError(source.name, 'the two show no plane in common');
  const regions = job.solve(() =>
    planeRegions(pictures, planes, options.coherence, job.stage('Outlining planes', 0.4, 0.85)),
  );

  using arena = new Arena();
  const second = await decodePhoto(files[1]);
  const aligned = job.solve(() =>
    removeParallax(arena, second, regions.labels, matrices, job.stage('Aligning', 0.85, 1)),
  );
  await writeImage(job.out, REGION_FILES.aligned, { ...second, ...aligned });
  await writeFit(job.out, 'homography', planes);
  return { ...regions, planes };
}

async function byAppearance(picture: BytePicture, options: RegionsOptions, job: Job): Promise<FoundRegions> {
  const [seeded, monitor] = [{ ...options, seed: job.seed }, job.stage('Finding regions')];
  if (options.method === 'colour') return job.solve(() => colourRegions(picture, seeded, monitor));
  job.out.reserve(REGION_FILES.reconstruction);
  const { reconstruction, ...coded } = job.solve(() => codeRegions(picture, seeded, monitor));
  await writeImage(job.out, REGION_FILES.reconstruction, reconstruction);
  return coded;
}

export const runRegions: Runner<typeof regionsOperation> = async ({ image, other }, options, job) => {
  if (other && options.method !== 'colour')
    throw new CoalignError('usage', `${options.method} coding takes one photograph`);
  job.out.reserve(REGION_FILES.labels, REGION_FILES.outlines, REGION_FILES.table);
  const picture = await readPicture(image);
  const { labels, ...found } = await (other
    ? byPlanes([image, other], picture, options, job)
    : byAppearance(picture, options, job));
  const models = job.solve(() => measureRegions(picture, labels.data));
  await writeLabels(job.out, REGION_FILES.labels, { ...labels, palette: PALETTE });
  await writeRegions(job.out, labels, models);
  const size = { width: picture.width, height: picture.height };
  return { size, models, ...found, energy: found.energies[found.energies.length - 1] };
};
