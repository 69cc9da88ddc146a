// Recognises output that the ledger has not seen, as that of release 0.1.0 or of another computer, by its result.json.
import { type BigIntStats, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RESULT_FILE } from '../../api/formats.ts';
import { stemOf } from '../../api/pages.ts';
import { attempt } from './file-errors.ts';
import { entryAt } from './paths.ts';

/** The parts of a report that say what else was written. */
interface SavedReport {
  version: number;
  operation: string;
  solveSeconds: number;
  options: Record<string, unknown>;
  images?: { file: string; matches?: unknown[] }[];
  planes?: unknown;
  coding?: unknown;
}

/** The fields in which a report names a file that it wrote. */
const NAMING_FIELDS = ['output', 'composite', 'stack', 'animation', 'heatMap', 'labels', 'mask', 'model', 'files'];

function namedIn(value: unknown, field = ''): string[] {
  if (typeof value === 'string') return NAMING_FIELDS.includes(field) ? [value] : [];
  if (Array.isArray(value)) return value.flatMap((item) => namedIn(item, field));
  return Object.entries(value ?? {}).flatMap(([key, inner]) => namedIn(inner, key));
}

const FIT = /^(labelled-points\.csv|models\.csv|overlay\.svg)$/;

/** The files that come before the report and that it does not name. */
function unnamedIn({ operation, options, planes, coding }: SavedReport): unknown[] {
  const patterns: Record<string, unknown[]> = {
    segment: [/^(mask|cutout)\.png$/],
    learn: [/^settings\.json$/],
    fit: [FIT],
    regions: [
      /^(labels\.png|regions\.(csv|svg))$/,
      planes && FIT,
      planes && /^aligned\.png$/,
      coding && /^reconstruction\.png$/,
    ],
    pair: [/^(mask-[12]\.png|flow-[12]\.flo)$/, options.pictures && /^(cutout|warped|flow|layer)-[12](-\d+)?\.png$/],
    depth: [
      options.motion ? /^flow\.flo$/ : /^disparity(-\d)?\.pfm$/,
      /^occlusion(-\d)?\.png$/,
      options.png && /^depth\.png$/,
      options.ply && /^points\.ply$/,
    ],
  };
  return patterns[operation] ?? [];
}

/** The files that the command writes once it has the report. */
function following({ operation, images = [] }: SavedReport): string[] {
  if (operation === 'align') return ['transforms.json'];
  if (operation === 'placeLandmarks') return ['landmarks.csv', 'points.pts'];
  if (operation !== 'find') return [];
  const crops = images.flatMap(({ file, matches = [] }) => matches.map((_, at) => `${stemOf(file)}-${at + 1}.png`));
  return ['matches.csv', 'matches.coco.json', ...crops];
}

const FOLLOWING_MS = 10_000n;
/** A report whose entry changed long after its content was copied or restored, which takes its folder a while. */
const COPYING = { afterMs: 2000n, takesMs: 60_000n };

/** Moving an older file into place changes its entry, though not its content, so both times count. */
function isUnchangedSince(file: BigIntStats, report: BigIntStats, allowanceMs: bigint): boolean {
  const copyingMs = report.ctimeMs - report.mtimeMs > COPYING.afterMs ? COPYING.takesMs : 0n;
  const isBy = (time: bigint, limit: bigint, ms: bigint): boolean => time <= limit + ms * 1_000_000n;
  return isBy(file.mtimeNs, report.mtimeNs, allowanceMs) && isBy(file.ctimeNs, report.ctimeNs, allowanceMs + copyingMs);
}

function filesOf(folder: string, stats: BigIntStats): Map<string, BigIntStats> {
  const report = JSON.parse(readFileSync(join(folder, RESULT_FILE), 'utf8')) as SavedReport;
  const files = new Map<string, BigIntStats>();
  if (report.version !== 1 || typeof report.operation !== 'string' || !(report.solveSeconds >= 0)) return files;
  const [named, later] = [new Set([RESULT_FILE, ...namedIn(report)]), new Set(following(report))];
  const patterns = unnamedIn(report).filter((pattern) => pattern instanceof RegExp);
  for (const name of readdirSync(folder)) {
    if (!named.has(name) && !later.has(name) && !patterns.some((pattern) => pattern.test(name))) continue;
    const path = join(folder, name);
    const entry = entryAt(path);
    // A file that follows the report can't be older than it.
    if (!entry?.isFile() || (later.has(name) && entry.mtimeNs < stats.mtimeNs)) continue;
    if (isUnchangedSince(entry, stats, later.has(name) ? FOLLOWING_MS : 0n)) files.set(path, entry);
  }
  return files;
}

/** The paths and entries of the files that the folder's report vouches for. Someone else's result.json vouches for none. */
export const filesOfEarlierRun = (folder: string, report: BigIntStats): Map<string, BigIntStats> =>
  attempt(() => filesOf(folder, report)) ?? new Map<string, BigIntStats>();
