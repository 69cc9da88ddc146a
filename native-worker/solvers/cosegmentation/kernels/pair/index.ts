export { boxFilterLines } from './box';
export { correlateCells, correlateNearby, rankPatches } from './correlation';
export { describeColourLabels, describeEdges, describeNodes, priceEdges, priceNodes } from './hierarchy';
export { describeBlockField, describeMatcher } from './matcher';
export { moveBytes } from './move';
export { binGradients, normaliseBlocks, quantiseBlocks } from './orientation';
export { visitNodes } from './proposers';
export { resizeRgb8 } from './resize';
export { assignSuperpixels } from './slic';
