import { isInputError } from '../../../native-worker/api/errors.ts';
import { IDENTITY } from '../../../native-worker/api/geometry.ts';
import type { Restoration, RestoreExportOptions } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, type ExportReport, exportStems, type ExportTarget } from '../../projects/export.ts';
import type { Project } from '../../projects/project.ts';
import { pictureOf, restorationsIn } from './results.ts';

/** The newest result of each photograph in use. */
export function newestRestorations(project: Project, setId: number): Restoration[] {
  const results = restorationsIn(project, setId);
  const images = project.images.inSet(setId).filter(({ excluded }) => !excluded);
  return images.flatMap((image) => results.find(({ recipe }) => recipe.images[0].id === image.id) ?? []);
}

/** Writes each picture as NAME-restored. Among several, one that can't be read fails alone. */
export function exportRestorations(
  project: Project,
  engine: Engine,
  results: Restoration[],
  options: RestoreExportOptions,
  target: ExportTarget,
): Promise<ExportReport> {
  const stems = exportStems(
    project,
    results.map(({ recipe }) => project.image(recipe.images[0].id)),
    target,
  );
  return exportFiles(project, target, async (out) => {
    const warnings: string[] = [];
    const losses = new Set<string>();
    for (const [index, result] of results.entries()) {
      // Rendering by the identity changes no pixel, only the file's format.
      const frame = { file: pictureOf(project, result), matrix: IDENTITY, output: `${stems[index]}-restored` };
      const inputs = { reference: result.outcome.region, frames: [frame] };
      try {
        const report = await engine.run({
          operation: 'render',
          inputs,
          options: { ...options, canvas: 'common' },
          out,
        });
        report.warnings.forEach((loss) => losses.add(loss));
      } catch (error) {
        if (results.length === 1 || !isInputError(error)) throw error;
        warnings.push(`${frame.output} is left out: ${error.message}`);
      }
    }
    return { warnings: [...warnings, ...losses], partial: warnings.length > 0 };
  });
}
