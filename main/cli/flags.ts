import { type Command, InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import { describeOptions, type OptionField } from '../../native-worker/api/fields.ts';
import type { Box } from '../../native-worker/api/geometry.ts';

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

export function parseWhole(least: number, most = Infinity): (text: string) => number {
  const range = most === Infinity ? `${least} or more` : `from ${least} to ${most}`;
  return (text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number, ${range}.`);
  };
}

export function parseBox(text: string): Box {
  const numbers = text.split(',').map((part) => Math.round(parseNumber(part)));
  const [x, y, width, height] = numbers;
  if (numbers.length !== 4 || width < 1 || height < 1) throw new InvalidArgumentError('A box is x,y,width,height.');
  return { x, y, width, height };
}

/** Makes the parser of a flag that may be repeated. */
export const collect =
  <Value>(parseOne: (text: string) => Value) =>
  (text: string, earlier: Value[] = []): Value[] => [...earlier, parseOne(text)];

function toFlag(field: OptionField): Option {
  const name = field.name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (field.type === 'boolean') {
    return field.default
      ? new Option(`--no-${name}`, `Turn off: ${field.description}`)
      : new Option(`--${name}`, field.description);
  }
  const flag = new Option(`--${name} <${field.type === 'string' ? 'name' : 'number'}>`, field.description).default(
    field.default,
  );
  if (field.enum) return flag.choices(field.enum);
  return field.type === 'string' ? flag : flag.argParser(parseNumber);
}

/** Gives the command a flag for each of an operation's options. */
export function addOptionFlags(command: Command, options: z.ZodObject): Command {
  for (const field of describeOptions(options)) command.addOption(toFlag(field));
  return command;
}
