export { Field } from './field.ts';
export { buildCrf, CrfModel } from './model.ts';
export { type CrfProblem, type CrfSolution, solveCrf } from './solve.ts';
