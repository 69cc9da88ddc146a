import { z } from 'zod';
import { matrix, size, type Size } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';

const method = z.enum(['local-expansion', 'multiview', 'expansion', 'swap', 'irgc', 'exact']);
export type DepthMethod = z.infer<typeof method>;

const cost = z.enum(['combined', 'colour', 'census']);
export type MatchingCost = z.infer<typeof cost>;

const prior = z.enum(['potts', 'truncated-linear', 'truncated-quadratic', 'cauchy', 'linear', 'quadratic', 'huber']);
export type DepthPrior = z.infer<typeof prior>;

/** The priors that each method can minimise, with its default first. Local expansion has one of its own. */
export const DEPTH_PRIORS: Record<DepthMethod, DepthPrior[]> = {
  'local-expansion': [],
  multiview: ['truncated-linear', 'potts', 'linear'],
  expansion: ['potts', 'truncated-linear', 'linear'],
  swap: prior.options,
  irgc: ['truncated-linear', ...prior.exclude(['potts', 'truncated-linear']).options],
  exact: ['linear', 'huber', 'quadratic'],
};

export const MAX_VIEWS = 9;

/** The options that every method heeds. */
const general = {
  method: method.optional().meta({
    title: 'Method',
    description: 'By default local expansion for a pair, multiview for more photographs, and expansion for motion.',
    choices: {
      'local-expansion': 'A plane for each pixel: the most accurate, and slopes have no steps.',
      multiview: 'Two or more views, solved together so that their depths and occlusions agree.',
      expansion: 'Whole pixels of disparity, in flat layers. Quick.',
      swap: 'Like expansion, with any prior.',
      irgc: 'Iteratively reweighted graph cut: whole pixels, with both slopes and edges. Slow.',
      exact: 'The true minimum under a convex prior, which softens edges. Slow.',
    },
  }),
  minDisparity: z.int().min(-20000).max(20000).optional().meta({
    title: 'Least disparity',
    description: 'Of the farthest point, in pixels. By default 0 if the greatest is given, and otherwise measured.',
  }),
  maxDisparity: z.int().min(-20000).max(20000).optional().meta({
    title: 'Greatest disparity',
    description: 'Of the nearest point, in pixels. By default it is measured.',
  }),
  rectify: z
    .enum(['auto', 'always', 'never'])
    .default('auto')
    .meta({
      title: 'Rectify',
      description: 'Whether to turn the photographs so that matching points share a row.',
      choices: {
        auto: 'Only if matching points do not share their rows already.',
        always: 'Also corrects a pair that is nearly rectified.',
        never: 'For a calibrated rig whose pictures have too little detail to check.',
      },
    }),
  order: z.enum(['auto', 'left-first', 'right-first']).default('auto').meta({
    title: 'Order',
    description: 'Which photograph was taken from the left. Set it if near and far come out reversed.',
  }),
  size: z.number().min(0.001).max(4).default(0.5).meta({
    title: 'Working size',
    description: 'The most megapixels to solve. Larger photographs are shrunk, and the result follows their edges.',
  }),
  smoothness: z.number().min(0).max(10).default(1).meta({
    title: 'Smoothness',
    description: 'More gives cleaner surfaces, and loses thin things.',
  }),
  iterations: z.int().min(1).max(100).optional().meta({
    title: 'Iterations',
    description: 'The most passes. By default, as many as suit the method.',
  }),
  focal: z.number().min(5).max(2000).optional().meta({
    title: 'Focal length',
    description: 'In millimetres, as for 35 mm film. It shapes the point cloud. By default from EXIF, or else 40.',
  }),
};

const planes = {
  cost: cost.default('combined').meta({
    title: 'Matching cost',
    description: 'How pixels are compared.',
    choices: {
      combined: 'Colour, gradient and census together. The most accurate on most pairs.',
      colour: 'Colour and gradient, as in the paper.',
      census: 'Only which neighbours are darker, for pairs whose lighting or exposure differs.',
    },
  }),
  support: z
    .enum(['guided', 'bilateral'])
    .default('guided')
    .meta({
      title: 'Support',
      description: 'How the costs in a window are pooled.',
      choices: { guided: 'By a guided filter.', bilateral: 'By likeness of colour. Several times slower.' },
    }),
  window: z.int().min(5).max(61).default(33).meta({
    title: 'Window',
    description: 'Its side in pixels, rounded to one more than a multiple of 4. Larger copes with less texture.',
  }),
  start: z
    .enum(['sweep', 'random'])
    .default('sweep')
    .meta({
      title: 'Start',
      description: 'The planes that pixels have at first.',
      choices: { sweep: 'The best whole disparity of each pixel.', random: 'As in the paper. It needs more passes.' },
    }),
  cells: z
    .enum(['fixed', 'proportional'])
    .default('fixed')
    .meta({
      title: 'Cells',
      description: 'The three sizes of cell from which planes spread.',
      choices: { fixed: '5, 15 and 25 pixels.', proportional: '1%, 3% and 9% of the width, for large working sizes.' },
    }),
  ransac: z.boolean().default(true).meta({
    title: 'Fit planes',
    description: 'Also offer the plane that most of each cell follows, by RANSAC.',
  }),
  mend: z.boolean().default(true).meta({
    title: 'Mend occlusions',
    description: 'Replace what the other view does not confirm with a weighted median of its surroundings.',
  }),
};

const sweep = {
  refinement: z
    .enum(['refine', 'direct', 'none'])
    .default('refine')
    .meta({
      title: 'Finer labels',
      description: 'How multiview reaches fractions of a pixel.',
      choices: {
        refine: 'Solve in whole pixels, then in fractions within a pixel of that.',
        direct: 'Solve in fractions from the start. Slower, and seldom better.',
        none: 'Whole pixels.',
      },
    }),
  subdivisions: z
    .int()
    .min(2)
    .max(8)
    .default(2)
    .meta({ title: 'Subdivisions', description: 'Into how many labels multiview divides a pixel.' }),
  contours: z
    .boolean()
    .default(true)
    .meta({ title: 'Follow contours', description: 'Let depth change more easily at the contours of each view.' }),
  pairs: z
    .enum(['all', 'neighbours'])
    .default('all')
    .meta({
      title: 'Compare',
      description: 'Which views multiview compares.',
      choices: { all: 'Every view with every other.', neighbours: 'Each with the next. Quicker.' },
    }),
};

const layers = {
  cues: z
    .boolean()
    .default(true)
    .meta({ title: 'Static cues', description: 'Let disparity change more easily where brightness does.' }),
  motion: z.boolean().default(false).meta({
    title: 'Motion',
    description: 'Find motion in any direction, instead of depth. For expansion and swap.',
  }),
  maxMotion: z.int().min(1).max(2000).optional().meta({
    title: 'Greatest motion',
    description: 'In pixels, along either axis. By default it is measured.',
  }),
};

export const depthSettings = z.object({
  ...general,
  ...planes,
  ...sweep,
  prior: prior.optional().meta({
    title: 'Prior',
    description: 'What a difference between neighbours costs. By default, the one that suits the method.',
  }),
  ...layers,
});
export type DepthSettings = z.infer<typeof depthSettings>;

/** The names of the options that matter to a method. */
export function optionsOf(name: DepthMethod): string[] {
  const moves = ['prior', ...Object.keys(layers)];
  const own = {
    'local-expansion': Object.keys(planes),
    multiview: ['prior', ...Object.keys(sweep)],
    expansion: moves,
    swap: moves,
    irgc: ['prior', 'cues'],
    exact: ['prior', 'cues'],
  };
  return [...Object.keys(general), ...own[name]];
}

export function methodFor({ method, motion }: DepthSettings, needsMultiview: boolean): DepthMethod {
  return method ?? (motion ? 'expansion' : needsMultiview ? 'multiview' : 'local-expansion');
}

export const depthProducts = z.object({
  png: z.boolean().default(false).meta({
    title: '16-bit PNG',
    description: 'Also write the depth map as a PNG, from black for the farthest point to white for the nearest.',
  }),
  ply: z.boolean().default(false).meta({ title: 'Point cloud', description: 'Also write a coloured PLY point cloud.' }),
});

export const DEPTH_FILES = {
  disparity: 'disparity.pfm',
  flow: 'flow.flo',
  occlusion: 'occlusion.png',
  png: 'depth.png',
  ply: 'points.ply',
  selection: 'selection.png',
} as const;

/** The point at pixel p with disparity d lies at depth focal × baseline / (d + offset), on the ray through p. */
export const depthCamera = z.object({
  /** The focal length is in pixels. */
  focal: z.number(),
  centre: z.tuple([z.number(), z.number()]),
  /** The baseline is in the units of a cameras file, and is otherwise 1. */
  baseline: z.number(),
  /** 0, unless the farthest points would lie at infinity or beyond. */
  offset: z.number(),
});
export type DepthCamera = z.infer<typeof depthCamera>;

/** What it takes to read a result's values. */
export const depthSummary = z.object({
  kind: z.enum(['disparity', 'motion']),
  /** The maps have the size of the photograph. */
  size,
  /** The least and the greatest disparity, or length of motion. */
  span: z.tuple([z.number(), z.number()]),
  camera: depthCamera,
});
export type DepthSummary = z.infer<typeof depthSummary>;

/** A result made small enough to show. Its values are still in pixels of the photograph. */
export interface DepthMap extends Size {
  summary: DepthSummary;
  /** Disparity, or motion across and down. */
  channels: Float32Array[];
  /** From 0 where every other view shows the pixel, to 255 where none does. */
  occluded: Uint8Array;
  /** Red, green and blue, interleaved. */
  colours: Uint8Array;
}

export const depthResult = depthSummary.extend({
  method,
  /** `rectified`: by us. `given`: the views were used as they are. */
  geometry: z.enum(['given', 'rectified', 'cameras']),
  /** The first photograph was taken from the right. */
  swapped: z.boolean(),
  /** For each photograph, from its pixels to those that were solved. */
  matrices: z.array(matrix),
  workingSize: size,
  /** How many keypoints agreed, and by how many pixels they miss their rows at the median. */
  matches: z.int(),
  rowError: z.number().optional(),
  /** The disparities that were searched, in pixels of the photograph. Motion has none. */
  searched: z.tuple([z.number(), z.number()]).optional(),
  /** The share of the pixels that no other view shows. */
  occludedShare: z.number(),
  energy: z.number(),
  energies: z.array(z.number()),
  stopReason,
});
export type DepthResult = z.infer<typeof depthResult>;

export const depthOperation = {
  summary: 'Find depth and occlusion from two or more photographs, or motion from two',
  inputs: z.object({
    images: z.array(filePath).min(2).max(MAX_VIEWS),
    /** The place among the images of the one whose depth is wanted. Only multiview takes any but the first. */
    reference: z.int().min(0).default(0),
    cameras: filePath.optional(),
    costVolume: filePath.optional(),
    /** Publish a `DepthMap` as the current best, now and then. */
    previews: z.boolean().default(false),
  }),
  options: depthSettings.extend(depthProducts.shape),
  result: depthResult,
} satisfies Operation;

/** What `depth` wrote, and its photograph. */
const storedDepth = z.object({ photo: filePath, values: filePath, occlusion: filePath, summary: depthSummary });
export type StoredDepth = z.infer<typeof storedDepth>;

export const viewDepthOperation = {
  summary: 'Shrink a depth map for display',
  inputs: storedDepth,
  options: z.object({}),
  result: z.object({ map: z.custom<DepthMap>() }),
} satisfies Operation;

export const convertDepthOperation = {
  summary: 'Write a depth map as a PNG, a point cloud or a mask',
  /** `selection` is the least and the greatest value that the mask covers. */
  inputs: storedDepth.extend({ selection: z.tuple([z.number(), z.number()]).optional() }),
  options: depthProducts,
  result: z.object({}),
} satisfies Operation;

/** The disparity of a pixel, or the length of its motion. */
export const magnitudeAt = ([first, second]: Float32Array[], pixel: number): number =>
  second ? Math.sqrt(first[pixel] ** 2 + second[pixel] ** 2) : first[pixel];

/** A pixel's place in its camera's frame: x right, y down and z ahead. */
export function pointAt(camera: DepthCamera, x: number, y: number, disparity: number): [number, number, number] {
  const scale = camera.baseline / (disparity + camera.offset);
  return [scale * (x - camera.centre[0]), scale * (y - camera.centre[1]), scale * camera.focal];
}
