import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { stemOf } from '../../../../native-worker/api/pages.ts';
import { isFolder } from '../../../../native-worker/io/files/paths.ts';
import type { Scores } from '../../../../native-worker/tools/segment/api/learn.ts';
import { GUESS_FORMS, type GuessedImage, type GuessForm } from '../../../../native-worker/tools/segment/api/refine.ts';
import { EXIT } from '../../../cli/exit-codes.ts';
import { solve, solverCommand, type SolverFlags } from '../../../cli/solver-command.ts';
import { say } from '../../../cli/terminal.ts';

type GuessFlags = SolverFlags & Partial<Record<GuessForm, string>>;

const GUESS_HELP: Record<GuessForm, string> = {
  labels: 'A rough label PNG, in which 255 is unlabelled',
  mask: 'A rough mask, white on black',
  probabilities: "A .npy array of each class's probability, with the classes first or last",
};
const IN_A_FOLDER = 'or a folder with one for each image, under the same name.';

function addGuessFlags(command: Command): Command {
  for (const form of GUESS_FORMS) {
    const others = GUESS_FORMS.filter((other) => other !== form);
    command.addOption(new Option(`--${form} <path>`, `${GUESS_HELP[form]}; ${IN_A_FOLDER}`).conflicts(others));
  }
  return command;
}

/** Each image's file in the flag's folder, or the flag's one file. */
function partners(images: string[], flag: string, path: string, extension: string): string[] {
  if (!isFolder(path)) {
    if (images.length === 1) return [path];
    throw new CoalignError('usage', `with several images, --${flag} must be a folder with a file named after each`);
  }
  const files = images.map((image) => join(path, stemOf(image) + extension));
  const shared = files.find((file, index) => files.indexOf(file) !== index);
  if (shared) throw new CoalignError('usage', `two of the images would both use ${shared}; rename one`);
  return files;
}

/** Images from a folder of guesses are named, so that their results are too. */
function guessedImages(images: string[], flags: GuessFlags): (GuessedImage & { name?: string })[] {
  const form = GUESS_FORMS.find((name) => flags[name]);
  const path = form && flags[form];
  if (!form || !path) throw new CoalignError('usage', 'give a first guess with --labels, --mask or --probabilities');
  const guesses = partners(images, form, path, form === 'probabilities' ? '.npy' : '.png');
  return images.map((file, index) => ({
    file,
    [form]: guesses[index],
    name: guesses[index] === path ? undefined : stemOf(file),
  }));
}

async function refine(files: string[], flags: GuessFlags & { settings?: string }, command: Command): Promise<void> {
  const images = guessedImages(files, flags);
  const { readLearnedSettings } = await import('../../../../native-worker/io/documents/crf-settings.ts');
  const settings = flags.settings ? await readLearnedSettings(flags.settings) : undefined;
  const learned = Object.entries(settings?.options ?? {}).filter(
    ([name]) => command.getOptionValueSource(name) !== 'cli',
  );
  const options = { ...flags, ...Object.fromEntries(learned) };
  const alsoRead = flags.settings ? [flags.settings] : [];
  const report = await solve('refine', { images, weights: settings?.weights }, options, alsoRead);
  if (report.images.some(({ error }) => error)) process.exitCode = EXIT.partial;
}

export function refineCommand(): Command {
  return addGuessFlags(solverCommand('refine', 'refine'))
    .argument('<image...>', 'The photographs.')
    .option('--settings <file>', 'The settings.json of coalign learn. Flags that you give override it.')
    .action(refine);
}

async function learn(files: string[], flags: GuessFlags & { truth: string }): Promise<void> {
  const truths = partners(files, 'truth', flags.truth, '.png');
  const examples = guessedImages(files, flags).map((image, index) => ({ ...image, truth: truths[index] }));
  const report = await solve('learn', { examples }, flags);
  const { before, after } = report.heldOut;
  const change = (score: keyof Scores): string =>
    [before, after].map((own) => `${(100 * own[score]).toFixed(2)}%`).join(' to ');
  if (!flags.quiet)
    say(`on images left out, overlap went from ${change('iou')} and accuracy from ${change('accuracy')}`);
  if (report.examples.some(({ error }) => error)) process.exitCode = EXIT.partial;
}

export function learnCommand(): Command {
  return addGuessFlags(solverCommand('learn', 'learn'))
    .argument('<image...>', 'The photographs whose labels are finished; at least two.')
    .requiredOption('--truth <folder>', 'The finished label PNGs, or masks with --mask, each named after its image.')
    .action(learn);
}
