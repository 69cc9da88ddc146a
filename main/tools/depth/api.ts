// How a project stores the Depth tool's work. Photographs are named by their ids, never by path.
import { z } from 'zod';
import type { CommonRecipe, ResultRow } from '../../../db/results.ts';
import { flag } from '../../../native-worker/api/option-kinds.ts';
import { type DepthResult, type DepthSettings, MAX_VIEWS } from '../../../native-worker/tools/depth/api/depth.ts';
import { optionValues } from '../../api/options.ts';
import type { CommonOutcome, Excludable } from '../../api/results.ts';

export const depthSetup = z.object({
  options: optionValues.default({}),
  /** The other photograph of the pair. By default the next in the set. */
  otherId: z.int().optional(),
  /** Take the whole set as a row of rectified views, in place of a pair. */
  row: z.boolean().default(false),
});
export type DepthSetup = z.infer<typeof depthSetup>;

/** The photographs of a run on `imageId`, in the order that the operation takes them. Too few or too many give none. */
export function viewsFor<Image extends Excludable>(images: Image[], imageId: number, setup: DepthSetup): Image[] {
  const { otherId, row } = setup;
  const used = images.filter(({ id, excluded }) => id === imageId || !excluded);
  if (used.length < 2) return [];
  if (row) return used.length <= MAX_VIEWS ? used : [];
  const place = used.findIndex(({ id }) => id === imageId);
  const chosen = used.find(({ id }) => id === otherId && id !== imageId);
  return [used[place], chosen ?? used[place + 1] ?? used[place - 1]];
}

export interface DepthRecipe extends CommonRecipe {
  /** The place among them of the photograph whose depth this is. */
  reference: number;
  options: DepthSettings;
}

export type DepthRun = ResultRow<DepthRecipe, DepthResult & CommonOutcome>;

export const depthExportOptions = z.object({
  values: flag('PFM or .flo', 'Every value as a float: disparity as a PFM, or motion as a .flo file.', true),
  png: flag('16-bit PNG', 'The depth map, from black for the farthest point to white for the nearest.', true),
  occlusion: flag('Occlusions', 'A PNG that is white where no other view shows the pixel.'),
  ply: flag('Point cloud', 'Coloured points, as a PLY file.'),
  record: flag('Record', 'A JSON file with the settings, the camera and the span of the PNG.'),
});
export type DepthExportOptions = z.infer<typeof depthExportOptions>;

export function describeDepth({ kind, span, geometry, matches, occludedShare }: DepthResult): string {
  const [least, most] = span.map((value) => value.toFixed(1));
  const values = kind === 'motion' ? `motion of up to ${most} px` : `disparities from ${least} to ${most} px`;
  const rectified = geometry === 'rectified' ? `, rectified from ${matches} matches` : '';
  return `${values}, ${Math.round(100 * occludedShare)}% occluded${rectified}`;
}
