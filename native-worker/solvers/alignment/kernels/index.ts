export * from './cells';
export { cellCurvature, cellProducts } from './normal-equations';
export { reduceCells } from './reduction';
export { measureCells } from './residual-field';
export { cellResiduals, matchSharpness, robustWeights } from './residuals';
