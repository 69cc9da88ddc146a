import { type Command, InvalidArgumentError, Option } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { type MarkingForm, markingForm } from '../../../../native-worker/tools/match/api/set-masks.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import { editsSinceLastRun } from './edited-masks.ts';
import { reportFrames } from './frame-report.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';
import { warn } from '../../../cli/terminal.ts';

/** By the photograph's place among those to carry to, from 0. */
type Corrections = Map<number, string>;

interface PropagateFlags extends SolverFlags {
  form?: MarkingForm;
  corrected?: Corrections;
}

function addCorrection(text: string, earlier: Corrections = new Map()): Corrections {
  const [, number, file] = /^([1-9]\d*)=(.+)$/s.exec(text) ?? [];
  if (!file)
    throw new InvalidArgumentError('It must be a number from 1, an equals sign and a file, as in 2=fixed.png.');
  return new Map([...earlier, [Number(number) - 1, file]]);
}

async function propagate(source: string, marking: string, others: string[], flags: PropagateFlags): Promise<void> {
  const files = withPages(others);
  const given = flags.corrected ?? new Map<number, string>();
  const stray = [...given.keys()].find((index) => index >= files.length);
  if (stray !== undefined)
    throw new CoalignError('usage', `--corrected names photograph ${stray + 1}, but there are only ${files.length}`);
  const edited = editsSinceLastRun(flags.out, files);
  for (const file of flags.quiet ? [] : edited.values())
    warn(`${file}: it has been edited, so it is kept and teaches the rest; delete it to have it made again`);

  const images = files.map((file, index) => ({ file, marking: given.get(index) ?? edited.get(index) }));
  const inputs = { sources: [{ file: source, marking }], images, form: flags.form };
  reportFrames(await solve('propagate', inputs, flags, [...edited.values()]), flags);
}

export function propagateCommand(): Command {
  const form = new Option('--form <name>', 'What the markings are. (default: whichever the first looks like)');
  return solverCommand('propagate', 'propagate')
    .argument('<source>', 'The photograph that has been marked.')
    .argument('<mask>', 'Its mask, white on the subject, or its label image.')
    .argument('<image...>', 'The photographs to carry it to. A multi-page TIFF counts as its pages.')
    .addOption(form.choices(markingForm.options))
    .option(
      '--corrected <number=file>',
      'Your own marking of one of those, counting from 1. It is kept, and teaches the rest. Repeat it for several.',
      addCorrection,
    )
    .action(propagate);
}
