import type { Command } from 'commander';
import { MAX_VIEWS } from '../../../../native-worker/tools/depth/api/depth.ts';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { describeDepth } from '../api.ts';
import { parseWhole } from '../../../cli/flags.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';
import { say } from '../../../cli/terminal.ts';

interface DepthFlags extends SolverFlags {
  reference: number;
  cameras?: string;
  costVolume?: string;
}

async function depth(files: string[], flags: DepthFlags): Promise<void> {
  const { withPages } = await import('../../../../native-worker/io/images/pages.ts');
  const images = withPages(files);
  if (images.length < 2 || images.length > MAX_VIEWS)
    throw new CoalignError('usage', `depth takes from 2 to ${MAX_VIEWS} photographs`);
  const { cameras, costVolume } = flags;
  const report = await solve('depth', { images, reference: flags.reference - 1, cameras, costVolume }, flags);
  if (!flags.quiet) say(describeDepth(report));
}

export function depthCommand(): Command {
  return solverCommand('depth', 'depth')
    .argument('<image...>', 'A pair, a row of rectified views at equal steps, or views whose cameras are given.')
    .option('--reference <number>', 'For multiview, the image whose depth goes in disparity.pfm.', parseWhole(1), 1)
    .option('--cameras <file>', 'A JSON file with the camera of each image, for multiview.')
    .option('--cost-volume <file>', 'Matching costs as a .npy of disparities × height × width, for local expansion.')
    .action(depth);
}
