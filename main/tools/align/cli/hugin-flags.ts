// The command line of Hugin's align_image_stack (2022.0), with its ranges and its ways.
import { Command, InvalidArgumentError, Option, type ParseOptionsResult } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { parseNumber, parseWhole } from '../../../cli/flags.ts';
import { MAX_THREADS } from '../../../cli/solver-command.ts';

export interface HuginFlags {
  a: string;
  C?: boolean;
  d?: boolean;
  useGivenOrder?: boolean;
  alignToFirst?: boolean;
  dontRemapRef?: boolean;
  threads?: number;
  verbose?: boolean;
}

const parsePositive =
  (most = Infinity) =>
  (text: string): number => {
    const value = parseNumber(text);
    if (value > 0 && value <= most) return value;
    throw new InvalidArgumentError(`It must be above 0${most < Infinity ? ` and at most ${most}` : ''}.`);
  };

const ALWAYS_FITTED = { m: 'Magnification', i: 'Centre shift', x: 'Camera x', y: 'Camera y', z: 'Camera z' };

const withoutEffect = (): Option[] => [
  new Option('-c <count>', 'Control points per cell.').argParser(parseWhole(1)),
  new Option('-g <size>', 'Cells per side.').argParser(parseWhole(1, 50)),
  new Option('-s <scale>', 'Shrinking before matching.').argParser(parseWhole(0, 8)),
  new Option('-t <pixels>', 'Largest control point error.').argParser(parsePositive()),
  new Option('--corr <least>', 'Least correlation.').argParser(parsePositive(1)),
  new Option('-f <degrees>', 'Field of view.').argParser(parsePositive()),
  new Option('-l', 'Linear input.'),
  new Option('--gpu', 'Remapping on the GPU.'),
];

const STEREO = 'Coalign does not align stereo pairs';

/** Flags that would change what is written, so that ignoring them would mislead. */
const REFUSED = {
  '-p <file>': 'Coalign writes no Hugin project; `coalign align` writes transforms.json',
  '-o <file>': 'Coalign does not merge to HDR; give the frames from -a to enfuse or hugin_hdrmerge',
  '-e': 'Coalign has no fisheye model; -d fits mild distortion',
  '-S': STEREO,
  '-A': STEREO,
  '-P': STEREO,
  '--distortion': 'Coalign has no lens database; -d fits the distortion from the photographs',
};

class HuginCommand extends Command {
  /** Hugin has one exit code for every failure, wrong usage included. */
  override error(message: string): never {
    throw new CoalignError('input', message.replace(/^error: /, '').replaceAll('\n', ' '));
  }

  /** As in getopt_long, the start of a long flag will do if only one flag starts that way. */
  override parseOptions(args: string[]): ParseOptionsResult {
    const longFlags = [...this.options.flatMap(({ long }) => long ?? []), '--help'];
    const complete = (start: string): string => {
      const matches = longFlags.filter((flag) => flag.startsWith(start));
      return matches.length === 1 ? matches[0] : start;
    };
    const end = args.includes('--') ? args.indexOf('--') : args.length;
    return super.parseOptions(args.map((arg, index) => (index < end ? arg.replace(/^--[^=]+/, complete) : arg)));
  }
}

export function huginCommand(name: string): Command {
  const command = new HuginCommand(name)
    .argument('<image...>', 'Two or more photographs. The first stays where it is.')
    .requiredOption('-a <prefix>', 'Write PREFIX0000.tif, PREFIX0001.tif and so on, numbered in the order given.')
    .option('-C', 'Crop to the area that all frames cover.')
    .option('-d', 'Also fit radial distortion.')
    .option('--use-given-order', 'Take neighbours in the order given, not in order of exposure.')
    .option('--align-to-first', 'Align every frame to the first, never through a neighbour.')
    .option('--dont-remap-ref', 'Do not write the first frame.')
    .option('--threads <count>', 'How many threads to use. (default: all cores)', parseWhole(0, MAX_THREADS))
    .option('-v, --verbose', 'Print progress and the verdict on each frame.');
  for (const [letter, freedom] of Object.entries(ALWAYS_FITTED)) {
    command.addOption(new Option(`-${letter}`, `${freedom}.`).helpGroup('Fitted whenever the frames call for it:'));
  }
  for (const option of withoutEffect()) command.addOption(option.helpGroup('Accepted, with no effect:'));
  for (const [flags, reason] of Object.entries(REFUSED)) {
    const option = new Option(flags).hideHelp();
    command.addOption(
      option.argParser(() => command.error(`${option.short ?? option.long} is not supported: ${reason}`)),
    );
  }
  return command;
}
