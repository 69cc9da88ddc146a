export { barrierDistances } from './barrier';
export { chiSquaredKernel } from './chi-squared';
export { averageHistograms } from './histograms';
export { addPatchDensities } from './density';
