// How a linear appearance model is fitted, which Landmarks and Align's learned lighting share.
import { z } from 'zod';

export const APPEARANCE_METHODS = {
  'robust-simultaneous': 'Solves for shape and appearance together, and discounts what is covered. The most reliable.',
  'efficient-robust-normalisation':
    'Nearly as reliable under occlusion, and about 1.5 times as fast. For long sequences.',
  'robust-normalisation': 'The same without the shortcut by triangles; slower.',
  'robust-project-out': 'Behaves like robust normalisation; slower still.',
  'hager-belhumeur': 'Robust project-out with a frozen Hessian. Poor under heavy occlusion; for comparison.',
  simultaneous: 'Solves for motion and appearance together. Nothing may be covered.',
  'efficient-simultaneous': 'Takes the same steps as simultaneous, from a table that is made once.',
  normalisation: 'Fast, where nothing is covered and the appearance changes little.',
  'project-out': 'The fastest, where nothing is covered and the appearance changes little.',
};
export type AppearanceMethod = keyof typeof APPEARANCE_METHODS;

/** An option that chooses among some of the methods. The first is the default. */
export function methodOption<const Names extends readonly [AppearanceMethod, ...AppearanceMethod[]]>(
  names: Names,
  title: string,
  description: string,
) {
  const choices = Object.fromEntries(names.map((name) => [name, APPEARANCE_METHODS[name]]));
  const choice: z.ZodType<Names[number], Names[number]> = z.enum(names);
  return choice.default(names[0] as never).meta({ title, description, choices });
}
