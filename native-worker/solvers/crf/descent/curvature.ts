import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { CrfEnergy } from '../energy.ts';

/** The extreme eigenvalues of the compatibility along the simplex, 0 included. For Potts they are -1 and 0. */
export function compatibilityRange({ labelCosts }: CrfEnergy): { least: number; most: number } {
  const centring = Matrix.eye(labelCosts.rows).sub(1 / labelCosts.rows);
  const centred = centring.mmul(labelCosts).mmul(centring);
  const values = new EigenvalueDecomposition(centred, { assumeSymmetric: true }).realEigenvalues;
  return { least: Math.min(0, ...values), most: Math.max(0, ...values) };
}

/** A bound on the energy's second derivative along the simplex: far tighter than the norm that Lê-Huu suggests. */
export function energyCurvature(energy: CrfEnergy): number {
  const { least, most } = compatibilityRange(energy);
  return most * energy.kernel.degree.largest() - least * energy.kernel.diagonal.largest();
}
