import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { AlignedFrame } from '../../native-worker/api/align.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { IDENTITY } from '../../native-worker/api/geometry.ts';
import type { Observer } from '../../native-worker/operations/job.ts';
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

const observerFor = ({ verbose }: HuginFlags): Observer => (verbose ? { progress: progressDisplay() } : {});

/** Aligns to the first file, and returns the frames in the order given. */
async function estimate(files: string[], flags: HuginFlags): Promise<AlignedFrame[]> {
  const { probePhoto } = await import('../../native-worker/io/decode.ts');
  const { exposureValue } = await import('../../native-worker/io/exif.ts');
  const { runOperation } = await import('../../native-worker/operations/index.ts');
  const exposures = (await Promise.all(files.map(probePhoto))).map(({ exif }) => exposureValue(exif));
  const order = flags.useGivenOrder || flags.alignToFirst ? [...files.keys()] : exposureOrder(exposures);
  const inputs = { frames: order.map((index) => ({ file: files[index] })), reference: order.indexOf(0) };
  const options = { radial: flags.d, chain: flags.alignToFirst ? 'never' : 'auto', transformsOnly: true } as const;
  // Scripts expect nothing beside the frames, so the transforms go to a folder that is thrown away.
  const out = join(tmpdir(), `coalign-${crypto.randomUUID()}`);
  try {
    const request = { operation: 'align', inputs, options, out, threads: flags.threads || undefined } as const;
    const { frames } = await runOperation(request, observerFor(flags));
    return files.map((_, index) => frames[order.indexOf(index)]);
  } finally {
    await rm(out, { recursive: true, force: true });
  }
}

async function alignImageStack(files: string[], flags: HuginFlags): Promise<void> {
  if (files.length < 2) throw new CoalignError('input', 'at least two images are needed');
  const { OutputFolder } = await import('../../native-worker/io/output-folder.ts');
  const { runOperation } = await import('../../native-worker/operations/index.ts');
  const out = dirname(`${flags.a}0`);
  const stem = (index: number): string => basename(flags.a + String(index).padStart(4, '0'));
  const written = [...files.keys()].slice(flags.dontRemapRef ? 1 : 0);
  new OutputFolder(out, files).reserve(...written.map((index) => `${stem(index)}.tif`));

  const frames = await estimate(files, flags);
  const [reference] = frames.map(({ size, reason }) => {
    if (!size) throw new CoalignError('input', reason);
    return size;
  });
  for (const frame of frames) report(frame, flags);

  const moved = written.map((index) => {
    const { file, matrix, radial } = frames[index];
    return { file, output: stem(index), ...(matrix ? { matrix, radial } : { matrix: IDENTITY }) };
  });
  const options = { canvas: flags.C ? 'common' : 'reference' } as const;
  const request = { inputs: { reference, frames: moved }, options, out, threads: flags.threads || undefined };
  const { warnings } = await runOperation({ operation: 'render', ...request }, observerFor(flags));
  clearProgress();
  warnings.forEach(say);
  if (warnings.length > 0 || frames.some(({ verdict }) => verdict === 'failed')) process.exitCode = EXIT.failed;
}

export function alignImageStackCommand(): Command {
  return huginCommand('align-image-stack')
    .description("Align a stack with the flags, file names and exit codes of Hugin's align_image_stack")
    .action(alignImageStack);
}
