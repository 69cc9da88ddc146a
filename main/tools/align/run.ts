import type { ImageRow } from '../../../db/images.ts';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import type { Matrix3 } from '../../../native-worker/api/geometry.ts';
import { type AlignedFrame, alignOptions } from '../../../native-worker/tools/align/api/align.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { remainingImages } from '../../projects/results.ts';
import { identify, imagesInUse } from '../../projects/tool-store.ts';
import { subjectMask } from '../segment/subject.ts';
import { type Alignment, alignSetup, type AlignSetup, type Hint, type PlacedFrame, referenceOf } from './api.ts';
import { alignments } from './store.ts';

function toFrame(frame: AlignedFrame, imageId: number, images: ImageRow[]): PlacedFrame {
  const { matrix, radial, verdict, reason, score, model, residual, residualMap, errors, stopReason, via } = frame;
  const viaId = via === null ? null : images[via].id;
  const evidence = { score, model, residual, residualMap, errors, stopReason, viaId };
  return { imageId, matrix, radial, verdict, reason, evidence };
}

async function maskOf(project: Project, engine: Engine, reference: ImageRow, folder: string): Promise<string> {
  const mask = await subjectMask(project, engine, reference.id, folder);
  if (!mask) throw inputError(fileNameOf(reference), 'it has no mask to align on. Mark its subject in Segment first.');
  return mask;
}

/** If the chosen reference has since been excluded or removed, the placements made on it no longer hold. */
const setupOn = (referenceId: number, setup: AlignSetup): AlignSetup => ({
  ...setup,
  referenceId,
  hints: referenceId === (setup.referenceId ?? referenceId) ? setup.hints : {},
});

async function solve(project: Project, engine: Engine, images: ImageRow[], reference: ImageRow, setup: AlignSetup) {
  using scratch = project.scratch();
  const inputs = {
    frames: images.map((image) => ({ file: project.originalOf(image), ...setup.hints[image.id] })),
    reference: images.indexOf(reference),
    region: setup.area === 'region' ? setup.region : undefined,
    mask: setup.area === 'mask' ? await maskOf(project, engine, reference, scratch.path) : undefined,
  };
  const placed = (frame: AlignedFrame, index: number): PlacedFrame => toFrame(frame, images[index].id, images);
  const report = await engine.run(
    { operation: 'align', inputs, options: { ...setup.options, transformsOnly: true }, out: scratch.path },
    alignments.showingEach(engine, images, placed),
  );
  const { seed, solveSeconds, warnings } = report;
  const referenceId = reference.id;
  const frames = report.frames.map(placed);
  const size = { width: reference.width, height: reference.height };
  // Every option is recorded, since a later release may have other defaults.
  const options = alignOptions.parse(report.options);
  return {
    recipe: { ...setup, referenceId, options, seed, images: identify(images) },
    outcome: { referenceId, size, frames, solveSeconds, warnings },
  };
}

/** Aligns some of a set's photographs: by default, those that are not excluded. */
export async function alignSet(
  project: Project,
  engine: Engine,
  setId: number,
  setup = alignments.setup(project, setId),
  images = imagesInUse(project, setId),
): Promise<Alignment> {
  const reference = referenceOf(images, setup);
  if (!reference || images.length < 2) {
    throw inputError(project.set(setId).name, 'aligning needs at least two photographs');
  }
  const { recipe, outcome } = await solve(project, engine, images, reference, setupOn(reference.id, setup));
  return alignments.save(project, { setId, title: `Aligned to ${fileNameOf(reference)}`, recipe, outcome });
}

export function alignAgain(project: Project, engine: Engine, resultId: number): Promise<Alignment> {
  const result = alignments.result(project, resultId);
  if (result.outcome.solveSeconds === undefined)
    throw new CoalignError(
      'usage',
      'These transforms were copied, not measured here, so there is nothing to run again.',
    );
  // A photograph that was excluded only afterwards took part, and may be the reference.
  const images = remainingImages(project, result).map((image) => ({ ...image, excluded: false }));
  return alignSet(project, engine, result.setId, alignSetup.parse(result.recipe), images);
}

/** Keeps the hint in the set's setup, so that aligning the whole set again doesn't undo a rescue. */
function rememberHint(project: Project, { setId, outcome }: Alignment, imageId: number, hint: Hint): void {
  const { referenceId } = outcome;
  const setup = alignments.setup(project, setId);
  if (referenceOf(project.images.inSet(setId), setup)?.id !== referenceId) return;
  const current = setupOn(referenceId, setup);
  alignments.saveSetup(project, setId, { ...current, hints: { ...current.hints, [imageId]: hint } });
}

/** Saves a copy of `base` in which one frame is new. */
function amend(project: Project, base: Alignment, title: string, frame: PlacedFrame, hint: Hint): Alignment {
  const { setId } = base;
  const { id, hash } = project.image(frame.imageId);
  const recipe = {
    ...base.recipe,
    basedOn: base.id,
    hints: { ...base.recipe.hints, [id]: hint },
    images: [...base.recipe.images.filter((image) => image.id !== id), { id, hash }],
  };
  const known = new Map([...base.outcome.frames, frame].map((each) => [each.imageId, each]));
  const frames = project.images.inSet(setId).flatMap((image) => known.get(image.id) ?? []);
  return project.transaction(() => {
    rememberHint(project, base, id, hint);
    return alignments.save(project, { setId, title, recipe, outcome: { ...base.outcome, frames } });
  });
}

/** Aligns one frame again, starting from where the user put it, with the options of the result that it amends. */
export async function refineFrame(project: Project, engine: Engine, resultId: number, imageId: number, hint: Hint) {
  const base = alignments.result(project, resultId);
  const [reference, image] = [base.outcome.referenceId, imageId].map((id) => project.image(id));
  const setup = { ...base.recipe, hints: { [imageId]: hint } };
  const { outcome } = await solve(project, engine, [reference, image], reference, setup);
  const [, frame] = outcome.frames;
  if (frame.verdict === 'failed') throw new CoalignError('input', `It still does not line up. ${frame.reason}`);
  return amend(project, base, `Refined ${fileNameOf(image)}`, frame, hint);
}

/** Takes the user's placement as it is. With no evidence for it, the frame can be no better than doubtful. */
export function placeFrame(project: Project, resultId: number, imageId: number, matrix: Matrix3): Alignment {
  const frame: PlacedFrame = { imageId, matrix, verdict: 'doubtful', reason: 'Placed by hand, and not checked.' };
  const title = `Placed ${fileNameOf(project.image(imageId))}`;
  return amend(project, alignments.result(project, resultId), title, frame, { start: matrix });
}
