export * from './channels';
export * from './colour-histogram';
export * from './filter';
export * from './fourier';
export * from './levels';
export * from './resize';
export * from './opponent';
export * from './warp';
