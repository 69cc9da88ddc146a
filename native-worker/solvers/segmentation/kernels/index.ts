export * from './costs';
export * from './enlarge';
export * from './geodesic';
export * from './matte';
export * from './mixture';
export { halveRgb8, toRgb8 } from './pyramid';
export * from './runs';
export * from './saliency';
export * from './uncertainty';
