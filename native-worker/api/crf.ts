import { z } from 'zod';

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

/** What a model is built from. Changing any of these means building it again. */
export const kernelOptions = z.object({
  appearanceWeight: z.number().min(0).max(1000).default(10).meta({
    title: 'Colour pull',
    description: 'How strongly pixels of like colour want one label. Raise it when the first guess is poor.',
  }),
  reach: z.number().min(0.2).max(200).default(12).meta({
    title: 'Reach',
    description: 'How far like colours pull, in percent of the longer side. Lower it if distant parts bleed together.',
  }),
  colourWidth: z.number().min(1).max(255).default(10).meta({
    title: 'Colour tolerance',
    description: 'The difference, out of 255, at which colours stop being alike. Raise it for noisy photographs.',
  }),
  smoothnessWeight: z.number().min(0).max(1000).default(3).meta({
    title: 'Smoothing',
    description: 'How strongly neighbours want one label, whatever their colour. Raise it to remove specks.',
  }),
  smoothnessWidth: z.number().min(0.3).max(20).default(2).meta({
    title: 'Smoothing width',
    description: 'How far smoothing reaches, in pixels at the working size. Lower it to keep thin parts.',
  }),
  normalisation: choice('Normalisation', 'How each kernel is scaled before it is weighted.', 'symmetric', {
    symmetric: 'Rare and common colours pull alike, and the energy stays well defined. Suits every solver.',
    pixelwise: 'Each pixel takes a weighted mean of the others, as in the 2011 paper. For mean field only.',
    global: 'One factor for the image, so that large even areas pull harder than texture.',
    none: 'Plain sums, as in the LP and QP papers. The weights must then be hundreds of times smaller.',
  }),
  filter: choice('Filter', 'How the sums over all pairs of pixels are made.', 'lattice', {
    lattice: 'The permutohedral lattice: close to exact, in time proportional to the pixels.',
    exact: 'Every pair, at a very small working size. For checking the lattice.',
  }),
});
export type KernelOptions = z.infer<typeof kernelOptions>;
export type Normalisation = KernelOptions['normalisation'];

export const solverOptions = z.object({
  solver: choice('Solver', 'How the energy is minimised.', 'mean-field', {
    'mean-field': 'Fast, with probabilities that show where it is unsure. Start here.',
  }),
  iterations: z.int().min(1).max(1000).optional().meta({
    title: 'Iterations',
    description: 'The most steps to take. Each solver has its own default.',
  }),
});
export type SolverOptions = z.infer<typeof solverOptions>;

/** Everything that the dense CRF solvers take, wherever they run. */
export const crfOptions = solverOptions.extend(kernelOptions.shape);
export type CrfOptions = z.infer<typeof crfOptions>;
