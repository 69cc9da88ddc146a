import { z } from 'zod';
import {
  box,
  centreOf,
  compose,
  type Matrix3,
  type Point,
  project,
  type Size,
  size,
  translation,
} from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';

export const searchMethod = z.enum(['exact', 'rotated', 'deformable']);
export type SearchMethod = z.infer<typeof searchMethod>;

/** The least score of a match, unless the user sets one. */
export const USUAL_MIN_SCORE: Record<SearchMethod, number> = { exact: 0.75, rotated: 0.8, deformable: 0.09 };

export const findOptions = z.object({
  method: z
    .enum(['auto', ...searchMethod.options])
    .default('auto')
    .meta({
      title: 'Method',
      description: 'How the thing may differ from the template.',
      choices: {
        auto: 'For each photograph, the simplest method that explains what is there.',
        exact: 'Same size and way up, in any light. Provably the best positions.',
        rotated: 'Turned by any angle, and somewhat larger or smaller.',
        deformable: 'Bent, seen from another side or partly hidden, but of the same colours and about the same size.',
      },
    }),
  count: z.int().min(1).max(1000).default(30).meta({
    title: 'Most matches',
    description: 'The most matches to report in each photograph.',
  }),
  minScore: z.number().min(-1).max(1).optional().meta({
    title: 'Least score',
    description: 'Leave out weaker matches. Unless set: 0.75 for exact, 0.8 for rotated and 0.09 for deformable.',
  }),
  overlap: z.number().min(0).max(1).default(0.3).meta({
    title: 'Overlap',
    description: 'The share of a match that a better one may cover. With 1, neighbours of one peak all count.',
  }),
  zeroMean: z.boolean().default(true).meta({
    title: 'Zero mean',
    description: 'Exact: ignore a change of brightness as well as of contrast.',
  }),
  bounds: z
    .enum(['auto', 'walsh', 'fourier'])
    .default('auto')
    .meta({
      title: 'Bounds',
      description: 'Exact: how positions are ruled out. The answer is the same.',
      choices: {
        auto: 'Walsh projections where they pay, and elsewhere Fourier correlation.',
        walsh: 'Quickest for a few very good matches, and very slow without them.',
        fourier: 'Takes the same time whatever is there.',
      },
    }),
  verification: z
    .enum(['matrix-hough', 'accumulator-hough', 'ncc'])
    .default('matrix-hough')
    .meta({
      title: 'Verification',
      description: 'Rotated: how candidates become matches.',
      choices: {
        'matrix-hough': 'Parts of the template vote, and votes that lie close together are joined.',
        'accumulator-hough': 'The same votes, counted on a grid.',
        ncc: 'One part is found and checked by correlation. It must not be hidden.',
      },
    }),
  features: z
    .enum(['combined', 'radial', 'magnitudes', 'angles', 'circular'])
    .default('combined')
    .meta({
      title: 'Features',
      description: 'Rotated: which Fourier features are compared.',
      choices: {
        combined: 'All of them: by far the fewest errors.',
        radial: 'Radial magnitudes and angles; for comparison.',
        magnitudes: 'Radial magnitudes alone; for comparison.',
        angles: 'Radial angles alone; for comparison.',
        circular: 'Circular features alone; for comparison.',
      },
    }),
  parts: z.int().min(1).max(32).default(8).meta({
    title: 'Parts',
    description: 'Rotated: how many round parts of the template vote. More of them bear more occlusion.',
  }),
  partRadius: z.int().min(4).max(30).default(10).meta({
    title: 'Part radius',
    description:
      'Rotated: in pixels, once the template is 2.6 to 5.2 radii wide. Larger is slower, and sees finer detail.',
  }),
  minScale: z.number().min(0.1).max(10).default(0.7).meta({
    title: 'Least scale',
    description: 'Rotated: how small the thing may appear, relative to the template.',
  }),
  maxScale: z.number().min(0.1).max(10).default(1.4).meta({
    title: 'Greatest scale',
    description: 'Rotated: how large the thing may appear, relative to the template.',
  }),
  occlusion: z.number().min(0).max(0.6).default(0).meta({
    title: 'Occlusion',
    description: 'Rotated: the share of a match that may be hidden without lowering its score.',
  }),
  measure: z
    .enum(['diwu', 'iwu', 'deformation', 'dis', 'ddis'])
    .default('diwu')
    .meta({
      title: 'Measure',
      description: 'Deformable: how a window is rated from its patches.',
      choices: {
        diwu: 'By how rare its patches are in the photograph, and how well placed.',
        iwu: 'By how rare they are, wherever they lie. For a thing that has turned.',
        deformation: 'By how well placed they are; for comparison.',
        dis: 'By how varied they are within the window. Slow; for comparison.',
        ddis: 'By how varied and how well placed they are. Slow; for comparison.',
      },
    }),
  tolerant: z.boolean().default(true).meta({
    title: 'Tolerant',
    description: 'Deformable: judge rarity and placement relative to the size of the template, which finds more.',
  }),
});
export type FindOptions = z.infer<typeof findOptions>;

/** A box, then turned about its centre. Its sides are the template's times `scale`. */
export const placement = z.object({
  x: z.number(),
  y: z.number(),
  width: z.number().positive(),
  height: z.number().positive(),
  /** In degrees, clockwise on screen, from -180 to 180. */
  angle: z.number(),
  scale: z.number().positive(),
});
export type Placement = z.infer<typeof placement>;

export const match = placement.extend({
  /** At most 1. Scores of different methods are not comparable. */
  score: z.number(),
  /** An index into the templates. */
  template: z.int().nonnegative(),
});
export type Match = z.infer<typeof match>;

export const centreOfMatch = ({ x, y, width, height }: Placement): Point => [x + (width - 1) / 2, y + (height - 1) / 2];

export const templateSizeOf = ({ width, height, scale }: Placement): Size => ({
  width: Math.max(Math.round(width / scale), 1),
  height: Math.max(Math.round(height / scale), 1),
});

/** Takes a pixel of the template to the photograph. */
export function matrixOfMatch(placed: Placement): Matrix3 {
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => placed.scale * part((placed.angle * Math.PI) / 180));
  const [x, y] = centreOf(templateSizeOf(placed));
  return compose(
    translation(...centreOfMatch(placed)),
    [cosine, -sine, 0, sine, cosine, 0, 0, 0, 1],
    translation(-x, -y),
  );
}

/** The outer corners of the turned box, clockwise from the template's top left. */
export function cornersOfMatch(placed: Placement): Point[] {
  const { width, height } = templateSizeOf(placed);
  const matrix = matrixOfMatch(placed);
  const [right, bottom] = [width - 0.5, height - 0.5];
  const corners: Point[] = [
    [-0.5, -0.5],
    [right, -0.5],
    [right, bottom],
    [-0.5, bottom],
  ];
  return corners.map((corner) => project(matrix, corner));
}

/** The pixels of an image that the upright box round a match covers. */
export function boundsOfMatch(placed: Placement, image: Size): z.infer<typeof box> {
  const corners = cornersOfMatch(placed);
  const [[x, right], [y, bottom]] = [image.width, image.height].map((side, axis) => {
    const edges = corners.map((corner) => Math.round(corner[axis] + 0.5));
    const first = Math.min(Math.max(Math.min(...edges), 0), side - 1);
    return [first, Math.max(Math.min(Math.max(...edges), side), first + 1)];
  });
  return { x, y, width: right - x, height: bottom - y };
}

export const searchedImage = z.object({
  file: filePath,
  /** Why the photograph could not be searched; then `size`, `method` and `heatMap` are null. */
  error: z.string().nullable(),
  size: size.nullable(),
  /** The method that gave the matches, or `exact` if the default found none by any. */
  method: searchMethod.nullable(),
  found: z.boolean(),
  /** A sentence on what was found, and why by this method. */
  reason: z.string(),
  /** Best first. */
  matches: z.array(match),
  /** A small grey PNG in the output folder that spans the photograph, bright where a match's centre is likely. */
  heatMap: z.string().nullable(),
});
export type SearchedImage = z.infer<typeof searchedImage>;

export const findOperation = {
  summary: 'Find every occurrence of a template in photographs',
  inputs: z.object({
    /** Each is a whole image, or a box in one. */
    templates: z.array(z.object({ file: filePath, box: box.optional() })).min(1),
    images: z.array(z.object({ file: filePath })).min(1),
  }),
  options: findOptions,
  result: z.object({
    stopReason,
    templates: z.array(z.object({ file: filePath, box })),
    images: z.array(searchedImage),
  }),
} satisfies Operation;

export const cropOperation = {
  summary: 'Cut matches out of their photographs, upright',
  inputs: z.object({
    /** `name` has no extension. */
    images: z.array(z.object({ file: filePath, crops: z.array(placement.extend({ name: z.string().min(1) })) })),
  }),
  options: z.object({
    longestSide: z
      .int()
      .positive()
      .optional()
      .meta({ title: 'Longest side', description: 'Shrink larger crops to this.' }),
  }),
  result: z.object({
    stopReason,
    /** Names in the output folder, in the order asked for; none if the photograph could not be read. */
    images: z.array(z.object({ file: filePath, error: z.string().nullable(), outputs: z.array(z.string()) })),
  }),
} satisfies Operation;
