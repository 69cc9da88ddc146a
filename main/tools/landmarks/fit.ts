import type { Box } from '../../../native-worker/api/geometry.ts';
import { assessment, type PlacedImage, placeOptions } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import type { OptionValues } from '../../api/options.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { type MarkingSummary, summarise } from './api.ts';
import { draftOf, isExample, markingsIn, type PhotoMarking, saveMarking } from './markings.ts';
import { modelFile, models } from './models.ts';

export interface FitRequest {
  modelId: number;
  options: OptionValues;
  /** One photograph to fit, even if it is an example, in place of all that are not. */
  only?: { imageId: number; box?: Box };
}

export type FittedPhoto = Omit<PlacedImage, 'file'> & { imageId: number };

const canLead = (marked: PhotoMarking): boolean =>
  isExample(marked) || (marked.marking.fit?.verdict ?? 'failed') !== 'failed';

/** Places the model's points, as a step that can be undone on each photograph. In the app, each is kept as it comes. */
export async function fitSet(project: Project, engine: Engine, request: FitRequest): Promise<FittedPhoto[]> {
  const { modelId, options, only } = request;
  const all = markingsIn(project, models.result(project, modelId).setId);
  const isWanted = (marked: PhotoMarking): boolean => (only ? marked.image.id === only.imageId : !isExample(marked));
  const targets = all.flatMap((marked, index) => {
    if (!isWanted(marked)) return [];
    const before = all[index - 1] as PhotoMarking | undefined;
    const previous = before && !isWanted(before) && canLead(before) ? before.marking : undefined;
    return { ...marked, box: only?.box ?? marked.marking.box, previous };
  });
  if (targets.length === 0) return [];

  using scratch = project.scratch();
  const images = targets.map(({ image, box, previous }) => ({ file: project.originalOf(image), box, previous }));
  const inputs = { model: modelFile(project, modelId), images };
  const fitted = new Map<number, FittedPhoto>();

  function keep(placed: PlacedImage, index: number): MarkingSummary | undefined {
    const { image, box, version } = targets[index];
    // What the user did to a photograph meanwhile stands.
    if (fitted.has(index) || !project.images.find(image.id) || draftOf(project, image.id).version !== version)
      return undefined;
    fitted.set(index, { ...placed, imageId: image.id });
    if (!placed.size) return undefined;
    const fit = { ...assessment.parse(placed), modelId, options: placeOptions.parse(options) };
    const marking = { points: placed.points, hidden: placed.hidden, example: false, box, fit };
    return summarise(image.id, saveMarking(project, image.id, marking).marking);
  }

  const progress = models.showingEach(
    engine,
    targets.map(({ image }) => image),
    keep,
  );
  const report = await engine.run({ operation: 'placeLandmarks', inputs, options, out: scratch.path }, progress);
  project.transaction(() => report.images.forEach(keep));
  return targets.flatMap((_, index) => fitted.get(index) ?? []);
}
