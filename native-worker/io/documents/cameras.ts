// The cameras of several views, as docs/reference/formats.md describes them.
import { determinant, Matrix } from 'ml-matrix';
import { z } from 'zod';
import { inputError } from '../../api/errors.ts';
import type { Matrix3 } from '../../api/geometry.ts';
import { baselineOf, type Rig } from '../../solvers/stereo/multiview/sweep.ts';
import { readJson } from '../files/text.ts';
import { parsed } from './parse.ts';

/** Row by row, whether or not the rows have brackets of their own. */
const numbers = (count: number) =>
  z.preprocess(
    (value) => (Array.isArray(value) ? value.flat() : value),
    z.array(z.number(), `must be ${count} numbers`).length(count, `must be ${count} numbers`),
  );

function isRotation(m: Matrix3): boolean {
  const rows = Matrix.from1DArray(3, 3, m);
  return determinant(rows) > 0 && rows.mmul(rows.transpose()).sub(Matrix.eye(3)).abs().max() < 0.01;
}

const isCalibration = (m: Matrix3): boolean => m[0] > 0 && m[4] > 0 && !m[3] && !m[6] && !m[7] && m[8] === 1;

const rigFile = z.object({
  cameras: z.array(
    z.object({
      K: numbers(9).refine(isCalibration, 'must have the rows [fx, skew, cx], [0, fy, cy] and [0, 0, 1]'),
      R: numbers(9).refine(isRotation, 'must be a rotation'),
      t: numbers(3),
    }),
  ),
  near: z.number().positive().optional(),
  far: z.number().positive().optional(),
});

export async function readCameras(file: string, views: number): Promise<Rig> {
  const rig = parsed(file, rigFile, await readJson(file));
  if (rig.cameras.length !== views)
    throw inputError(file, `there are ${views} photographs, and it has cameras for ${rig.cameras.length}`);
  if ((rig.near ?? 0) >= (rig.far ?? Infinity)) throw inputError(file, 'near must be less than far');
  if (baselineOf(rig.cameras).length < 1e-9)
    throw inputError(file, 'a camera stands where the middle one does, so it has no parallax');
  return rig;
}
