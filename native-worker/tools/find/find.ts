import { CoalignError } from '../../api/errors.ts';
import type { InputsOf } from '../../api/operation.ts';
import { eachPhoto } from '../../host/each-photo.ts';
import type { Job, Runner } from '../../host/job.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import { findTask } from '../../solvers/search/find-task.ts';
import type { findOperation, FindOptions, SearchedImage } from './api/find.ts';
import { checkRoom, cutTemplate, type Template } from './templates.ts';

/** A small template makes the rotated search keep a pyramid and 16 bytes of features for each pixel. */
const BYTES_PER_PIXEL = 28;

async function readTemplates(
  requests: InputsOf<typeof findOperation>['templates'],
  options: FindOptions,
  job: Job,
): Promise<Template[]> {
  const templates: Template[] = [];
  let last: Photo | undefined;
  for (const request of requests) {
    const photo = (last = last?.file === request.file ? last : await decodePhoto(request.file));
    const template = job.solve(() => cutTemplate(photo, request, options));
    templates.push(template);
    const { x, y, width, height } = template.box;
    if (request.box && width * height < request.box.width * request.box.height)
      job.warn(`${request.file}: the box reaches outside the image, so the template is ${x},${y},${width},${height}`);
  }
  return templates;
}

const unsearched = ({ file }: { file: string }, error: string): SearchedImage => ({
  file,
  error,
  size: null,
  method: null,
  found: false,
  reason: 'It could not be searched.',
  matches: [],
  heatMap: null,
});

export const runFind: Runner<typeof findOperation> = async (inputs, options, job) => {
  if (options.minScale > options.maxScale) throw new CoalignError('usage', 'the least scale is above the greatest');
  const heatMaps = inputs.images.map((_, index) => job.out.uniqueName(`heat-${index + 1}`, 'png'));
  // The first photograph is decoded beside the templates. If that fails, it is reported when its turn comes.
  const early = [decodePhoto(inputs.images[0].file)];
  early[0].catch(() => undefined);
  const templates = await readTemplates(inputs.templates, options, job);
  const shared = { templates: templates.map(({ pixels }) => pixels), options };
  using searches = job.tasks(findTask, shared);
  const plan = { verb: 'Searching', needed: 1, bytesPerPixel: BYTES_PER_PIXEL, failed: unsearched };
  const images = await eachPhoto(inputs.images, job, plan, async ({ file }, index, monitor): Promise<SearchedImage> => {
    const photo = await ((index === 0 && early.pop()) || decodePhoto(file));
    checkRoom(photo, templates, options);
    using arena = new Arena();
    const { width, height, channels } = photo;
    const raster = { width, height, channels, data: photo.data };
    // A lone photograph stays on this thread, since a shared copy of it can take as long as the search.
    const { heat, method, reason, matches } =
      inputs.images.length === 1
        ? job.solve(() => findTask.setup(shared, arena)(raster, { arena, monitor, index }))
        : await searches.start(arena, { ...raster, data: job.solve(() => arena.share(photo.data)) }, monitor);
    const heatMap = heatMaps[index];
    await writeLabels(job.out, heatMap, { ...heat, data: heat.data.slice() });
    return { file, error: null, size: { width, height }, method, found: matches.length > 0, reason, matches, heatMap };
  });
  return { stopReason: 'completed', templates: templates.map(({ file, box }) => ({ file, box })), images };
};
