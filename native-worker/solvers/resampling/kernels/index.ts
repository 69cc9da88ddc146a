export { combineFrames } from './combine';
export { narrowToCovered } from './locate';
export { resampleRows } from './rows';
