export { correlateTiles, exactCorrelation, normaliseRows } from './correlation';
export { describeTiles } from './features';
export { measureInstability, nearestInCells, smallestCells } from './feature-distance';
export { buildPatchTree, describePatches, nearestPatches } from './neighbours';
export { indexOfGreatest, markHeat, narrowScores, paintHeat, poolMaxima } from './pooling';
export { climbPoses } from './pose';
export { tileSpectrum } from './tiles';
export { integrateTile, surveyRows } from './walsh';
export { alignLines, diversityRows, sumAlongLines, weighUnpopularity } from './window-scores';
