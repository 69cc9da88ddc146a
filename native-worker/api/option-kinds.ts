// Options, with the words that a form or --help shows for them.
import { z } from 'zod';

export const flag = (title: string, description: string, initial = false) =>
  z.boolean().default(initial).meta({ title, description });

/** An option that is one of the keys of `choices`, each with its sentence on when to choose it. */
export function choice<const Choices extends Record<string, string>>(
  title: string,
  description: string,
  initial: keyof Choices & string,
  choices: Choices,
) {
  const names = Object.keys(choices) as [keyof Choices & string];
  return z
    .enum(names)
    .default(initial as never)
    .meta({ title, description, choices });
}
