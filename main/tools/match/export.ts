import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inputError } from '../../../native-worker/api/errors.ts';
import { pairFiles } from '../../../native-worker/tools/match/api/pair.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import { exportFiles, exportStems } from '../../projects/export.ts';
import { type Exporter, nothingChosen, writeRecord } from '../../projects/exporter.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { resultFile } from '../../projects/results.ts';
import { maskInputs } from '../segment/export.ts';
import { draftOf } from '../segment/history.ts';
import { labelsOf } from '../segment/labels.ts';
import { isPairMatch, type MatchExportOptions, type StoredMatch } from './api.ts';
import { foundLabels, isOwn, ownLabels } from './masks.ts';

const RECORD = { format: 'coalign-match', version: 1 };

/** A pair's masks go with its flow, so they are the result's. In a set, the user's own come first. */
function judgementOf(project: Project, match: StoredMatch, imageId: number) {
  if (isPairMatch(match))
    return match.recipe.images.some(({ id }) => id === imageId) ? { verdict: match.outcome.verdict } : undefined;
  if (isOwn(draftOf(project, imageId))) return { verdict: 'own' as const };
  const frame = match.outcome.frames.find((each) => each.imageId === imageId);
  return frame && { verdict: frame.verdict, reason: frame.reason, confidence: frame.confidence };
}

/** Returns the files of a pair's correspondence that are wanted for one photograph, each with its new name's ending. */
function correspondenceOf(match: StoredMatch, imageId: number, options: MatchExportOptions): [string, string][] {
  if (!isPairMatch(match)) return [];
  const { warped, flow, wheel } = pairFiles(match.recipe.images.findIndex(({ id }) => id === imageId) + 1);
  return Object.entries({
    ...(options.warped && { [warped]: '-warped.png' }),
    ...(options.flow && { [flow]: '-flow.flo', [wheel]: '-flow.png' }),
  });
}

export const exportMatch: Exporter<StoredMatch, MatchExportOptions> = async (
  project,
  engine,
  match,
  options,
  target,
) => {
  const isPair = isPairMatch(match);
  const { masks, cutouts, labelImages, verdicts, warped, flow } = options;
  if (!(masks || cutouts || labelImages || verdicts || (isPair && (warped || flow)))) throw nothingChosen();
  const all = project.images.inSet(match.setId);
  const stems = exportStems(project, all, target);
  const chosen = all.flatMap((image, index) => {
    const judgement = judgementOf(project, match, image.id);
    const isWanted =
      isPair ||
      (!image.excluded && (!options.sureOnly || judgement?.verdict === 'own' || judgement?.verdict === 'aligned'));
    return judgement && isWanted ? [{ imageId: image.id, name: fileNameOf(image), stem: stems[index], judgement }] : [];
  });
  if (chosen.length === 0) throw inputError(project.set(match.setId).name, 'it has no such mask to export');

  const marked = chosen.filter(({ judgement }) => judgement.verdict === 'own');
  return exportFiles(project, target, { results: [match], marked }, async (out) => {
    const { failures } = await eachPhoto(project, engine, chosen, async ({ imageId, name, stem, judgement }, part) => {
      const labels = await (judgement.verdict === 'own'
        ? ownLabels(project, part, imageId)
        : foundLabels(project, part, match, imageId));
      if (!labels) throw inputError(name, 'it has no mask that fits it; correct it, or run Match again');
      const inputs = maskInputs(project, imageId, stem, labels, options);
      await part.run({ operation: 'writeMasks', inputs, options, out });
      for (const [file, ending] of correspondenceOf(match, imageId, options))
        await copyFile(resultFile(project, match.id, file), join(out, stem + ending));
    });
    if (verdicts) {
      const { mode, options: used, seed, images } = match.recipe;
      const photographs = chosen.map(({ name, stem, judgement }) => ({ name, stem, ...judgement }));
      const names = images.map(({ id }) => chosen.find(({ imageId }) => imageId === id)?.stem);
      const pair = isPair ? { ...match.outcome, names, views: undefined } : undefined;
      const record = { ...RECORD, mode, options: used, seed, labels: labelsOf(project), photographs, pair };
      await writeRecord(join(out, 'match.json'), record);
    }
    return { warnings: [...failures.values()], partial: failures.size > 0 };
  });
};
