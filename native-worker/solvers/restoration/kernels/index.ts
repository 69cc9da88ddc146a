export { denoiseTile } from './denoise';
export { restoredTileBytes } from './tile';
