// Everything exported here is callable from TypeScript through parallel/runtime.ts.
// A `usize` parameter takes a typed array from an Arena, and a class a struct. A kernel whose first parameters are
// `begin` and `end` can also be spread over the pool. Kernels never allocate.
export { clearBytes } from '../../parallel/kernels/memory';
export { setThreadIndex } from '../../parallel/kernels/thread';

export * from '../../io/images/kernels/index';
export * from '../../pictures/kernels/halve';
export * from '../alignment/kernels/index';
export * from '../imaging/kernels/index';
export * from '../crf/kernels/index';
export * from '../graphcut/kernels/index';
export * from '../fitting/kernels/regions';
export * from '../motion/kernels/ransac';
export * from '../matching/kernels/index';
export * from '../cosegmentation/kernels/pair/index';
export * from '../resampling/kernels/index';
export * from '../restoration/kernels/index';
export * from '../segmentation/kernels/index';
export * from '../search/kernels/index';
export * from '../appearance/kernels/index';
export * from '../cosegmentation/kernels/appearance/index';
export * from '../stereo/kernels/index';
