import { CoalignError } from '../../../native-worker/api/errors.ts';
import { MATCHES_COCO, MATCHES_CSV, matchesCoco, matchesCsv } from '../../../native-worker/io/tables/matches.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { type FindExportOptions, keptMatches, type Review, type Search, shownMatches } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, type ExportReport, exportStems, type ExportTarget } from '../../projects/export.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { loadReview } from './results.ts';

/** Writes the matches that pass the review. Photographs that were searched and have none are listed in COCO too. */
export async function exportMatches(
  project: Project,
  engine: Engine,
  search: Search,
  options: FindExportOptions,
  target: ExportTarget,
  review: Review = loadReview(project, search),
): Promise<ExportReport> {
  if (!options.csv && !options.coco && !options.crops) throw new CoalignError('usage', 'nothing was chosen to export');
  const images = project.images.inSet(search.setId).filter(({ excluded }) => !excluded);
  const kept = keptMatches(shownMatches(search.outcome, review, images), options.acceptedOnly);
  const stems = exportStems(project, images, target);
  const listed = images.flatMap((image, index) => {
    const searched = search.outcome.images.find(({ imageId }) => imageId === image.id);
    const matches = kept.filter(({ imageId }) => imageId === image.id);
    return searched ? [{ ...searched, matches, file: fileNameOf(image), image, stem: stems[index] }] : [];
  });
  return exportFiles(project, target, async (folder) => {
    const out = new OutputFolder(folder);
    if (options.csv) await out.write(MATCHES_CSV, matchesCsv(listed));
    if (options.coco) await out.write(MATCHES_COCO, matchesCoco(listed, 1));
    if (!options.crops) return { warnings: [], partial: false };
    const wanted = listed.map(({ image, stem, matches }) => ({
      file: project.originalOf(image),
      crops: matches.map((match) => ({ ...match, name: `${stem}-${match.rank}` })),
    }));
    const { images: cropped, warnings } = await engine.run({
      operation: 'crop',
      inputs: { images: wanted },
      out: folder,
    });
    return { warnings, partial: cropped.some(({ error }) => error) };
  });
}
