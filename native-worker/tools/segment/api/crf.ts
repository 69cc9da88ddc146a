import { z } from 'zod';
import { choice } from '../../../api/option-kinds.ts';

/** What a model is built from. Changing any of these means building it again. */
export const kernelOptions = z.object({
  appearanceWeight: z.number().min(0).max(1000).default(8).meta({
    title: 'Colour pull',
    description: 'How strongly pixels of like colour want one label. Raise it when the first guess is poor.',
  }),
  reach: z.number().min(0.2).max(200).default(8).meta({
    title: 'Reach',
    description: 'How far like colours pull, in percent of the longer side. Lower it if distant parts bleed together.',
  }),
  colourWidth: z.number().min(1).max(255).default(10).meta({
    title: 'Colour tolerance',
    description: 'The difference, out of 255, at which colours stop being alike. Raise it for noisy photographs.',
  }),
  smoothnessWeight: z.number().min(0).max(1000).default(5).meta({
    title: 'Smoothing',
    description: 'How strongly neighbours want one label, whatever their colour. Raise it to remove specks.',
  }),
  smoothnessWidth: z.number().min(0.3).max(20).default(2).meta({
    title: 'Smoothing width',
    description: 'How far smoothing reaches, in pixels of an image about 350 across. Lower it to keep thin parts.',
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
    nystrom: 'A low-rank appearance kernel, as in the SDP paper. Close only with a wide reach and colour tolerance.',
  }),
  rank: z.int().min(1).max(320).default(192).meta({
    title: 'Nyström rank',
    description: 'How many landmarks a low-rank kernel has. More are truer and slower.',
  }),
});
export type KernelOptions = z.infer<typeof kernelOptions>;
export type Normalisation = KernelOptions['normalisation'];

export const solverOptions = z.object({
  solver: choice('Solver', 'How the energy is minimised.', 'mean-field', {
    'mean-field': 'Fast, with probabilities that show where it is unsure. Start here.',
    'convergent-mean-field': 'Mean field that cannot oscillate, at a few times the cost. For very strong pulls.',
    'concave-mean-field':
      'As fast as mean field and cannot oscillate, but pixels of rare colours cling to their start.',
    'nystrom-mean-field': 'Mean field on a low-rank kernel. For comparison: the lattice is faster and truer.',
    'euclidean-frank-wolfe': 'As fast as mean field, with crisper scores and about the same energy.',
    'entropic-frank-wolfe': 'Mean field with a temperature: set the regularisation for harder or softer probabilities.',
    'frank-wolfe': 'Hard labels at every step. For a quick answer that needs no probabilities.',
    'convex-frank-wolfe': 'One answer from any start, but a blurred one. For comparison.',
    'projected-gradient': 'Small safe steps. For comparison with Frank-Wolfe.',
    fista: 'Projected gradient with momentum. Can reach a lower energy, given many iterations.',
    'mirror-descent': 'Multiplicative steps, which are slow to change a confident pixel. For comparison.',
    admm: 'Two copies of the labels pulled together. For comparison; it needs twice the iterations.',
    'dc-neg': 'A quick descent that never raises the energy. PROX-LP starts from it.',
    qp: 'Frank-Wolfe with exact steps, run until it stops. For a low energy in little time.',
    'qp-clique': 'The QP, with a cost for splitting a superpixel that starts whole.',
    lp: 'The linear relaxation, from the unaries alone. Slow; use it to compare with its clique form.',
    'lp-clique': 'The LP, with a cost for splitting any superpixel. For flat objects with clear outlines.',
    'prox-lp': 'The linear relaxation from a good start. Slow, and can move whole regions to a lower energy.',
    'prox-lp-pruned': 'PROX-LP without the labels that appear nowhere. For probabilities of many classes.',
    'prox-lp-accelerated': 'Pruned PROX-LP that soon keeps to the uncertain pixels. The quickest of the LP solvers.',
    'lr-sdcut': 'The semidefinite relaxation, at a small size. The only solver that also bounds the energy from below.',
  }),
  iterations: z.int().min(1).max(1000).optional().meta({
    title: 'Iterations',
    description: 'The most steps to take. Each solver has its own default.',
  }),
  stepRule: choice('Step rule', 'How far Frank-Wolfe, projected gradient and the plain QP move each time.', 'auto', {
    auto: "What the solver's paper uses.",
    constant: 'The step size, as a share of the way. Below 1 it damps oscillation.',
    'constant-length': 'A typical pixel moves by the step size, however far there is to go.',
    diminishing: 'Whole at first, then ever shorter. Converges without any tuning.',
    adaptive: 'As far as a bound on the curvature allows. Never raises the objective, but is cautious.',
    'line-search': 'To the lowest point on the way. Never raises the objective.',
  }),
  stepSize: z.number().min(0.001).max(1).default(1).meta({
    title: 'Step size',
    description: 'For the constant step rules, FISTA and mirror descent.',
  }),
  regularisation: z.number().min(0.001).max(1000).optional().meta({
    title: 'Regularisation',
    description:
      'Higher is softer. For Euclidean (default 1) and entropic (0.7) Frank-Wolfe, and the penalty of ADMM (1).',
  }),
  rounding: choice('Rounding', 'How scores become labels.', 'nearest', {
    nearest: 'Each pixel takes its best score.',
    bcd: 'Each pixel in turn takes its best label given the rest. A slightly lower energy, at a small working size.',
  }),
  proximalStep: z.number().min(0.0001).max(100).default(0.3).meta({
    title: 'Proximal step',
    description: 'How far one LP iteration may go. Longer steps need more inner iterations.',
  }),
  innerIterations: z.int().min(1).max(1000).default(5).meta({
    title: 'Inner iterations',
    description: 'How well each LP iteration is solved.',
  }),
  cliqueWeight: z.number().min(0).max(100_000).default(50).meta({
    title: 'Superpixel weight',
    description: 'What splitting a superpixel of one colour costs, for the clique solvers.',
  }),
  cliqueVariance: z.number().min(1).max(100_000).default(1000).meta({
    title: 'Superpixel variance',
    description: 'The colour variance at which splitting a superpixel costs about a third as much.',
  }),
  cliqueSize: z.int().min(1).max(10_000).default(100).meta({
    title: 'Superpixel size',
    description: 'The fewest pixels in a superpixel, at the working size.',
  }),
});
export type SolverOptions = z.infer<typeof solverOptions>;
export type SolverName = SolverOptions['solver'];
export type StepRuleName = SolverOptions['stepRule'];

/** Everything that the dense CRF solvers take, wherever they run. */
export const crfOptions = solverOptions.extend(kernelOptions.shape);
export type CrfOptions = z.infer<typeof crfOptions>;
