// Everything exported here is callable from TypeScript through parallel/runtime.ts.
// A `usize` parameter takes a typed array from an Arena. A kernel whose first parameters are
// `begin` and `end` can also be spread over the pool. Kernels never allocate.
export { clearBytes } from './memory';
export { setThreadIndex } from './thread';

export * from './alignment/index';
export * from './imaging/index';
export * from './crf/index';
export * from './graphcut/index';
export * from './matching/index';
export * from './pair/index';
export * from './resampling/index';
export * from './restoration/index';
export * from './segmentation/index';
export * from './search/index';
export * from './appearance/index';
export * from './carry/index';
export * from './stereo/index';
