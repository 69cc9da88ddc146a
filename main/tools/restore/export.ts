import { IDENTITY } from '../../../native-worker/api/geometry.ts';
import { imageIdOf } from '../../api/results.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import { exportFiles, exportStems } from '../../projects/export.ts';
import type { Exporter } from '../../projects/exporter.ts';
import type { RestoredPhoto, RestoreExportOptions } from './api.ts';
import { pictureOf } from './store.ts';

/** Writes each picture as NAME-restored. */
export const exportRestorations: Exporter<RestoredPhoto[], RestoreExportOptions> = (
  project,
  engine,
  results,
  options,
  target,
) => {
  const images = results.map((result) => project.image(imageIdOf(result)));
  const stems = exportStems(project, images, target);
  const chosen = results.map((result, at) => ({ imageId: images[at].id, result, output: `${stems[at]}-restored` }));
  return exportFiles(project, target, { results }, async (out) => {
    const { values: losses, failures } = await eachPhoto(project, engine, chosen, async ({ result, output }, part) => {
      // Rendering by the identity changes no pixel, only the file's format.
      const frame = { file: pictureOf(project, result), matrix: IDENTITY, output };
      const inputs = { reference: result.outcome.region, frames: [frame] };
      const report = await part.run({ operation: 'render', inputs, options: { ...options, canvas: 'common' }, out });
      return report.warnings;
    });
    const leftOut = [...failures].map(([{ output }, cause]) => `${output} is left out: ${cause}`);
    return { warnings: [...leftOut, ...new Set(losses.flat())], partial: failures.size > 0 };
  });
};
