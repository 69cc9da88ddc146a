import { z } from 'zod';
import { methodOption } from '../../landmarks/api/appearance.ts';
import { box, matrix, point, size, transform } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason, verdict } from '../../../api/operation.ts';
import { combinedFiles, renderOptions } from './render.ts';

export const motionModel = z.enum(['translation', 'euclidean', 'similarity', 'affine', 'homography']);
export type MotionModelName = z.infer<typeof motionModel>;

/** The settings of the Lucas-Kanade loop. */
export const directOptions = z.object({
  method: z
    .enum(['inverse-compositional', 'inverse-additive', 'forwards-compositional', 'forwards-additive'])
    .default('inverse-compositional')
    .meta({
      title: 'Update rule',
      description:
        'How each step changes the motion. They agree closely on clean frames, and can differ on noisy ones.',
      choices: {
        'inverse-compositional': 'The fastest, and best when the reference is the cleaner picture.',
        'inverse-additive': 'As fast, but it cannot fit perspective.',
        'forwards-compositional': 'Slower; converges better when the reference is the noisier picture.',
        'forwards-additive': 'The original Lucas-Kanade rule; behaves like forwards compositional.',
      },
    }),
  optimiser: z
    .enum([
      'gauss-newton',
      'levenberg-marquardt',
      'newton',
      'steepest-descent',
      'diagonal-gauss-newton',
      'diagonal-newton',
    ])
    .default('gauss-newton')
    .meta({
      title: 'Optimiser',
      description: 'How the size and direction of each step are chosen.',
      choices: {
        'gauss-newton': 'Converges most often and soonest.',
        'levenberg-marquardt': 'As good, a little slower, and never takes a step for the worse.',
        newton: 'Uses second derivatives, whose noise makes it less reliable. For the inverse rules only.',
        'steepest-descent': 'Needs many steps; for comparison.',
        'diagonal-gauss-newton': 'Treats the parameters as independent; for comparison.',
        'diagonal-newton': 'The same with second derivatives. For the inverse rules only.',
      },
    }),
  acceleration: z.boolean().default(true).meta({
    title: 'Acceleration',
    description: 'Lengthen Gauss-Newton steps that keep falling short, which saves most of them on noisy frames.',
  }),
  stepCorrection: z.boolean().default(true).meta({
    title: 'Step correction',
    description: 'Rescale the steps of the diagonal optimisers, which otherwise overshoot.',
  }),
  parameters: z
    .enum(['centred', 'pixels', 'points'])
    .default('centred')
    .meta({
      title: 'Parameters',
      description: 'How the motion is written. It matters only to steepest descent and the diagonal optimisers.',
      choices: {
        centred: 'Matrix entries about the centre, all of like effect.',
        pixels: 'Matrix entries in pixels, as in the papers.',
        points: 'The movements of a few points.',
      },
    }),
  lighting: z
    .enum(['local', 'global', 'fixed'])
    .default('local')
    .meta({
      title: 'Lighting',
      description: 'How brightness may differ between frames.',
      choices: {
        local: 'A gain and bias for each small cell: brackets, moving light, vignetting, other colour channels.',
        global: 'One gain and bias for the frame: a plain change of exposure.',
        fixed: 'No difference is expected.',
      },
    }),
  loss: z
    .enum(['l2', 'truncated-l2', 'geman-mcclure', 'lorentzian', 'charbonnier'])
    .default('lorentzian')
    .meta({
      title: 'Error function',
      description: 'How much a pixel that does not match may count.',
      choices: {
        l2: 'In full. For frames that differ only by noise.',
        'truncated-l2': 'Not at all, beyond the threshold.',
        'geman-mcclure': 'Much less, beyond the threshold.',
        lorentzian: 'Less, beyond the threshold. A good balance.',
        charbonnier: 'A little less, beyond the threshold.',
      },
    }),
  threshold: z.number().min(0).max(255).default(0).meta({
    title: 'Threshold',
    description:
      'Of the error function, in grey levels out of 255. With 0 it narrows from 80 to 5, or to the noise, as the steps go.',
  }),
  gradient: z
    .enum(['gaussian6', 'gaussian3', 'farid5', 'farid3', 'central', 'hypomode'])
    .default('gaussian6')
    .meta({
      title: 'Gradient',
      description: 'The kernels that smooth the frames and estimate their gradient.',
      choices: {
        gaussian6: 'Gaussian, σ = 0.6: the best under moderate noise.',
        gaussian3: 'Gaussian, σ = 0.3: hardly any smoothing.',
        farid5: 'Farid 5×5: the best under strong noise.',
        farid3: 'Farid 3×3: less smoothing.',
        central: 'Central differences: the most precise on noiseless frames.',
        hypomode: 'The smallest kernel, 2×2.',
      },
    }),
  discardBoundary: z.boolean().default(true).meta({
    title: 'Discard the boundary',
    description: 'Leave out pixels near or past a border. Without it, whatever lies outside a frame counts as black.',
  }),
  margin: z.int().min(0).max(64).default(5).meta({
    title: 'Margin',
    description: 'How many pixels along each border are discarded.',
  }),
  detail: z.number().min(0.01).max(100).default(0.5).meta({
    title: 'Detail',
    description: 'How many megapixels to compare at most. The most detailed parts are chosen, all over the frame.',
  }),
  iterations: z.int().min(1).max(1000).default(30).meta({
    title: 'Iterations',
    description: 'The most steps on each level of the pyramid.',
  }),
  tolerance: z.number().min(0).max(1).default(0.001).meta({
    title: 'Tolerance',
    description:
      'Stop once a step moves no corner by this many pixels, or by a tenth of the misalignment that is left.',
  }),
});
export type DirectOptions = z.infer<typeof directOptions>;

export const alignOptions = z.object({
  model: z
    .enum(['auto', ...motionModel.options])
    .default('auto')
    .meta({
      title: 'Motion',
      description: 'How a frame may have moved.',
      choices: {
        auto: 'The simplest motion that explains each frame.',
        translation: 'Shift only, as on a microscope stage.',
        euclidean: 'Shift and rotation, as for scans.',
        similarity: 'Shift, rotation and scale, as in a focus stack.',
        affine: 'Also stretch and shear.',
        homography: 'Full perspective, for hand-held shots.',
      },
    }),
  radial: z.boolean().default(false).meta({
    title: 'Lens distortion',
    description: 'Also fit radial distortion. Try it when the middle lines up and the corners do not.',
  }),
  learnLighting: z.boolean().default(false).meta({
    title: 'Learn lighting',
    description:
      'Learn the lighting from these frames, and align each again under it. For a lamp or the sun moving round a relief.',
  }),
  lightingMethod: methodOption(
    ['efficient-simultaneous', 'simultaneous', 'project-out', 'robust-simultaneous'],
    'Lighting method',
    'With learned lighting: how each step is found.',
  ),
  lightingModes: z.int().min(1).max(24).default(6).meta({
    title: 'Lighting modes',
    description: 'With learned lighting: the most ways in which the light may vary, over all regions.',
  }),
  lightingRegions: z.int().min(1).max(4).default(1).meta({
    title: 'Lighting regions',
    description: 'With learned lighting: how many regions, across and down, have light that varies on its own.',
  }),
  chain: z
    .enum(['auto', 'always', 'never'])
    .default('auto')
    .meta({
      title: 'Chain neighbours',
      description: 'Whether a frame is aligned to its neighbour, and through it to the reference.',
      choices: {
        auto: 'Where the neighbour is clearly more alike, as in a deep focus stack.',
        always: 'Neighbours line up best, but small errors add up along the set.',
        never: 'Every frame is aligned to the reference itself.',
      },
    }),
  unlike: z.boolean().default(true).meta({
    title: 'Unlike pictures',
    description:
      'Where tones do not match, align by the directions of edges: thermal pictures, other stains, negatives.',
  }),
  colour: z.boolean().default(false).meta({
    title: 'Colour',
    description: 'Compare red, green and blue instead of grey. Slower; it helps where colours differ but greys do not.',
  }),
  skipScales: z.int().min(0).max(6).default(0).meta({
    title: 'Skip scales',
    description: 'Leave out this many of the finest levels: faster, and less precise.',
  }),
  ...directOptions.shape,
});
export type AlignOptions = z.infer<typeof alignOptions>;

export const frameRequest = z.object({
  file: filePath,
  /** Where the user dragged the frame; the search starts here. */
  start: matrix.optional(),
  /** Points that the user matched; the search starts from the motion through them. */
  pairs: z.array(z.object({ reference: point, frame: point })).optional(),
  /** The name to write it under, without extension. */
  output: z.string().optional(),
});
export type FrameRequest = z.infer<typeof frameRequest>;

export const alignedFrame = transform.extend({
  file: filePath,
  /** Null when the frame failed. */
  matrix: matrix.nullable(),
  /** Null when the file could not be read. */
  size: size.nullable(),
  verdict,
  reason: z.string(),
  /** The share of the frame's detail that lines up, from 0 to 1. */
  score: z.number(),
  model: motionModel.nullable(),
  /** The typical misalignment left, in pixels of the reference. */
  residual: z.number().nullable(),
  /** The misalignment left in each cell of a grid over the reference, row by row; null where it can't be told. */
  residualMap: z.object({ columns: z.int(), rows: z.int(), cells: z.array(z.number().nullable()) }).nullable(),
  /** The index of the neighbour through which it was aligned, or null if it was aligned to the reference itself. */
  via: z.int().nullable(),
  /** The root mean square difference at each iteration, coarse to fine, on a scale of 0 to 255. */
  errors: z.array(z.number()),
  stopReason,
  output: z.string().nullable(),
});
export type AlignedFrame = z.infer<typeof alignedFrame>;

export const alignOperation = {
  summary: 'Align photographs to a reference',
  inputs: z.object({
    /** In shooting order, the reference among them: neighbours are expected to look most alike. */
    frames: z.array(frameRequest).min(2),
    reference: z.int().nonnegative().default(0),
    /** Align on this part of the reference only. */
    region: box.optional(),
    /** Align where this image, of the reference's size, is not black. */
    mask: filePath.optional(),
  }),
  options: alignOptions.extend(renderOptions.shape).extend({
    transformsOnly: z.boolean().default(false).meta({ title: 'Transforms only', description: 'Write no images.' }),
  }),
  result: z.object({
    stopReason,
    reference: z.int(),
    frames: z.array(alignedFrame),
    /** The area that `canvas` selects, in the reference's pixels. */
    crop: box,
    ...combinedFiles,
  }),
} satisfies Operation;
