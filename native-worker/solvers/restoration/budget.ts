import { CoalignError } from '../../api/errors.ts';
import type { RestoreMethod } from '../../tools/restore/api/restore.ts';
import { memoryEfficientBytes } from '../graphcut/memory-efficient-flow.ts';
import { isTiled, TILE_SIDE } from './tiles.ts';

export interface Workload {
  task: 'denoise' | 'fill';
  pixels: number;
  levels: number;
}

/** What moves need for their network and lists, and what any method needs for the problem itself. */
const BYTES = { moves: { site: 90, edge: 68 }, problem: { site: 48, edge: 36 } };
/** Fewer levels than this show as bands. */
const FEWEST_USEFUL_LEVELS = 16;

/** This allows for two copies of the picture, its brightness and the paint. */
const PICTURE_BYTES = 24;

export function bytesNeeded({ task, pixels, levels }: Workload, method: RestoreMethod): number {
  const sites = task === 'denoise' && isTiled(method) ? Math.min(pixels, TILE_SIDE ** 2) : pixels;
  const edges = sites * (task === 'fill' ? 4 : 2);
  const [moves, problem] = [BYTES.moves, BYTES.problem].map(({ site, edge }) => site * sites + edge * edges);
  const flows = isTiled(method) ? 0 : memoryEfficientBytes(sites, edges, levels);
  return PICTURE_BYTES * pixels + problem + Math.max(moves, flows);
}

const megabytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MB`;

/** Refuses work that needs more than `budget` bytes, and says what would fit. */
export function checkBudget(work: Workload, method: RestoreMethod, budget: number): void {
  const needed = bytesNeeded(work, method);
  if (needed <= budget) return;
  let side = Math.floor(Math.sqrt(work.pixels));
  while (bytesNeeded({ ...work, pixels: side ** 2 }, method) > budget) side--;
  const remedies = [`${work.task === 'fill' ? 'a painted area' : 'a region'} of ${side} × ${side} pixels`];
  let levels = work.levels;
  while (levels >= FEWEST_USEFUL_LEVELS && bytesNeeded({ ...work, levels }, method) > budget) levels--;
  if (levels >= FEWEST_USEFUL_LEVELS) remedies.push(`${levels} levels`);
  if (bytesNeeded(work, 'expansion') <= budget) remedies.push('the expansion method');
  const fits = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(remedies);
  throw new CoalignError(
    'memory',
    `it needs ${megabytes(needed)} of memory, and ${megabytes(budget)} is allowed; ${fits} would fit`,
  );
}
