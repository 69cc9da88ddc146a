import { type Command, InvalidArgumentError } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import type { Box } from '../../../../native-worker/api/geometry.ts';
import { transformsOf } from '../../../../native-worker/tools/align/api/transforms.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import { TRANSFORMS_FILE, writeTransforms } from '../../../../native-worker/io/documents/transforms.ts';
import { parseBox } from '../../../cli/flags.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { cropFlag, solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';

const POSITIONS = {
  first: () => 0,
  middle: (count: number) => count >> 1,
  last: (count: number) => count - 1,
};
type Position = (count: number) => number;

function parsePosition(text: string): Position {
  if (Object.hasOwn(POSITIONS, text)) return POSITIONS[text as keyof typeof POSITIONS];
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be first, middle, last or a number from 0.');
  return () => Number(text);
}

interface AlignFlags extends SolverFlags {
  crop?: boolean;
  reference?: Position;
  region?: Box;
  mask?: string;
}

async function align(first: string, others: string[], flags: AlignFlags): Promise<void> {
  const files = withPages([first, ...others]);
  if (files.length < 2) throw new CoalignError('usage', 'give at least two photographs, or a multi-page TIFF');
  const { region, mask } = flags;
  const out = new OutputFolder(flags.out, files, flags);
  out.reserve(TRANSFORMS_FILE);
  const inputs = { frames: files.map((file) => ({ file })), reference: flags.reference?.(files.length), region, mask };
  const report = await solve('align', inputs, flags.crop ? { ...flags, canvas: 'common' } : flags);
  await writeTransforms(out, transformsOf(report));
  if (report.frames.some(({ verdict }) => verdict === 'failed')) process.exitCode = EXIT.partial;
}

export function alignCommand(): Command {
  return solverCommand('align', 'align')
    .argument('<reference>', 'The photograph that stays where it is, unless --reference names another.')
    .argument('[image...]', 'The photographs to align to it, in shooting order. A multi-page TIFF counts as its pages.')
    .addOption(cropFlag())
    .option(
      '--reference <position>',
      'Which photograph is the reference: first, middle, last or a number from 0.',
      parsePosition,
    )
    .option('--region <x,y,width,height>', 'Align on this part of the reference only.', parseBox)
    .option('--mask <image>', 'Align where this image, of the size of the reference, is not black.')
    .action(align);
}
