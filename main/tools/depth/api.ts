// How a project stores the Depth tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { ResultRow } from '../../../db/results.ts';
import {
  depthProducts,
  type DepthResult,
  type DepthSettings,
  MAX_VIEWS,
} from '../../../native-worker/tools/depth/api/depth.ts';
import { optionValues } from '../../api/options.ts';

export const depthSetup = z.object({
  options: optionValues.default({}),
  /** The other photograph of the pair. By default the next in the set. */
  otherId: z.int().optional(),
  /** Take the whole set as a row of rectified views, in place of a pair. */
  row: z.boolean().default(false),
});
export type DepthSetup = z.infer<typeof depthSetup>;

/** The photographs of a run on `imageId`, in the order that the operation takes them. Too few or too many give none. */
export function viewsFor<Image extends { id: number; excluded: boolean }>(
  images: Image[],
  imageId: number,
  { otherId, row }: DepthSetup,
): Image[] {
  const used = images.filter(({ id, excluded }) => id === imageId || !excluded);
  if (used.length < 2) return [];
  if (row) return used.length <= MAX_VIEWS ? used : [];
  const place = used.findIndex(({ id }) => id === imageId);
  const chosen = used.find(({ id }) => id === otherId && id !== imageId);
  return [used[place], chosen ?? used[place + 1] ?? used[place - 1]];
}

export interface DepthRecipe {
  images: { id: number; hash: string }[];
  /** The place among them of the photograph whose depth this is. */
  reference: number;
  options: DepthSettings;
  seed: number;
}

export interface DepthOutcome extends DepthResult {
  solveSeconds: number;
  warnings: string[];
}

export type Depth = ResultRow<DepthRecipe, DepthOutcome>;

export const imageIdOf = ({ recipe }: Depth): number => recipe.images[recipe.reference].id;

export const depthExportOptions = z.object({
  values: z.boolean().default(true).meta({
    title: 'PFM or .flo',
    description: 'Every value as a float: disparity as a PFM, or motion as a .flo file.',
  }),
  png: depthProducts.shape.png.unwrap().default(true).meta({
    title: '16-bit PNG',
    description: 'The depth map, from black for the farthest point to white for the nearest.',
  }),
  occlusion: z
    .boolean()
    .default(false)
    .meta({ title: 'Occlusions', description: 'A PNG that is white where no other view shows the pixel.' }),
  ply: z.boolean().default(false).meta({ title: 'Point cloud', description: 'Coloured points, as a PLY file.' }),
  record: z.boolean().default(false).meta({
    title: 'Record',
    description: 'A JSON file with the settings, the camera and the span of the PNG.',
  }),
});
export type DepthExportOptions = z.infer<typeof depthExportOptions>;

export function describeDepth({ kind, span, geometry, matches, occludedShare }: DepthResult): string {
  const [least, most] = span.map((value) => value.toFixed(1));
  const values = kind === 'motion' ? `motion of up to ${most} px` : `disparities from ${least} to ${most} px`;
  const rectified = geometry === 'rectified' ? `, rectified from ${matches} matches` : '';
  return `${values}, ${Math.round(100 * occludedShare)}% occluded${rectified}`;
}
