import { basename } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import type { findOperation, FindOptions, SearchedImage } from './api/find.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { Arena } from '../../parallel/index.ts';
import type { Monitor } from '../../solvers/monitor.ts';
import { findTemplates } from '../../solvers/search/find.ts';
import { Searchable } from '../../solvers/search/searchable.ts';
import type { Job, Runner } from '../../host/job.ts';
import { eachAlone } from '../segment/refine-inputs.ts';
import { checkRoom, cutTemplate, type Template } from './templates.ts';
import type { InputsOf } from '../../api/operation.ts';

async function readTemplates(
  into: Template[],
  { templates }: InputsOf<typeof findOperation>,
  options: FindOptions,
  job: Job,
): Promise<void> {
  let last: Photo | undefined;
  for (const request of templates) {
    const photo = (last = last?.file === request.file ? last : await decodePhoto(request.file));
    const template = job.solve(() => cutTemplate(photo, request, options));
    into.push(template);
    const { x, y, width, height } = template.box;
    if (request.box && width * height < request.box.width * request.box.height)
      job.warn(`${request.file}: the box reaches outside the image, so the template is ${x},${y},${width},${height}`);
  }
}

async function searchImage(
  file: string,
  heatMap: string,
  templates: Template[],
  options: FindOptions,
  job: Job,
  monitor: Monitor,
): Promise<SearchedImage> {
  monitor(0);
  const photo = await decodePhoto(file);
  checkRoom(photo, templates, options);
  using arena = new Arena();
  using image = new Searchable(photo);
  const wanted = templates.map(({ pixels }) => pixels);
  const { heat, method, reason, matches } = job.solve(() => findTemplates(arena, image, wanted, options, monitor));
  await writeLabels(job.out, heatMap, { width: heat.width, height: heat.height, data: heat.data.slice() });
  const size = { width: photo.width, height: photo.height };
  return { file, error: null, size, method, found: matches.length > 0, reason, matches, heatMap };
}

const unsearched = (file: string, error: string): SearchedImage => ({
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
  const { images } = inputs;
  const heatMaps = images.map((_, index) => job.out.uniqueName(`heat-${index + 1}`, 'png'));
  const templates: Template[] = [];
  try {
    await readTemplates(templates, inputs, options, job);
    const outcomes = await eachAlone(images, 1, job, ({ file }, index) => {
      const monitor = job.stage(`Searching ${basename(file)}`, index / images.length, (index + 1) / images.length);
      return searchImage(file, heatMaps[index], templates, options, job, monitor);
    });
    return {
      stopReason: 'completed',
      templates: templates.map(({ file, box }) => ({ file, box })),
      images: outcomes.map((outcome, index) =>
        outcome instanceof CoalignError ? unsearched(images[index].file, outcome.message) : outcome,
      ),
    };
  } finally {
    for (const { pixels } of templates) pixels[Symbol.dispose]();
  }
};
