import type { Command } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import type { Box } from '../../../../native-worker/api/geometry.ts';
import { collect, parseBox } from '../../../cli/flags.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';

interface SegmentFlags extends SolverFlags {
  box?: Box[];
  scribbles?: string;
}

async function segment(file: string, flags: SegmentFlags): Promise<void> {
  const { box: boxes = [], scribbles } = flags;
  if (boxes.length === 0 && scribbles === undefined)
    throw new CoalignError('usage', 'show the subject with --box, --scribbles or both');
  const edits = boxes.map((box) => ({ kind: 'box' as const, label: 1, box }));
  await solve('segment', { file, edits, scribbles }, flags);
}

export function segmentCommand(): Command {
  return solverCommand('segment', 'segment')
    .argument('<image>', 'The photograph.')
    .option('--box <x,y,width,height>', 'A box around the subject. Repeat it for several.', collect(parseBox))
    .option('--scribbles <png>', 'Strokes, in a grey image of the same size: 255 object, 0 background, 128 unmarked.')
    .action(segment);
}
