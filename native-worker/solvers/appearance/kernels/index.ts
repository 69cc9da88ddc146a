export * from './pixels';
export * from './sample';
export * from './search';
export * from './stacks';
