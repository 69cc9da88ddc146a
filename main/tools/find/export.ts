import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { MATCHES_COCO, MATCHES_CSV, matchesCoco, matchesCsv } from '../../../native-worker/io/tables/matches.ts';
import { exportFiles, exportStems } from '../../projects/export.ts';
import { type Exporter, NO_SHORTFALL, nothingChosen } from '../../projects/exporter.ts';
import { fileNameOf } from '../../projects/names.ts';
import { imagesInUse } from '../../projects/tool-store.ts';
import { type FindExportOptions, keptMatches, type ReviewedSearch, shownMatches } from './api.ts';

/** Writes the matches that pass the review. Photographs that were searched and have none are listed in COCO too. */
export const exportMatches: Exporter<ReviewedSearch, FindExportOptions> = (
  project,
  engine,
  search,
  options,
  target,
) => {
  if (!options.csv && !options.coco && !options.crops) throw nothingChosen();
  const images = imagesInUse(project, search.setId);
  const kept = keptMatches(shownMatches(search.outcome, search.review, images), options.acceptedOnly);
  const stems = exportStems(project, images, target);
  const listed = images.flatMap((image, index) => {
    const searched = search.outcome.images.find(({ imageId }) => imageId === image.id);
    const matches = kept.filter(({ imageId }) => imageId === image.id);
    return searched ? [{ ...searched, matches, file: fileNameOf(image), image, stem: stems[index] }] : [];
  });
  return exportFiles(project, target, { results: [search] }, async (folder) => {
    const out = new OutputFolder(folder);
    if (options.csv) await out.write(MATCHES_CSV, matchesCsv(listed));
    if (options.coco) await out.write(MATCHES_COCO, matchesCoco(listed, 1));
    if (!options.crops) return NO_SHORTFALL;
    const wanted = listed.map(({ image, stem, matches }) => ({
      file: project.originalOf(image),
      crops: matches.map((match) => ({ ...match, name: `${stem}-${match.rank}` })),
    }));
    const report = await engine.run({ operation: 'crop', inputs: { images: wanted }, out: folder });
    return { warnings: report.warnings, partial: report.images.some(({ error }) => error) };
  });
};
