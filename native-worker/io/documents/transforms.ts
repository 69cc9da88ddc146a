import { z } from 'zod';
import { inputError } from '../../api/errors.ts';
import { invert } from '../../api/geometry.ts';
import { motionOf } from '../../tools/align/api/motion.ts';
import {
  TRANSFORMS_FORMAT,
  TRANSFORMS_VERSION,
  transforms,
  type Transforms,
} from '../../tools/align/api/transforms.ts';
import { parsed } from './parse.ts';
import { formatCsv, MATRIX_COLUMNS } from '../tables/csv-writer.ts';
import type { OutputFolder } from '../files/output-folder.ts';
import { readJson } from '../files/text.ts';

export const TRANSFORMS_FILE = 'transforms.json';

const label = z.object({ format: z.literal(TRANSFORMS_FORMAT), version: z.number().catch(NaN) });

export async function readTransforms(file: string): Promise<Transforms> {
  const json = await readJson(file);
  const version = label.safeParse(json).data?.version;
  if (version === undefined) throw inputError(file, `it is not a ${TRANSFORMS_FILE} as \`coalign align\` writes one`);
  if (version > TRANSFORMS_VERSION) throw inputError(file, `it is of version ${version}, which needs a newer Coalign`);
  const content = parsed(file, transforms, json);
  const singular = content.frames.findIndex(({ matrix }) => matrix && !invert(matrix).every(Number.isFinite));
  if (singular >= 0) throw inputError(file, `frames[${singular}].matrix: it has no inverse`);
  return content;
}

export const writeTransforms = (out: OutputFolder, content: Transforms, name = TRANSFORMS_FILE): Promise<void> =>
  out.write(name, `${JSON.stringify(content, null, 2)}\n`);

const MOTION_COLUMNS = ['shift_x', 'shift_y', 'rotation', 'scale'];

/** A row for each frame, for spreadsheets. A frame with no transform has empty cells. */
export function transformsCsv({ reference, frames }: Transforms): string {
  const rows = frames.map(({ name = null, verdict = null, size, matrix, radial }, index) => {
    const motion = matrix && motionOf(matrix, reference, size ?? reference);
    const figures = motion && [...motion.shift, motion.rotation, motion.scale].map((value) => Number(value.toFixed(6)));
    const cells = [...(figures ?? MOTION_COLUMNS.map(() => null)), ...(matrix ?? MATRIX_COLUMNS.map(() => null))];
    return [index + 1, name, verdict, ...cells, radial?.reference ?? null, radial?.frame ?? null];
  });
  const header = ['frame', 'file', 'verdict', ...MOTION_COLUMNS, ...MATRIX_COLUMNS, 'radial_reference', 'radial_frame'];
  return formatCsv([header, ...rows]);
}
