export * from './describe';
export * from './extrema';
export * from './nearest';
