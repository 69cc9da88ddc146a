export { denoiseTiles } from './denoise';
export { restoredTileBytes } from './tile';
