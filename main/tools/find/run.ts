import { join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import type { SearchedImage } from '../../../native-worker/tools/find/api/find.ts';
import type { Report } from '../../../native-worker/tools/index.ts';
import { partOf } from '../../projects/each-photo.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { remainingImages } from '../../projects/results.ts';
import { identify, imagesInUse } from '../../projects/tool-store.ts';
import type { FindSetup, SearchedPhoto, StoredSearch, TemplateSource } from './api.ts';
import { searches } from './store.ts';
import { templateFile } from './template.ts';

const THUMBNAIL_SIDE = 160;
/** Of the job's progress; the rest is for thumbnails. */
const SEARCHING = 0.85;

function locate(project: Project, template: TemplateSource) {
  if (template.kind === 'file') return { name: template.name, request: { file: templateFile(project, template.file) } };
  const image = project.image(template.imageId);
  return { name: `a box in ${fileNameOf(image)}`, request: { file: project.originalOf(image), box: template.box } };
}

function searchedPhoto(searched: SearchedImage, imageId: number, thumbnails: (string | null)[] = []): SearchedPhoto {
  const { error, size, method, found, reason, heatMap } = searched;
  const matches = searched.matches.map((match, at) => ({ ...match, thumbnail: thumbnails.at(at) ?? null }));
  return { imageId, error, size, method, found, reason, heatMap, matches };
}

async function addThumbnails(engine: Engine, report: Report<'find'>, images: ImageRow[], out: string) {
  const wanted = report.images.map(({ file, matches }, index) => ({
    file,
    crops: matches.map((match, at) => ({ ...match, name: `match-${images[index].id}-${at + 1}` })),
  }));
  const options = { longestSide: THUMBNAIL_SIDE };
  const cropped = await engine.run({ operation: 'crop', inputs: { images: wanted }, options, out });
  return report.images.map((searched, at) => searchedPhoto(searched, images[at].id, cropped.images[at].outputs));
}

async function search(project: Project, engine: Engine, setId: number, images: ImageRow[], setup: FindSetup) {
  const { template } = setup;
  const { name: setName } = project.set(setId);
  if (!template) throw inputError(setName, 'it has no template yet. Draw a box, or choose a file.');
  if (images.length === 0) throw inputError(setName, 'there is nothing to search but excluded or removed photographs');
  const { name, request } = locate(project, template);

  using scratch = project.scratch();
  const out = join(scratch.path, 'pictures');
  const inputs = { templates: [request], images: images.map((image) => ({ file: project.originalOf(image) })) };
  const searching = partOf(engine, 0, SEARCHING);
  // The window can't read a heat map until the result is stored.
  const progress = searches.showingEach(searching, images, (found: SearchedImage, index) =>
    searchedPhoto({ ...found, heatMap: null }, images[index].id),
  );
  const report = await searching.run({ operation: 'find', inputs, options: setup.options, out }, progress);
  const searched = await addThumbnails(partOf(engine, SEARCHING, 1), report, images, out);
  const { options, seed, solveSeconds, warnings } = report;
  const recipe = { ...setup, template, options, seed, images: identify(images) };
  const total = searched.reduce((sum, { matches }) => sum + matches.length, 0);
  const title = `${total} found of ${name}`;
  return searches.save(project, { setId, title, recipe, outcome: { images: searched, solveSeconds, warnings } }, out);
}

/** Searches one photograph, or else all those of the set that are not excluded. */
export function searchSet(
  project: Project,
  engine: Engine,
  setId: number,
  imageId?: number,
  setup: FindSetup = searches.setup(project, setId),
): Promise<StoredSearch> {
  const images = imagesInUse(project, setId).filter(({ id }) => id === (imageId ?? id));
  return search(project, engine, setId, images, setup);
}

export function searchAgain(project: Project, engine: Engine, resultId: number): Promise<StoredSearch> {
  const result = searches.result(project, resultId);
  return search(project, engine, result.setId, remainingImages(project, result), result.recipe);
}
