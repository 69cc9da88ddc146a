import type { Command } from 'commander';
import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Box } from '../../native-worker/api/geometry.ts';
import type { PairImage } from '../../native-worker/api/pair.ts';
import { parseBox } from './flags.ts';
import { solve, solverCommand, type SolverFlags } from './solver-command.ts';

interface CosegmentFlags extends SolverFlags {
  box1?: Box;
  box2?: Box;
  scribbles1?: string;
  scribbles2?: string;
}

function hinted(file: string, box?: Box, scribbles?: string): PairImage {
  return { file, edits: box ? [{ kind: 'box', label: 1, box }] : [], scribbles };
}

async function cosegment(files: string[], flags: CosegmentFlags): Promise<void> {
  if (files.length !== 2) throw new CoalignError('usage', 'give two photographs');
  const { box1, box2, scribbles1, scribbles2 } = flags;
  await solve('pair', { images: [hinted(files[0], box1, scribbles1), hinted(files[1], box2, scribbles2)] }, flags);
}

export function cosegmentCommand(): Command {
  const command = solverCommand('cosegment', 'pair').argument('<images...>', 'The photographs.');
  for (const [number, which] of [
    [1, 'first'],
    [2, 'second'],
  ]) {
    command
      .option(`--box${number} <x,y,width,height>`, `A box around the subject in the ${which} of a pair.`, parseBox)
      .option(
        `--scribbles${number} <png>`,
        `Strokes on the ${which} of a pair: 255 subject, 0 background, 128 unmarked.`,
      );
  }
  return command.action(cosegment);
}
