import type { Command } from 'commander';
import type { Box } from '../../native-worker/api/geometry.ts';
import { parseBox } from './flags.ts';
import { cropFlag, EXIT, solve, solverCommand, type SolverFlags } from './solver-command.ts';

interface AlignFlags extends SolverFlags {
  crop?: boolean;
  region?: Box;
  mask?: string;
}

async function align(reference: string, images: string[], flags: AlignFlags): Promise<void> {
  const inputs = { frames: [reference, ...images].map((file) => ({ file })), region: flags.region, mask: flags.mask };
  const { frames } = await solve('align', inputs, flags.crop ? { ...flags, canvas: 'common' } : flags);
  if (frames.some(({ verdict }) => verdict === 'failed')) process.exitCode = EXIT.partial;
}

export function alignCommand(): Command {
  return solverCommand('align', 'align')
    .argument('<reference>', 'The photograph that stays where it is.')
    .argument('<image...>', 'The photographs to align to it, in shooting order.')
    .addOption(cropFlag())
    .option('--region <x,y,width,height>', 'Align on this part of the reference only.', parseBox)
    .option('--mask <image>', 'Align where this image, of the size of the reference, is not black.')
    .action(align);
}
