import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { CoalignError, inputError, isInputError } from '../../../native-worker/api/errors.ts';
import { pairFiles } from '../../../native-worker/tools/match/api/pair.ts';
import type { LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import { isPairMatch, type Match, type MatchExportOptions, type PairMatch } from './api.ts';
import { rgbOf } from '../segment/api.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, type ExportReport, exportStems, type ExportTarget } from '../../projects/export.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { resultFile } from '../../projects/results.ts';
import { draftOf } from '../segment/history.ts';
import { labelsOf } from '../segment/labels.ts';
import { foundLabels, isOwn, ownLabels } from './masks.ts';

const RECORD = { format: 'coalign-match', version: 1 };

/** A pair's masks go with its flow, so they are the result's. In a set, the user's own come first. */
function judgementOf(project: Project, match: Match, imageId: number) {
  if (isPairMatch(match))
    return match.recipe.images.some(({ id }) => id === imageId) ? { verdict: match.outcome.verdict } : undefined;
  if (isOwn(draftOf(project, imageId))) return { verdict: 'own' as const };
  const frame = match.outcome.frames.find((each) => each.imageId === imageId);
  return frame && { verdict: frame.verdict, reason: frame.reason, confidence: frame.confidence };
}

async function writePictures(
  project: Project,
  engine: Engine,
  image: ImageRow,
  stem: string,
  labels: LabelRuns,
  options: MatchExportOptions,
  out: string,
): Promise<void> {
  const colours = new Map(labelsOf(project).map(({ value, colour }) => [value, colour]));
  const palette = Array.from({ length: 256 }, (_, value) => rgbOf((value > 0 && colours.get(value)) || '#000000'));
  const inputs = {
    file: project.originalOf(image),
    labels,
    edits: draftOf(project, image.id).edits,
    masks: options.masks ? [{ name: `${stem}-mask.png` }] : [],
    labelImage: options.labelImages ? { name: `${stem}-labels.png`, palette } : undefined,
    cutout: options.cutouts ? `${stem}-cutout.${options.format === 'tiff' ? 'tif' : 'png'}` : undefined,
  };
  await engine.run({ operation: 'writeMasks', inputs, options, out });
}

async function copyCorrespondence(
  project: Project,
  match: PairMatch,
  image: ImageRow,
  stem: string,
  options: MatchExportOptions,
  out: string,
): Promise<void> {
  const { warped, flow, wheel } = pairFiles(match.recipe.images.findIndex(({ id }) => id === image.id) + 1);
  const copy = (name: string, suffix: string) =>
    copyFile(resultFile(project, match.id, name), join(out, stem + suffix));
  if (options.warped) await copy(warped, '-warped.png');
  if (options.flow) await Promise.all([copy(flow, '-flow.flo'), copy(wheel, '-flow.png')]);
}

export async function exportMatch(
  project: Project,
  engine: Engine,
  match: Match,
  options: MatchExportOptions,
  target: ExportTarget,
): Promise<ExportReport> {
  const isPair = isPairMatch(match);
  if (!(
    options.masks ||
    options.cutouts ||
    options.labelImages ||
    options.verdicts ||
    (isPair && (options.warped || options.flow))
  ))
    throw new CoalignError('usage', 'nothing was chosen to export');
  const all = project.images.inSet(match.setId);
  const stems = exportStems(project, all, target);
  const chosen = all.flatMap((image, index) => {
    const judgement = judgementOf(project, match, image.id);
    const isWanted =
      isPair ||
      (!image.excluded && (!options.sureOnly || judgement?.verdict === 'own' || judgement?.verdict === 'aligned'));
    return judgement && isWanted ? [{ image, stem: stems[index], judgement }] : [];
  });
  if (chosen.length === 0) throw inputError(project.set(match.setId).name, 'it has no such mask to export');

  const quiet: Engine = { ...engine, run: (request) => engine.run(request, () => undefined) };
  return exportFiles(project, target, async (out) => {
    const warnings: string[] = [];
    for (const [index, { image, stem, judgement }] of chosen.entries()) {
      engine.progress({ stage: fileNameOf(image), fraction: index / chosen.length });
      try {
        const labels = await (judgement.verdict === 'own'
          ? ownLabels(project, quiet, image.id)
          : foundLabels(project, quiet, match, image.id));
        if (!labels) throw inputError(fileNameOf(image), 'it has no mask that fits it; correct it, or run Match again');
        await writePictures(project, quiet, image, stem, labels, options, out);
        if (isPair) await copyCorrespondence(project, match, image, stem, options, out);
      } catch (error) {
        if (!isInputError(error) || warnings.length === chosen.length - 1) throw error;
        warnings.push(error.message);
      }
    }
    if (options.verdicts) {
      const { mode, options: used, seed } = match.recipe;
      const photographs = chosen.map(({ image, stem, judgement }) => ({ name: fileNameOf(image), stem, ...judgement }));
      const pair = isPair
        ? {
            ...match.outcome,
            names: match.recipe.images.map(({ id }) => chosen.find(({ image }) => image.id === id)?.stem),
            views: undefined,
          }
        : undefined;
      const record = { ...RECORD, mode, options: used, seed, labels: labelsOf(project), photographs, pair };
      await writeFile(join(out, 'match.json'), `${JSON.stringify(record, null, 2)}\n`);
    }
    return { warnings, partial: warnings.length > 0 };
  });
}
