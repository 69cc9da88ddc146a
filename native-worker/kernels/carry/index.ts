export { barrierDistances } from './barrier';
export { chiSquaredKernel } from './chi-squared';
export { patchLikeness } from './likeness';
