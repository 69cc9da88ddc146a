export { correlateTiles, exactCorrelation, normaliseRows } from './correlation';
export { describeTiles } from './features';
export { measureInstability, nearestInCells, smallestCells } from './feature-distance';
export { buildPatchTree, describePatches, nearestPatches } from './neighbours';
export { indexOfGreatest, markHeat, scoresToFloats, paintHeat, poolMaxima } from './pooling';
export { optimisePoses } from './pose';
export { tileSpectrum } from './tile-fft';
export { integrateTile, walshBoundRows } from './walsh';
export { deformationLines, diversityRows, sumAlongLines, popularityConfidences } from './window-scores';
