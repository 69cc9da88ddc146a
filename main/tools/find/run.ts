import { join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import type { Report } from '../../../native-worker/tools/index.ts';
import type { FindSetup, Search, SearchedPhoto, TemplateSource } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { remainingImages } from '../../projects/results.ts';
import { loadSearch, loadSetup, saveSearch } from './results.ts';
import { templateFile } from './template.ts';

const THUMBNAIL_SIDE = 160;
/** Of the job's progress; the rest is for thumbnails. */
const SEARCHING = 0.85;

function locate(project: Project, template: TemplateSource) {
  if (template.kind === 'file') return { name: template.name, request: { file: templateFile(project, template.file) } };
  const image = project.image(template.imageId);
  return { name: `a box in ${fileNameOf(image)}`, request: { file: project.originalOf(image), box: template.box } };
}

async function addThumbnails(
  engine: Engine,
  report: Report<'find'>,
  images: ImageRow[],
  out: string,
): Promise<SearchedPhoto[]> {
  const wanted = report.images.map(({ file, matches }, index) => ({
    file,
    crops: matches.map((match, at) => ({ ...match, name: `match-${images[index].id}-${at + 1}` })),
  }));
  const cropped = await engine.run(
    { operation: 'crop', inputs: { images: wanted }, options: { longestSide: THUMBNAIL_SIDE }, out },
    ({ stage, fraction }) => engine.progress({ stage, fraction: SEARCHING + (1 - SEARCHING) * fraction }),
  );
  return report.images.map(({ error, size, method, found, reason, heatMap, matches }, index) => {
    const { outputs } = cropped.images[index];
    const pictured = matches.map((match, at) => ({ ...match, thumbnail: outputs.at(at) ?? null }));
    return { imageId: images[index].id, error, size, method, found, reason, heatMap, matches: pictured };
  });
}

async function search(
  project: Project,
  engine: Engine,
  setId: number,
  images: ImageRow[],
  setup: FindSetup,
): Promise<Search> {
  const { template } = setup;
  const { name: setName } = project.set(setId);
  if (!template) throw inputError(setName, 'it has no template yet. Draw a box, or choose a file.');
  if (images.length === 0) throw inputError(setName, 'there is nothing to search but excluded or removed photographs');
  const { name, request } = locate(project, template);

  using scratch = project.scratch();
  const out = join(scratch.path, 'pictures');
  const inputs = { templates: [request], images: images.map((image) => ({ file: project.originalOf(image) })) };
  const report = await engine.run({ operation: 'find', inputs, options: setup.options, out }, ({ stage, fraction }) =>
    engine.progress({ stage, fraction: SEARCHING * fraction }),
  );
  const searched = await addThumbnails(engine, report, images, out);
  const { options, seed, solveSeconds, warnings } = report;
  const recipe = { ...setup, template, options, seed, images: images.map(({ id, hash }) => ({ id, hash })) };
  const total = searched.reduce((sum, { matches }) => sum + matches.length, 0);
  const title = `${total} found of ${name}`;
  return saveSearch(project, { setId, title, recipe, outcome: { images: searched, solveSeconds, warnings } }, out);
}

/** Searches one photograph, or else all those of the set that are not excluded. */
export function searchSet(
  project: Project,
  engine: Engine,
  setId: number,
  imageId?: number,
  setup: FindSetup = loadSetup(project, setId),
): Promise<Search> {
  const images = project.images.inSet(setId).filter(({ id, excluded }) => !excluded && id === (imageId ?? id));
  return search(project, engine, setId, images, setup);
}

export function searchAgain(project: Project, engine: Engine, resultId: number): Promise<Search> {
  const result = loadSearch(project, resultId);
  return search(project, engine, result.setId, remainingImages(project, result), result.recipe);
}
