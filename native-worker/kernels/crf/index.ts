export * from './algebra';
export { crfAddDiagonal, crfGradient, crfPositions, crfReciprocal } from './energy';
export * from './exact';
export * from './grid-gaussian';
export * from './lattice-build';
export * from './lattice-points';
export * from './lattice-vertices';
export { fieldBest, fieldIndicate, fieldProject, fieldSoftmax } from './simplex';
