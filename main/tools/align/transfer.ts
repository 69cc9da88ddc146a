// Transforms out of a result, and into a set. Both ways, frames are matched by their order.
import { basename } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import { readTransforms } from '../../../native-worker/io/documents/transforms.ts';
import {
  type Transforms,
  TRANSFORMS_FORMAT,
  TRANSFORMS_VERSION,
} from '../../../native-worker/tools/align/api/transforms.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { identify } from '../../projects/tool-store.ts';
import { type Alignment, alignSetup, type PlacedFrame } from './api.ts';
import { alignments } from './store.ts';

/** One for every photograph of the set, with no matrix where it has none, so that the order matches a sister set's. */
export function transformsIn(project: Project, { setId, outcome }: Alignment): Transforms {
  const images = project.images.inSet(setId);
  const frames = new Map(outcome.frames.map((frame) => [frame.imageId, frame]));
  const index = images.findIndex(({ id }) => id === outcome.referenceId);
  return {
    format: TRANSFORMS_FORMAT,
    version: TRANSFORMS_VERSION,
    reference: { ...outcome.size, index: index < 0 ? undefined : index },
    frames: images.map((image) => {
      const { matrix = null, radial, verdict } = frames.get(image.id) ?? {};
      return { name: fileNameOf(image), size: { width: image.width, height: image.height }, matrix, radial, verdict };
    }),
  };
}

function copyFrame(counterpart: Transforms['frames'][number], image: ImageRow, source: string): PlacedFrame {
  const { matrix, radial, size, verdict } = counterpart;
  const failed = (reason: string): PlacedFrame => ({ imageId: image.id, matrix: null, verdict: 'failed', reason });
  if (!matrix) return failed(`Its counterpart in ${source} was not aligned.`);
  if (size && (size.width !== image.width || size.height !== image.height)) {
    return failed(`Its counterpart in ${source} is of another size, ${size.width} × ${size.height}.`);
  }
  const reason = `Moved like its counterpart in ${source}, whose verdict this is. Nothing was measured here.`;
  return { imageId: image.id, matrix, radial, verdict: verdict ?? 'doubtful', reason };
}

function apply(project: Project, transforms: Transforms, setId: number, source: string, basedOn?: number): Alignment {
  const images = project.images.inSet(setId);
  if (images.length !== transforms.frames.length) {
    const wanted = `${source} has ${count(transforms.frames.length, 'transform')}`;
    throw inputError(project.set(setId).name, `it has ${count(images.length, 'photograph')}, but ${wanted}`);
  }
  const { index = 0, ...size } = transforms.reference;
  const { id: referenceId } = images.at(index) ?? images[0];
  const frames = images.map((image, place) => copyFrame(transforms.frames[place], image, source));
  const recipe = { ...alignSetup.parse({ referenceId }), basedOn, images: identify(images) };
  const outcome = { referenceId, size, frames, warnings: [] };
  return project.transaction(() => {
    if (alignments.setup(project, setId).referenceId === undefined)
      alignments.saveSetup(project, setId, { referenceId });
    return alignments.save(project, { setId, title: `Copied from ${source}`, recipe, outcome });
  });
}

export function applyResult(project: Project, resultId: number, setId: number): Alignment {
  const result = alignments.result(project, resultId);
  return apply(project, transformsIn(project, result), setId, project.set(result.setId).name, resultId);
}

export async function applyFile(project: Project, file: string, setId: number): Promise<Alignment> {
  return apply(project, await readTransforms(file), setId, basename(file));
}
