export * from './describe';
export * from './extrema';
export * from './nearest';
export * from './phase-correlation';
