export { barrierDistances } from './barrier';
export { chiSquaredKernel } from './chi-squared';
export { packCandidates, sumPatchKernels } from './density';
export * from './cues';
