export * from './rows';
export * from './samples';
