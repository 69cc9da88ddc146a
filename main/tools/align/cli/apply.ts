import type { Command } from 'commander';
import { CoalignError, isInputError } from '../../../../native-worker/api/errors.ts';
import { applyTransforms, type TransformTarget } from '../../../../native-worker/tools/align/api/transforms.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { cropFlag, solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';

async function measure(file: string): Promise<TransformTarget> {
  const { probePhoto } = await import('../../../../native-worker/io/images/decode.ts');
  try {
    return { file, size: await probePhoto(file) };
  } catch (error) {
    // Rendering will say what is wrong with it, and carry on with the others.
    if (isInputError(error)) return { file };
    throw error;
  }
}

async function apply(file: string, given: string[], flags: SolverFlags): Promise<void> {
  const images = withPages(given);
  const { readTransforms } = await import('../../../../native-worker/io/documents/transforms.ts');
  const transforms = await readTransforms(file);
  if (images.length !== transforms.frames.length) {
    const counts = `${transforms.frames.length} transforms, so it needs as many images, not ${images.length}`;
    throw new CoalignError('usage', `${file} holds ${counts}`);
  }
  const inputs = applyTransforms(transforms, await Promise.all(images.map(measure)));
  const { frames } = await solve('render', inputs, flags.crop ? { ...flags, canvas: 'common' } : flags, [file]);
  if (frames.some(({ reason }) => reason)) process.exitCode = EXIT.partial;
}

export function applyCommand(): Command {
  return solverCommand('apply', 'render')
    .description('Move a set of photographs as another set was aligned')
    .argument('<transforms>', 'The transforms.json of an alignment.')
    .argument('<image...>', 'One photograph for each of its frames, in the same order.')
    .addOption(cropFlag())
    .action(apply);
}
