import type { Command } from 'commander';
import { fitSummary, regionsSummary } from '../api.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';
import { say } from '../../../cli/terminal.ts';

async function fit(images: string[], flags: SolverFlags & { points?: string }): Promise<void> {
  const report = await solve('fit', { images, points: flags.points }, flags);
  if (!flags.quiet) say(fitSummary(report.options.model, report));
}

export function fitCommand(): Command {
  return solverCommand('fit', 'fit')
    .argument('[image...]', 'Two photographs for planes and motions; one for lines, intervals and circles.')
    .option('--points <file>', 'A CSV file with the columns x1, y1, x2, y2 or x, y, in place of photographs.')
    .action(fit);
}

async function regions(image: string, other: string | undefined, flags: SolverFlags): Promise<void> {
  const report = await solve('regions', { image, other }, flags);
  if (!flags.quiet) say(regionsSummary(report));
}

export function regionsCommand(): Command {
  return solverCommand('regions', 'regions')
    .argument('<image>', 'The photograph to divide.')
    .argument('[other]', 'The same scene from another place, to find planes and align it plane by plane.')
    .action(regions);
}
