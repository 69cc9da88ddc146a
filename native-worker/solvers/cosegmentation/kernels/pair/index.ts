export { boxFilterLines } from './box';
export { bestPartMoves, correlateCells, correlateNearby, rankPatches } from './correlation';
export {
  addBorderEdges,
  addParentEdges,
  addRegionNodes,
  evaluateEdges,
  evaluateNodes,
  hierarchyEnergy,
  linkEdges,
} from './hierarchy';
export { descriptorWarpBytes } from './data-term';
export { moveBytes } from './move';
export { binGradients, normaliseBlocks, quantiseBlocks } from './hog';
export { visitRegions } from './proposers';
export { resizeRgb8 } from './resize';
export { assignSuperpixels } from './slic';
export * from './flow';
export * from './layer';
