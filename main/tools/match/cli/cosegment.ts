import type { Command } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import type { Box } from '../../../../native-worker/api/geometry.ts';
import { type PairImage, pairOptions } from '../../../../native-worker/tools/match/api/pair.ts';
import { commonSubjectOptions } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import { addOptionFlags, parseBox } from '../../../cli/flags.ts';
import { reportFrames } from './frame-report.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';

interface CosegmentFlags extends SolverFlags {
  box1?: Box;
  box2?: Box;
  scribbles1?: string;
  scribbles2?: string;
}

function hinted(file: string, box?: Box, scribbles?: string): PairImage {
  return { file, edits: box ? [{ kind: 'box', label: 1, box }] : [], scribbles };
}

const HINTS = ['box1', 'box2', 'scribbles1', 'scribbles2'];

/** Refuses a flag that would be ignored, because it is for the other number of photographs. */
function checkFlags(command: Command, isPair: boolean): void {
  const [forPairs, forSets] = [[...Object.keys(pairOptions.shape), ...HINTS], Object.keys(commonSubjectOptions.shape)];
  const [own, other] = isPair ? [forPairs, forSets] : [forSets, forPairs];
  const stray = command.options.find((option) => {
    const name = option.attributeName();
    return command.getOptionValueSource(name) === 'cli' && other.includes(name) && !own.includes(name);
  });
  if (stray) throw new CoalignError('usage', `${stray.long} is for ${isPair ? 'three photographs or more' : 'a pair'}`);
}

async function cosegment(named: string[], flags: CosegmentFlags, command: Command): Promise<void> {
  const files = withPages(named);
  if (files.length < 2) throw new CoalignError('usage', 'give two photographs or more');
  checkFlags(command, files.length === 2);
  if (files.length > 2) return reportFrames(await solve('commonSubject', { files }, flags), flags);
  const { box1, box2, scribbles1, scribbles2 } = flags;
  await solve('pair', { images: [hinted(files[0], box1, scribbles1), hinted(files[1], box2, scribbles2)] }, flags);
}

export function cosegmentCommand(): Command {
  const command = solverCommand('cosegment', 'pair')
    .description('Cut out the subject that photographs share and, for a pair, match it point by point')
    .argument('<images...>', 'Two photographs, or a set of three or more.');
  addOptionFlags(command, commonSubjectOptions.omit({ generosity: true }));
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
