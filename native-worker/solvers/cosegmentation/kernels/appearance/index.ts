export { barrierDistances } from './barrier';
export { chiSquaredKernel } from './chi-squared';
export { addPatchDensities } from './density';
