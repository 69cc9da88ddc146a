// Work on a result that has been written already.
import { type convertDepthOperation, DEPTH_FILES, type StoredDepth, type viewDepthOperation } from './api/depth.ts';
import { CoalignError, inputError } from '../../api/errors.ts';
import { sameSize } from '../../api/geometry.ts';
import { decodeForDisplay, decodePhoto } from '../../io/images/decode.ts';
import type { Raster } from '../../solvers/imaging/raster.ts';
import { mapOf } from '../../solvers/stereo/maps.ts';
import { readField, writeProducts, writeSelection } from './products.ts';
import type { Runner } from '../../host/job.ts';

const SHOWN_SIDE = 1600;

export const runViewDepth: Runner<typeof viewDepthOperation> = async (stored) => {
  const picture = await decodeForDisplay(stored.photo, { longestSide: SHOWN_SIDE });
  return { map: mapOf(await readField(stored), picture, stored.summary) };
};

async function photoOf({ photo, summary }: StoredDepth): Promise<Raster> {
  const decoded = await decodePhoto(photo);
  if (!sameSize(decoded, summary.size)) throw inputError(photo, 'its size has changed since its depth was found');
  return decoded;
}

export const runConvertDepth: Runner<typeof convertDepthOperation> = async (stored, options, job) => {
  const { summary, selection } = stored;
  if (summary.kind === 'motion' && (options.png || options.ply))
    throw new CoalignError('usage', 'motion has no depth map or point cloud');
  job.out.reserve(DEPTH_FILES.png, DEPTH_FILES.ply, DEPTH_FILES.selection);
  job.stage('Writing the depth map')(0);
  const field = await readField(stored);
  await writeProducts(job.out, field, summary, () => photoOf(stored), options);
  if (selection) await writeSelection(job.out, field, selection);
  return {};
};
