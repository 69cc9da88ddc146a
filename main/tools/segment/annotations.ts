// Masks that were finished elsewhere, which are taken as they are.
import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Label } from '../../../db/labels.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { BACKGROUND } from '../../../native-worker/tools/segment/api/segment.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import type { Engine } from '../../projects/engine.ts';
import { distinctStems, fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import type { GuessStep } from './api.ts';
import { addStep, draftOf } from './history.ts';
import { type MaskImportReport, showStarted } from './import.ts';
import { labelsOf, newLabel, saveLabel } from './labels.ts';
import { GUESS_FOLDER, labellingOf } from './solve.ts';

/** The label that a project starts with gives way to imported ones, unless it has been renamed or may have been used. */
function labelsInUse(project: Project): Label[] {
  const isFresh = project.images.all().every(({ id }) => {
    const { canUndo, canRedo } = draftOf(project, id);
    return !canUndo && !canRedo;
  });
  return labelsOf(project).filter(({ value, name }) => value === BACKGROUND || !isFresh || name !== 'Subject');
}

/** Gives each unfinished photograph of the set its mask from COCO, labelme or label images. Labels match by name. */
export async function importAnnotations(project: Project, engine: Engine, setId: number, source: string) {
  const all = project.images.inSet(setId);
  const stems = distinctStems(all);
  const images = all.map((image, index) => ({ ...image, file: project.originalOf(image), stem: stems[index] }));
  using scratch = project.scratch();
  const inputs = { source: resolve(source), images, known: labelsInUse(project) };
  const read = await engine.run({ operation: 'readAnnotations', inputs, out: scratch.path });

  const report: MaskImportReport = { imported: [], skipped: [...read.warnings], failures: [] };
  mkdirSync(project.file(GUESS_FOLDER), { recursive: true });
  const drafts = project.transaction(() => {
    const taken = read.images.flatMap((outcome, index) => {
      const image = images[index];
      if ('error' in outcome) report.failures.push(outcome.error);
      else if ('skipped' in outcome) report.skipped.push(`${fileNameOf(image)}: ${outcome.skipped}`);
      else if (draftOf(project, image.id).finished)
        report.skipped.push(`${fileNameOf(image)}: left alone, as it is finished`);
      else return { image, ...outcome };
      return [];
    });
    if (taken.length === 0 && report.failures.length > 0) throw new CoalignError('input', report.failures[0]);
    for (const { value, name, colour } of taken.length > 0 ? read.added : [])
      saveLabel(project, { value, name, colour: colour ?? newLabel(value).colour });
    return taken.map(({ image, output, origin }) => {
      const file = `${randomUUID()}.png`;
      const guess: GuessStep = { kind: 'guess', form: 'labels', exact: true, file, name: origin };
      renameSync(join(scratch.path, output), project.file(GUESS_FOLDER, guess.file));
      // Earlier strokes would hand the labels to the solver.
      const clears = draftOf(project, image.id).edits.length > 0;
      if (clears) addStep(project, image.id, { kind: 'clear' });
      report.imported.push({ imageId: image.id, file: guess.file, steps: clears ? 2 : 1 });
      return addStep(project, image.id, guess);
    });
  });
  const { failures } = await eachPhoto(project, engine, drafts, async ({ imageId }, part) => {
    await labellingOf(project, part, imageId);
    showStarted(engine, imageId);
  });
  return { ...report, failures: [...report.failures, ...failures.values()] };
}
