import { totalmem } from 'node:os';
import { basename } from 'node:path';
import { area, intersect } from '../../api/boxes.ts';
import { CoalignError, inputError } from '../../api/errors.ts';
import { OUTPUT_EXTENSIONS } from '../../api/formats.ts';
import type { Size } from '../../api/geometry.ts';
import { PRIORS_OF, type restoreOperation, type RestoreOptions, type RestorePrior, together } from './api/restore.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { writeImage } from '../../io/images/encode.ts';
import { readMask } from '../../io/images/labels.ts';
import { Arena, memoryLimit } from '../../parallel/index.ts';
import { colourChannels } from '../../solvers/imaging/raster.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { restorePhoto } from '../../solvers/restoration/restore.ts';
import { drawMarks } from '../../solvers/segmentation/marks.ts';
import type { InputsOf } from '../../api/operation.ts';
import type { Runner } from '../../host/job.ts';

/** The engine addresses 4 GiB, and other programs need room too. */
const spareBytes = (): number => Math.min(3800 * 2 ** 20, totalmem() / 2, memoryLimit());

function priorFor({ method, prior = PRIORS_OF[method][0] }: RestoreOptions): RestorePrior {
  if (PRIORS_OF[method].includes(prior)) return prior;
  const needs = method === 'exact' ? 'a convex prior' : 'a prior that is a metric';
  throw new CoalignError(
    'usage',
    `${method} needs ${needs} (${PRIORS_OF[method].join(', ')}); for ${prior}, use swap or irgc`,
  );
}

async function paintedArea(
  { mask, invertMask, strokes }: InputsOf<typeof restoreOperation>,
  size: Size,
): Promise<Uint8Array | undefined> {
  if (!mask && strokes.length === 0) return undefined;
  const painted = mask
    ? (await readMask(mask, size)).data.map((value) => Number(value > 0 !== invertMask))
    : new Uint8Array(area(size));
  const marks = strokes.map((stroke) => ({ ...stroke, label: 1 }));
  drawMarks(painted, { ...wholeOf(size), level: 0 }, marks, ['brush']);
  return painted;
}

function namingFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isAboutFile = error instanceof CoalignError && (error.kind === 'input' || error.kind === 'memory');
    throw isAboutFile ? new CoalignError(error.kind, `${file}: ${error.message}`) : error;
  }
}

export const runRestore: Runner<typeof restoreOperation> = async (inputs, options, job) => {
  const { file } = inputs;
  const prior = priorFor(options);
  const output = `restored.${OUTPUT_EXTENSIONS[options.format]}`;
  job.out.reserve(output);
  const monitor = job.stage(`Restoring ${basename(file)}`);
  monitor(0);
  const photo = await decodePhoto(file);
  const region = intersect(inputs.region ?? wholeOf(photo), wholeOf(photo));
  if (!area(region)) throw inputError(file, `the region lies outside its ${photo.width} × ${photo.height} pixels`);
  const damage = { photo, region, painted: await paintedArea(inputs, photo) };

  const budget = options.memory ? options.memory * 2 ** 20 : spareBytes();
  const settings = { ...options, prior, seed: job.seed };
  using arena = new Arena();
  const { picture, parts, filledPixels } = job.solve(() =>
    namingFile(file, () => restorePhoto(arena, damage, settings, budget, monitor)),
  );
  if (!parts.length)
    job.warn(
      `${file}: ${options.denoise ? 'it has no noise to speak of, and ' : ''}nothing is painted, so it is unchanged`,
    );

  // A colour profile does not describe a grey picture.
  const icc = colourChannels(picture) === colourChannels(photo) ? photo.icc : undefined;
  await writeImage(job.out, output, { ...picture, icc, exif: photo.exif });
  const { energies, stopReason } = together(parts);
  return { output, region, prior, filledPixels, energy: energies.at(-1) ?? 0, stopReason, parts };
};
