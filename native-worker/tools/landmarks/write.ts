import { basename } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import { OUTPUT_EXTENSIONS } from '../../api/formats.ts';
import type { Point, Size } from '../../api/geometry.ts';
import { TABLE_FILE, type writeLandmarksOperation, type WriteOptions, writesAnything } from './api/landmarks.ts';
import { stemOf } from '../../api/pages.ts';
import { decodePhoto, probePhoto } from '../../io/images/decode.ts';
import { writeImage } from '../../io/images/encode.ts';
import { depthOf } from '../../io/images/image.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { formatKeypoints } from '../../io/landmarks/coco.ts';
import { formatTable } from '../../io/landmarks/csv.ts';
import { formatPts } from '../../io/landmarks/pts.ts';
import { formatTps } from '../../io/landmarks/tps.ts';
import { Arena } from '../../parallel/index.ts';
import { type MorphCanvas, commonCanvas, completed, morpher } from '../../solvers/appearance/landmarks/morph.ts';
import { hasAlpha } from '../../solvers/imaging/raster.ts';
import type { Monitor } from '../../solvers/monitor.ts';
import type { Job, Runner } from '../../host/job.ts';
import { eachAlone } from '../segment/refine-inputs.ts';
import { computeBands } from '../align/render/bands.ts';
import { checkShapes } from '../../io/landmarks/check.ts';
import { outlineMask, parseOutline } from './outline.ts';

const TABLES = [
  { option: 'csv', name: TABLE_FILE, format: formatTable },
  { option: 'tps', name: 'landmarks.tps', format: formatTps },
  { option: 'coco', name: 'landmarks.coco.json', format: formatKeypoints },
] as const;

interface LandmarkedFrame {
  file: string;
  points: Point[];
  name: string;
}

async function writeAligned(
  { file, points, name }: LandmarkedFrame,
  canvas: MorphCanvas,
  options: WriteOptions,
  job: Job,
  monitor: Monitor,
): Promise<void> {
  const photo = await decodePhoto(file);
  using arena = new Arena();
  const channels = photo.channels + Number(!hasAlpha(photo) && options.format !== 'jpeg');
  const layout = { ...canvas.size, channels, depth: depthOf(photo.data) };
  const resample = job.solve(() => morpher(arena, photo, points, canvas, options.aligned));
  const bands = computeBands(arena, layout, (band, top, size) => {
    monitor(top / layout.height);
    job.solve(() => resample({ ...size, x: 0, y: top }, channels, band));
  });
  await writeImage(job.out, name, { ...layout, icc: photo.icc, exif: photo.exif, bands }, options);
}

async function sizeOf({ file, size }: { file: string; size?: Size }): Promise<Size> {
  const { width, height } = size ?? (await probePhoto(file));
  return { width, height };
}

export const runWrite: Runner<typeof writeLandmarksOperation> = async ({ images }, options, job) => {
  const { out } = job;
  const tables = TABLES.filter(({ option }) => options[option]);
  const drawsShapes = options.masks || options.aligned !== 'none';
  if (!writesAnything(options)) throw new CoalignError('usage', 'nothing was chosen to export');
  checkShapes(images);
  const outline = options.masks ? parseOutline(options.outline, images[0].points.length) : [];
  out.reserve(...tables.map(({ name }) => name));

  const sizes = await eachAlone(images, 1, job, sizeOf);
  const listed = images.flatMap((image, index) => {
    const size = sizes[index];
    return size instanceof CoalignError
      ? []
      : { ...image, size, stem: image.name ?? stemOf(image.file), name: basename(image.file) };
  });
  const shapes = listed.map(({ points }) => points);
  const canvas = drawsShapes ? job.solve(() => commonCanvas(shapes, listed[0].size, options.crop)) : undefined;
  const files: string[] = [];
  const write = async (name: string, writer: (name: string) => Promise<void>): Promise<void> => {
    await writer(name);
    files.push(name);
  };

  for (const { name, format } of tables) await write(name, () => out.write(name, format(listed)));
  const outcomes = await eachAlone(listed, 0, job, async (image, index) => {
    const { file, stem, size } = image;
    const monitor = job.stage(`Writing ${image.name}`, index / listed.length, (index + 1) / listed.length);
    monitor(0);
    if (options.pts)
      await write(out.uniqueName(stem, 'pts'), (name) => out.write(name, formatPts(image, Number(options.oneBased))));
    if (!canvas) return;
    const points = completed(image.points, canvas.mean);
    if (options.masks)
      await write(out.uniqueName(`${stem}-mask`, 'png'), (name) =>
        writeLabels(out, name, outlineMask(points, outline, size)),
      );
    if (options.aligned === 'none') return;
    const output = out.uniqueName(`${stem}-aligned`, OUTPUT_EXTENSIONS[options.format]);
    await write(output, (name) => writeAligned({ file, points, name }, canvas, options, job, monitor));
  });
  const failed = [
    ...images.filter((_, i) => sizes[i] instanceof CoalignError),
    ...listed.filter((_, i) => outcomes[i] instanceof CoalignError),
  ];
  return { stopReason: 'completed', files, failed: failed.map(({ file }) => file) };
};
