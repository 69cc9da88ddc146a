export * from './cells';
export { cellCurvature, cellProducts, cellShiftProducts } from './normal-equations';
export { reduceCells, reduceCellShifts } from './reduction';
export { measureCells } from './residual-field';
export { cellResiduals, matchSharpness, robustWeights } from './residuals';
export * from './orientation';
