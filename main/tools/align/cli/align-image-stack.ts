import type { Command } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import type { StackRequest } from '../../../../native-worker/tools/align/hugin-stack.ts';
import { huginCommand, type HuginFlags } from './hugin-flags.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { clearProgress, progressDisplay, say, warn } from '../../../cli/terminal.ts';

const toRequest = (files: string[], flags: HuginFlags): StackRequest => ({
  files,
  prefix: flags.a,
  orderByExposure: !flags.useGivenOrder && !flags.alignToFirst,
  writeReference: !flags.dontRemapRef,
  threads: flags.threads || undefined,
  options: {
    radial: flags.d,
    chain: flags.alignToFirst ? 'never' : 'always',
    canvas: flags.C ? 'common' : 'reference',
  },
});

async function alignImageStack(given: string[], flags: HuginFlags): Promise<void> {
  const files = withPages(given);
  if (files.length < 2) throw new CoalignError('input', 'at least two images are needed');
  const { alignStack } = await import('../../../../native-worker/tools/align/hugin-stack.ts');
  const observer = flags.verbose ? { progress: progressDisplay() } : {};
  const frames = await alignStack(toRequest(files, flags), observer).finally(clearProgress);
  for (const { file, verdict, reason } of frames) {
    if (verdict === 'failed') say(`${file}: could not be aligned, and is written unmoved. ${reason}`);
    else if (verdict === 'doubtful') warn(`${file}: doubtful. ${reason}`);
    else if (flags.verbose) say(`${file}: aligned`);
  }
  if (frames.some(({ verdict }) => verdict === 'failed')) process.exitCode = EXIT.failed;
}

export function alignImageStackCommand(): Command {
  return huginCommand('align-image-stack')
    .description("Align a stack with the flags, file names and exit codes of Hugin's align_image_stack")
    .action(alignImageStack);
}
