export { boxFilterLines } from './box';
export { correlateCells, correlateNearby, rankPatches } from './correlation';
export { describeColourLabels, describeEdges, describeNodes, evaluateEdges, evaluateNodes } from './hierarchy';
export { describeBlockField, describeMatcher } from './data-term';
export { moveBytes } from './move';
export { binGradients, normaliseBlocks, quantiseBlocks } from './hog';
export { visitNodes } from './proposers';
export { resizeRgb8 } from './resize';
export { assignSuperpixels } from './slic';
