import type { Command } from 'commander';
import type { Box } from '../../../../native-worker/api/geometry.ts';
import { parseBox } from '../../../cli/flags.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';

interface RestoreFlags extends SolverFlags {
  mask?: string;
  invertMask?: boolean;
  region?: Box;
}

export function restoreCommand(): Command {
  return solverCommand('restore', 'restore')
    .argument('<image>', 'The photograph to restore.')
    .option('--mask <image>', 'Fill where this image, of the size of the photograph, is not black.')
    .option('--invert-mask', 'Fill where the mask is black instead.')
    .option('--region <x,y,width,height>', 'Restore and write only this part, as a preview.', parseBox)
    .action(async (file: string, flags: RestoreFlags) => {
      const { mask, invertMask, region } = flags;
      await solve('restore', { file, mask, invertMask, region }, flags);
    });
}
