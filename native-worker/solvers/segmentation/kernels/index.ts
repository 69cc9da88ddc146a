export { advantages, excessCosts } from './costs';
export { doubleLabels } from './enlarge';
export { addStepLengths, spreadDistances } from './geodesic';
export { markBand, mattePixels } from './matte';
export { clusterMoments, mixtureCosts, splitCluster } from './mixture';
export { halveRgb8, toRgb8 } from './pyramid';
export { findRuns } from './runs';
