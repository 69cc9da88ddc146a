import { CoalignError, inputError } from '../../api/errors.ts';
import { FIT_FILES, type fitOperation, type FitOptions, type FitResult, MODEL_NOUNS, needsMatches } from './api/fit.ts';
import type { Size } from '../../api/geometry.ts';
import { MATCH_COLUMNS, POINT_COLUMNS, readPoints } from '../../io/tables/points.ts';
import { writeFit } from '../../io/tables/structure-files.ts';
import { whyUnfittable } from '../../solvers/fitting/degeneracy.ts';
import { fitModels } from '../../solvers/fitting/fit-models.ts';
import { findEdgePoints, matchPhotos, type Observations } from '../../solvers/fitting/photo-points.ts';
import { allRows, pointsOf, rowOf } from '../../solvers/fitting/points.ts';
import type { Raster } from '../../solvers/imaging/raster.ts';
import type { Monitor } from '../../solvers/monitor.ts';
import type { Job, Runner } from '../../host/job.ts';
import type { InputsOf } from '../../api/operation.ts';

interface PointSource extends Observations {
  /** What a message calls it. */
  name: string;
  size?: Size;
}

function checkRequest({ points, images }: InputsOf<typeof fitOperation>, { model }: FitOptions): void {
  const wanted = model === 'gaussian' ? 0 : needsMatches(model) ? 2 : 1;
  if (points ? images.length === 0 : wanted > 0 && images.length === wanted) return;
  const photographs = ['', 'either one photograph or ', 'either two photographs or '][wanted];
  throw new CoalignError('usage', `--model ${model} takes ${photographs}--points with a CSV file`);
}

/** The edges of one photograph, or the matches between two. */
export function sourceFrom(files: string[], photos: Raster[], monitor: Monitor): PointSource {
  const [first, second] = photos;
  const size = { width: first.width, height: first.height };
  if (second) return { ...matchPhotos(first, second, monitor), size, name: `${files[0]}, matched with ${files[1]}` };
  return { ...findEdgePoints(first), size, name: `${files[0]}, along its edges` };
}

async function readSource(
  { points, images }: InputsOf<typeof fitOperation>,
  { model }: FitOptions,
  job: Job,
): Promise<PointSource> {
  if (points) {
    const rows = await readPoints(points, needsMatches(model) ? MATCH_COLUMNS : POINT_COLUMNS);
    return { name: points, points: pointsOf(rows, needsMatches(model) ? 4 : 2) };
  }
  // Only photographs need the decoders, which are slow to load.
  const { decodeForDisplay } = await import('../../io/images/decode.ts');
  const photos = await Promise.all(images.map((file) => decodeForDisplay(file)));
  return job.solve(() => sourceFrom(images, photos, job.stage('Finding points', 0, 0.2)));
}

export function fitSource(
  { name, points, prior, size }: PointSource,
  options: FitOptions,
  job: Job,
  monitor: Monitor,
): FitResult {
  const reason = whyUnfittable(points, options.model);
  if (reason) throw inputError(name, reason);
  const fit = fitModels(points, { ...options, seed: job.seed, prior }, monitor);
  if (fit.models.length === 0)
    job.warn(`${name}: no ${MODEL_NOUNS[options.model]} stands out from chance; a higher detail accepts weaker ones`);
  return { ...fit, size, points: allRows(points).map((row) => rowOf(points, row)) };
}

export const runFit: Runner<typeof fitOperation> = async (inputs, options, job) => {
  checkRequest(inputs, options);
  job.out.reserve(...Object.values(FIT_FILES));
  const source = await readSource(inputs, options, job);
  const fit = job.solve(() => fitSource(source, options, job, job.stage('Fitting models', 0.2, 1)));
  await writeFit(job.out, options.model, fit);
  return fit;
};
