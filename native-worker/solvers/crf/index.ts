export { Field } from './field.ts';
export { buildCrf, CrfModel } from './model.ts';
export { type CrfProblem, type CrfSolution, solveCrf, workingPixels } from './solve.ts';
