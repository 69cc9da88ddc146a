import { inputError } from '../../api/errors.ts';
import { sameSize } from '../../api/geometry.ts';
import { BACKGROUND, type CutoutOptions, type Edit, type LabelRuns, type writeMasksOperation } from './api/segment.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { formatOf, lossesIn } from '../../io/images/encode.ts';
import { writeCutout, writeLabels } from '../../io/images/labels.ts';
import { type LabelMap } from '../../solvers/imaging/resize.ts';
import { defaultEdgeWidth, softenEdges } from '../../solvers/segmentation/matte.ts';
import { fromRuns } from '../../solvers/segmentation/runs.ts';
import type { Job, Runner } from '../../host/job.ts';

/** Of one label, or of all but the background. */
export const maskOf = (labels: LabelRuns, label?: number): LabelMap =>
  fromRuns(labels, (found) => ((label === undefined ? found !== BACKGROUND : found === label) ? 255 : 0));

/** With soft edges, this changes the photograph's own pixels. */
export async function cutOut(
  name: string,
  photo: Photo,
  mask: LabelMap,
  edits: Edit[],
  options: CutoutOptions,
  job: Job,
  monitor = job.stage('Softening the edges', 0.8, 1),
): Promise<void> {
  const { softEdges, edgeWidth = defaultEdgeWidth(photo) } = options;
  const opacity = softEdges ? job.solve(() => softenEdges(photo, mask.data, edits, edgeWidth, monitor)) : mask.data;
  for (const loss of lossesIn(formatOf(name), photo)) job.warn(loss);
  await writeCutout(job.out, name, photo, opacity);
}

export const runWriteMasks: Runner<typeof writeMasksOperation> = async (inputs, options, job) => {
  const { file, labels, edits, masks, labelImage, cutout } = inputs;
  // First, so that an unreadable photograph leaves no files at all.
  const photo = cutout === undefined ? undefined : await decodePhoto(file);
  if (photo && !sameSize(photo, labels)) throw inputError(file, 'its size has changed since it was segmented');
  const monitor = job.stage('Writing masks', 0, 0.8);
  for (const [index, { name, label }] of masks.entries()) {
    monitor(index / masks.length);
    await writeLabels(job.out, name, maskOf(labels, label));
  }
  if (labelImage) await writeLabels(job.out, labelImage.name, { ...fromRuns(labels), palette: labelImage.palette });
  if (cutout && photo) await cutOut(cutout, photo, maskOf(labels), edits, options, job);
  return {};
};
