import { basename, dirname } from 'node:path';
import type { Command } from 'commander';
import type { AlignedFrame } from '../../native-worker/api/align.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { IDENTITY } from '../../native-worker/api/geometry.ts';
import { huginCommand, type HuginFlags } from './hugin-flags.ts';
import { EXIT } from './solver-command.ts';
import { clearProgress, progressDisplay, say, warn } from './terminal.ts';

/** Below this spread of exposure values, Hugin takes a set for a focus stack and keeps its order. */
const SAME_EXPOSURE = 0.05;

/** The order in which frames count as neighbours: darkest first, if the first frame tells its exposure. */
export function exposureOrder(exposureValues: (number | undefined)[]): number[] {
  const given = [...exposureValues.keys()];
  const values = exposureValues.map((value) => value ?? 0);
  if (exposureValues[0] === undefined || Math.max(...values) - Math.min(...values) <= SAME_EXPOSURE) return given;
  return given.sort((a, b) => values[b] - values[a]);
}

function report({ file, verdict, reason, model }: AlignedFrame, { verbose }: HuginFlags): void {
  if (verdict === 'failed') say(`${file}: could not be aligned, and is written unmoved: ${reason}`);
  else if (verdict === 'doubtful') warn(`${file}: the alignment is doubtful: ${reason}`);
  else if (verbose) say(`${file}: aligned${model ? ` (${model})` : ''}`);
}

async function alignImageStack(files: string[], flags: HuginFlags): Promise<void> {
  if (files.length < 2) throw new CoalignError('input', 'at least two images are needed');
  const { probePhoto } = await import('../../native-worker/io/decode.ts');
  const { exposureValue } = await import('../../native-worker/io/exif.ts');
  const { OutputFolder } = await import('../../native-worker/io/output-folder.ts');
  const { runOperation } = await import('../../native-worker/operations/index.ts');

  const paths = files.map((_, index) => flags.a + String(index).padStart(4, '0'));
  const written = [...files.keys()].slice(flags.dontRemapRef ? 1 : 0);
  const common = { out: dirname(paths[0]), threads: flags.threads || undefined };
  new OutputFolder(common.out, files).reserve(...written.map((index) => `${basename(paths[index])}.tif`));

  const headers = await Promise.all(files.map(probePhoto));
  const keepsOrder = flags.useGivenOrder || flags.alignToFirst;
  const order = keepsOrder ? [...files.keys()] : exposureOrder(headers.map(({ exif }) => exposureValue(exif)));
  const observer = flags.verbose ? { progress: progressDisplay() } : {};
  const alignment = await runOperation(
    {
      operation: 'align',
      inputs: { frames: order.map((index) => ({ file: files[index] })), reference: order.indexOf(0) },
      options: { radial: flags.d, chain: flags.alignToFirst ? 'never' : 'auto', transformsOnly: true },
      ...common,
    },
    observer,
  );
  const frames = files.map((_, index) => alignment.frames[order.indexOf(index)]);
  const unreadable = frames.find(({ size }) => !size);
  if (unreadable) throw new CoalignError('input', unreadable.reason);
  for (const frame of frames) report(frame, flags);

  const moved = written.map((index) => {
    const { file, matrix, radial } = frames[index];
    return { file, output: basename(paths[index]), ...(matrix ? { matrix, radial } : { matrix: IDENTITY }) };
  });
  const inputs = { reference: headers[0], frames: moved };
  const options = { canvas: flags.C ? 'common' : 'reference' } as const;
  const { warnings } = await runOperation({ operation: 'render', inputs, options, ...common }, observer);
  clearProgress();
  warnings.forEach(say);
  if (warnings.length > 0 || frames.some(({ verdict }) => verdict === 'failed')) process.exitCode = EXIT.failed;
}

export function alignImageStackCommand(): Command {
  return huginCommand('align-image-stack')
    .description("Align a stack with the flags, file names and exit codes of Hugin's align_image_stack")
    .action(alignImageStack);
}
