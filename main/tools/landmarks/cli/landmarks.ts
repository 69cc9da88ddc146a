import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { Command } from 'commander';
import { inputError } from '../../../../native-worker/api/errors.ts';
import type { Box } from '../../../../native-worker/api/geometry.ts';
import { isFolder } from '../../../../native-worker/io/files/paths.ts';
import {
  type LandmarkedImage,
  readOptions,
  TABLE_FILE,
} from '../../../../native-worker/tools/landmarks/api/landmarks.ts';
import { addOptionFlags, collect, parseBox } from '../../../cli/flags.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';
import { say, warn } from '../../../cli/terminal.ts';

interface MarkedFlags extends SolverFlags {
  points?: string[];
  oneBased?: boolean;
}

const POINTS_FILE = 'points.pts';

/** The files, with each folder replaced by its photographs and each multi-page TIFF by its pages. */
async function photosAmong(paths: string[]): Promise<string[]> {
  const { photosIn } = await import('../../../projects/import.ts');
  const { withPages } = await import('../../../../native-worker/io/images/pages.ts');
  const photos: string[] = [];
  for (const path of paths) {
    const failures: string[] = [];
    const found = isFolder(path) ? await photosIn(path, failures) : [path];
    failures.forEach(warn);
    if (found.length === 0) throw inputError(path, 'it holds no photographs');
    photos.push(...found);
  }
  return withPages(photos);
}

/** The photographs that have points, from the files and folders of `--points` or else from those beside them. */
async function markedAmong(paths: string[], { points, oneBased, quiet }: MarkedFlags): Promise<LandmarkedImage[]> {
  const { gatherLandmarks, landmarkFilesIn } = await import('../../../../native-worker/io/landmarks/gather.ts');
  const { probePhoto } = await import('../../../../native-worker/io/images/decode.ts');
  const { locate } = await import('../../../../native-worker/io/images/pages.ts');
  const photos = await photosAmong(paths);
  const absent = photos.find((photo) => !existsSync(locate(photo).file));
  if (absent) throw inputError(absent, 'there is no such file or folder');
  const sources: string[] = [];
  for (const place of points ?? new Set(photos.map((photo) => dirname(photo))))
    sources.push(...(!points || isFolder(place) ? await landmarkFilesIn(place, photos) : [place]));
  const { marked, warnings } = await gatherLandmarks(sources, photos, {
    oneBased,
    heightOf: async (photo) => (await probePhoto(photo)).height,
    fallback: photos.length === 1 ? photos[0] : undefined,
  });
  if (marked.length === 0) {
    const cause = warnings.at(0) ?? 'put a .pts file of the same name beside each photograph, or give --points';
    throw inputError(paths[0], `no landmarks were found (${cause})`);
  }
  if (marked.length < photos.length)
    warnings.push(`photographs without points were left out: ${photos.length - marked.length} of ${photos.length}`);
  if (!quiet) warnings.forEach(warn);
  return marked;
}

async function train(paths: string[], flags: MarkedFlags): Promise<void> {
  const report = await solve('trainLandmarks', { examples: await markedAmong(paths, flags) }, flags);
  const modes = `${report.shapeModes} shape and ${report.appearanceModes} appearance modes`;
  if (!flags.quiet) say(`learned ${report.pointCount} points from ${report.exampleCount} examples, with ${modes}`);
}

async function fit(model: string, paths: string[], flags: MarkedFlags & { box?: Box }): Promise<void> {
  const { OutputFolder } = await import('../../../../native-worker/io/files/output-folder.ts');
  const { formatPts } = await import('../../../../native-worker/io/landmarks/pts.ts');
  const { formatTable } = await import('../../../../native-worker/io/landmarks/csv.ts');
  const files = await photosAmong(paths);
  const out = new OutputFolder(flags.out, [model, ...files], flags);
  out.reserve(POINTS_FILE, TABLE_FILE);
  const images = files.map((file, index) => ({ file, box: index === 0 ? flags.box : undefined }));
  const report = await solve('placeLandmarks', { model, images }, flags);
  const found = report.images.filter(({ verdict }) => verdict !== 'failed');
  await out.write(TABLE_FILE, formatTable(found.map((image) => ({ ...image, name: basename(image.file) }))));
  if (report.points.length > 0) await out.write(POINTS_FILE, formatPts(report, Number(flags.oneBased ?? false)));
  if (found.length < files.length) process.exitCode = EXIT.partial;
}

async function write(paths: string[], flags: MarkedFlags): Promise<void> {
  const { failed } = await solve('writeLandmarks', { images: await markedAmong(paths, flags) }, flags);
  if (failed.length > 0) process.exitCode = EXIT.partial;
}

const withMarkedPhotos = (command: Command): Command =>
  command
    .argument('<path...>', 'Photographs, or folders of them.')
    .option(
      '--points <path>',
      'A .pts, TPS or CSV file, or a folder of them; may be repeated. (default: those beside the photographs)',
      collect(String),
    );

export function landmarksCommand(): Command {
  const fitCommand = solverCommand('fit', 'placeLandmarks')
    .argument('<model>', 'A model from `landmarks train`, or exported from the app.')
    .argument('<image...>', 'Photographs in shooting order, or folders of them.')
    .option('--box <x,y,width,height>', 'A rough box round the landmarks in the first photograph.', parseBox);
  return new Command('landmarks')
    .description('Learn where points lie on a face or specimen, and place them on other photographs')
    .addCommand(addOptionFlags(withMarkedPhotos(solverCommand('train', 'trainLandmarks')), readOptions).action(train))
    .addCommand(addOptionFlags(fitCommand, readOptions).action(fit))
    .addCommand(withMarkedPhotos(solverCommand('export', 'writeLandmarks')).action(write));
}
