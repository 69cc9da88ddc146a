import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import {
  ANNOTATION_FORMATS,
  type AnnotationFormat,
  type AnnotationOptions,
  type writeAnnotationsOperation,
} from './api/annotations.ts';
import { inputError, isInputError } from '../../api/errors.ts';
import { type InputFormat, OUTPUT_EXTENSIONS } from '../../api/formats.ts';
import { sameSize } from '../../api/geometry.ts';
import { cocoWriter } from '../../io/annotations/coco.ts';
import { labelmeWriter } from '../../io/annotations/labelme.ts';
import { measurementsWriter } from '../../io/annotations/measurements.ts';
import { svgWriter } from '../../io/annotations/svg.ts';
import { vocWriter, VOID } from '../../io/annotations/voc.ts';
import type { AnnotatedImage, WriterFactory } from '../../io/annotations/writer.ts';
import { yoloWriter } from '../../io/annotations/yolo.ts';
import { decodePhoto, probePhoto } from '../../io/images/decode.ts';
import { lossesIn, writeImage } from '../../io/images/encode.ts';
import { piecesOf } from '../../solvers/segmentation/pieces.ts';
import type { Job, Runner } from '../../host/job.ts';
import { eachAlone } from './refine-inputs.ts';
import type { InputsOf } from '../../api/operation.ts';

const WRITERS: Record<AnnotationFormat, WriterFactory> = {
  coco: cocoWriter,
  voc: vocWriter,
  yolo: yoloWriter,
  labelme: labelmeWriter,
  svg: svgWriter,
  measurements: measurementsWriter,
};

/** Formats whose photographs gain nothing from a lossless copy but size. */
const LOSSY: InputFormat[] = ['jpeg', 'heic', 'avif', 'webp'];

type WriteRequest = InputsOf<typeof writeAnnotationsOperation>;

/** Reads the photograph now if it will be needed, so that one that can't be read is in none of the files. */
async function sourceOf(
  { file, stem, labels }: WriteRequest['images'][number],
  options: AnnotationOptions,
  job: Job,
): Promise<Pick<AnnotatedImage, 'photo' | 'placeIn'>> {
  const places = options.photographs && (options.coco || options.voc || options.yolo || options.labelme);
  if (!places && !options.measurements) return { placeIn: () => Promise.resolve(basename(file)) };
  const [header, photo] = [await probePhoto(file), await decodePhoto(file)];
  if (!sameSize(photo, labels)) throw inputError(file, 'its size has changed since it was segmented');
  return {
    photo,
    async placeIn(folder, wanted) {
      if (!places) return basename(file);
      const format = wanted ?? (LOSSY.includes(header.format) ? 'jpeg' : 'png');
      const name = `${stem}.${OUTPUT_EXTENSIONS[format]}`;
      // Training code often ignores the EXIF orientation, and the masks would then not fit.
      if (header.format === format && !header.turned && !header.converted) {
        await folder.write(name, await readFile(header.source.file));
      } else {
        for (const loss of lossesIn(format, photo)) job.warnOnce(loss);
        await writeImage(folder, name, photo);
      }
      return name;
    },
  };
}

export const runWriteAnnotations: Runner<typeof writeAnnotationsOperation> = async (
  { images, legend },
  options,
  job,
) => {
  const writers = ANNOTATION_FORMATS.filter((format) => options[format]).map((format) =>
    WRITERS[format](job.out, legend, options),
  );
  const monitor = job.stage('Writing annotations');
  const outcomes = await eachAlone(images, 1, job, async (image, index) => {
    monitor(index / images.length);
    const { file, stem, labels } = image;
    const source = await sourceOf(image, options, job);
    const regions = piecesOf(labels).flatMap(({ value, pieces }) =>
      legend.filter((label) => label.value === value).map((label) => ({ label, pieces })),
    );
    const objects =
      options.objects === 'labels'
        ? regions
        : regions.flatMap(({ label, pieces }) => pieces.map((piece) => ({ label, pieces: [piece] })));
    if (options.voc && objects.length >= VOID)
      job.warn(
        `${file}: VOC numbers ${VOID - 1} objects, so its other ${objects.length - VOID + 1} are marked as void`,
      );
    const { width, height } = labels;
    for (const writer of writers)
      await writer.add({ name: basename(file), stem, width, height, labels, regions, objects, ...source });
  });
  for (const writer of writers) await writer.finish?.();
  return { failed: outcomes.filter(isInputError).length };
};
