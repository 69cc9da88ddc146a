export * from './cells';
export * from './normal-equations';
export * from './residuals';
export * from './reduction';
