import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import {
  type CarriedFrame,
  frameSketchIn,
  type MaskedFrame,
  MOST_SOURCES,
} from '../../../native-worker/tools/match/api/set-masks.ts';
import type { Edit } from '../../../native-worker/tools/segment/api/segment.ts';
import type { OptionValues } from '../../api/options.ts';
import { partOf } from '../../projects/each-photo.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { remainingImages, resultFile } from '../../projects/results.ts';
import { identify, imagesInUse, imagesOf } from '../../projects/tool-store.ts';
import { draftOf } from '../segment/history.ts';
import { valuesIn } from '../segment/labels.ts';
import {
  isPairMatch,
  type LiveFrame,
  type MatchFrame,
  type PairMatch,
  type SetMatch,
  type StoredMatch,
} from './api.ts';
import { isOwn, ownLabels } from './masks.ts';
import { matches } from './store.ts';

const sourceName = ({ id }: ImageRow): string => `source-${id}.png`;

function frameOf(found: MaskedFrame & Partial<CarriedFrame>, index: number, images: ImageRow[]): MatchFrame {
  const { verdict, reason, confidence, coverage, output, route } = found;
  return { imageId: images[index].id, number: index + 1, verdict, reason, confidence, coverage, output, route };
}

const framesOf = (frames: MaskedFrame[], images: ImageRow[]): MatchFrame[] =>
  frames.map((frame, index) => frameOf(frame, index, images));

function showingFrames(engine: Engine, images: ImageRow[]): Engine['progress'] {
  const live = images.map((): LiveFrame => ({}));
  return matches.showing(engine, (progress) => {
    const [sketch, item] = [frameSketchIn(progress), progress.item];
    if (sketch) live[sketch.index].labels = sketch.labels;
    if (item) live[item.index].frame = frameOf(item.result as MaskedFrame, item.index, images);
    const index = (sketch ?? item)?.index;
    return index === undefined ? undefined : { [images[index].id]: live[index] };
  });
}

/** The folder must already hold the sources' labels. */
async function carry(
  project: Project,
  engine: Engine,
  sources: ImageRow[],
  targets: ImageRow[],
  values: OptionValues,
  folder: string,
): Promise<SetMatch> {
  const inputs = {
    sources: sources.map((image) => ({ file: project.originalOf(image), marking: join(folder, sourceName(image)) })),
    images: targets.map((image) => ({ file: project.originalOf(image) })),
    form: 'labels',
    miniatures: true,
  } as const;
  const progress = showingFrames(engine, targets);
  const report = await engine.run({ operation: 'propagate', inputs, options: values, out: folder }, progress);
  const { options, seed, solveSeconds, warnings } = report;
  const [images, sourceIds] = [identify([...sources, ...targets]), sources.map(({ id }) => id)];
  const title = `Carried from ${sources.length === 1 ? fileNameOf(sources[0]) : count(sources.length, 'photograph')}`;
  const recipe = { mode: 'carry', images, sourceIds, options, seed } as const;
  const outcome = { frames: framesOf(report.frames, targets), solveSeconds, warnings };
  return matches.save<SetMatch>(project, { setId: targets[0].setId, title, recipe, outcome }, folder);
}

const evenly = <Item>(items: Item[], most: number): Item[] =>
  items.filter(
    (_, index) => Math.floor((index * most) / items.length) !== Math.floor(((index - 1) * most) / items.length),
  );

/** From every photograph that has a mask of the user's own, to those that have none. */
export async function carryToSet(project: Project, engine: Engine, setId: number, given?: OptionValues) {
  const options = given ?? matches.setup(project, setId).options.carry ?? {};
  using scratch = project.scratch();
  const images = imagesInUse(project, setId);
  const marked = images.filter(({ id }) => isOwn(draftOf(project, id)));
  const targets = images.filter((image) => !marked.includes(image));
  const { name } = project.set(setId);
  if (targets.length === 0) throw inputError(name, 'every photograph already has a mask of your own');

  const quiet = partOf(engine, 0, 0);
  const present = marked.filter((image) => !project.isMissing(image));
  const sources: ImageRow[] = [];
  const values = new Set<number>();
  for (const image of evenly(present, MOST_SOURCES)) {
    engine.progress({ stage: `Reading the mask of ${fileNameOf(image)}`, fraction: 0 });
    const labels = await ownLabels(project, quiet, image.id);
    if (!labels) continue;
    const inputs = { file: project.originalOf(image), labels, labelImage: { name: sourceName(image), palette: [] } };
    await quiet.run({ operation: 'writeMasks', inputs, out: scratch.path });
    sources.push(image);
    for (const value of valuesIn(labels)) values.add(value);
  }
  if (values.size < 2) throw inputError(name, 'no photograph has a mask to carry; mark the subject in one first');
  return await carry(project, engine, sources, targets, options, scratch.path);
}

export async function findCommonSubject(
  project: Project,
  engine: Engine,
  setId: number,
  values = matches.setup(project, setId).options.set,
  images = imagesInUse(project, setId),
): Promise<SetMatch> {
  if (images.length < 3)
    throw inputError(project.set(setId).name, 'a common subject needs three photographs or more; match two as a pair');
  using scratch = project.scratch();
  const inputs = { files: images.map((image) => project.originalOf(image)), miniatures: true };
  const progress = showingFrames(engine, images);
  const report = await engine.run({ operation: 'commonSubject', inputs, options: values, out: scratch.path }, progress);
  const { options, seed, verdict, reason, trace, solveSeconds, warnings } = report;
  const recipe = { mode: 'set' as const, images: identify(images), sourceIds: [], options, seed };
  const outcome = { frames: framesOf(report.frames, images), verdict, reason, trace, solveSeconds, warnings };
  const title = `Subject of ${count(images.length, 'photograph')}`;
  return matches.save<SetMatch>(project, { setId, title, recipe, outcome }, scratch.path);
}

/** Boxes and strokes drawn on either photograph are hints, unless other `edits` are given. */
export async function matchPair(
  project: Project,
  engine: Engine,
  images: ImageRow[],
  values: OptionValues,
  edits: Edit[][] = images.map(({ id }) => draftOf(project, id).edits),
): Promise<PairMatch> {
  const [first, second] = images;
  if (images.length !== 2 || first.id === second.id || first.setId !== second.setId)
    throw new CoalignError('usage', 'A pair is two different photographs of one set.');
  using scratch = project.scratch();
  const hinted = (side: number) => ({ file: project.originalOf(images[side]), edits: edits[side] });
  const request = { options: { ...values, pictures: true }, out: scratch.path };
  const progress = matches.showing(engine, ({ best }) =>
    Array.isArray(best) ? { [first.id]: best[0] as unknown, [second.id]: best[1] as unknown } : undefined,
  );
  const report = await engine.run(
    { operation: 'pair', inputs: { images: [hinted(0), hinted(1)] }, ...request },
    progress,
  );
  const { options, seed, verdict, reason, confidence, mirrored, matrix, energy, trace, stopReason } = report;
  const views = report.views.map((view) => ({ ...view, file: undefined }));
  const found = { verdict, reason, confidence, mirrored, matrix, energy, trace, stopReason, views };
  const outcome = { ...found, solveSeconds: report.solveSeconds, warnings: report.warnings };
  const recipe = { mode: 'pair', images: identify(images), edits, options, seed } as const;
  const title = `${images.map(fileNameOf).join(' and ')}${options.model === 'single-layer' ? ', preview' : ''}`;
  return matches.save<PairMatch>(project, { setId: first.setId, title, recipe, outcome }, scratch.path);
}

export async function matchAgain(project: Project, engine: Engine, resultId: number): Promise<StoredMatch> {
  const match = matches.result(project, resultId);
  if (isPairMatch(match))
    return matchPair(project, engine, imagesOf(project, match.recipe), match.recipe.options, match.recipe.edits);
  const { mode, sourceIds, options } = match.recipe;
  const images = remainingImages(project, match);
  if (mode === 'set') return findCommonSubject(project, engine, match.setId, options, images);

  const sources = images.filter(({ id }) => sourceIds.includes(id));
  const targets = images.filter((image) => !sources.includes(image));
  if (sources.length === 0 || targets.length === 0)
    throw new CoalignError('usage', 'Too few of its photographs are still in the project.');
  using scratch = project.scratch();
  for (const name of sources.map(sourceName))
    await copyFile(resultFile(project, resultId, name), join(scratch.path, name));
  return await carry(project, engine, sources, targets, options, scratch.path);
}
