export { denoiseTile } from './denoise';
export { restoredTileBytes } from './tile';
export { noiseResponses } from './noise';
