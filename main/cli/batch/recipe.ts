// A recipe is a solver command with its options, and placeholders where the photographs go.
import { type Command, CommanderError, type Option } from 'commander';
import { z } from 'zod';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { readJson } from '../../../native-worker/io/files/text.ts';

const FORMAT = { format: 'coalign-recipe', version: 1 } as const;

const value = z.union([z.string(), z.number()]);

const recipe = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version, 'it was saved by a newer Coalign'),
  command: z.array(z.string()).min(1),
  arguments: z.array(z.string()),
  options: z.record(z.string(), z.union([z.boolean(), value, z.array(value)])),
});
export type Recipe = z.infer<typeof recipe>;

/** Makes a fresh command for each use, since commander keeps what it has parsed. */
export type ProgramMaker = () => Command;

/** Each run of a batch decides these for itself. */
const NOT_SAVED = ['out', 'replace', 'threads', 'json', 'quiet'];

const usage = (message: string): CoalignError => new CoalignError('usage', message);

/** The command that the first words name, and how many they are. */
export function commandNamed(commands: ProgramMaker, words: string[]): { command: Command; depth: number } {
  let [command, depth] = [commands(), 0];
  for (; command.commands.length > 0; depth++) {
    const inner = command.commands.find((each) => each.name() === words[depth]);
    if (!inner) break;
    command = inner;
  }
  if (!command.options.some(({ long }) => long === '--out'))
    throw usage(`"${words.slice(0, depth + 1).join(' ')}" is not a command that writes to a folder`);
  return { command: command.configureOutput({ outputError: () => undefined }), depth };
}

/** Commander's complaints as our own. */
export const asUsage = (error: unknown): unknown =>
  error instanceof CommanderError ? usage(error.message.replace(/^error: /, '')) : error;

const isPlain = (candidate: unknown): candidate is boolean | number | string =>
  ['boolean', 'number', 'string'].includes(typeof candidate);

function record(options: Recipe['options'], option: Option, text: string | undefined, parsed: unknown): void {
  const name = option.attributeName();
  if (isPlain(parsed)) options[name] = parsed;
  // A box, say, is kept as it was typed. Its flag may be repeated.
  else if (text !== undefined) options[name] = [...(Array.isArray(options[name]) ? options[name] : []), text];
}

/** Defaults are written out, so that the recipe means the same to a release with other defaults. */
export function recipeOf(commands: ProgramMaker, words: string[]): Recipe {
  const { command, depth } = commandNamed(commands, words);
  const options: Recipe['options'] = {};
  for (const option of command.options) {
    const note = (text?: string): void => record(options, option, text, command.getOptionValue(option.attributeName()));
    if (NOT_SAVED.includes(option.name())) continue;
    note();
    command.on(`option:${option.name()}`, note);
  }
  const { operands, unknown } = command.parseOptions(words.slice(depth));
  const stray =
    unknown.at(0) ?? NOT_SAVED.find((name) => command.getOptionValueSource(name) === 'cli')?.replace(/^/, '--');
  if (stray) throw usage(`${stray} can't be part of a recipe for ${command.name()}`);
  const takesMany = command.registeredArguments.some(({ variadic }) => variadic);
  const given = operands.length > 0 ? operands : [takesMany ? '{photos}' : '{photo}'];
  if (!/\{(photos?|folder)\}/.test(JSON.stringify([given, options])))
    throw usage('say where the photographs go, with {photos}, {photo} or {folder}');
  return { ...FORMAT, command: words.slice(0, depth), arguments: given, options };
}

/** The flags that give a command these options. */
export function flagsFor(command: Command, options: Recipe['options']): string[] {
  return Object.entries(options).flatMap(([name, wanted]) => {
    const known = command.options.filter((option) => option.attributeName() === name && !NOT_SAVED.includes(name));
    if (known.length === 0) throw usage(`${command.name()} has no option "${name}"`);
    // Leaving out a default keeps it from conflicting with a flag that was typed.
    if (wanted === (command.getOptionValue(name) ?? false)) return [];
    const { long = '' } = known.find(({ negate }) => negate === (wanted === false)) ?? known[0];
    return typeof wanted === 'boolean' ? [long] : [wanted].flat().map((each) => `${long}=${each}`);
  });
}

export async function readRecipe(file: string): Promise<Recipe> {
  const parsed = recipe.safeParse(await readJson(file));
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw inputError(file, `it is not a recipe that can be read (${z.core.toDotPath(path)}: ${message})`);
}
