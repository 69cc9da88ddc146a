import { alignCalls } from './align.ts';
import { appCalls } from './app.ts';
import { libraryCalls } from './library.ts';

export const CALLS = {
  ...appCalls,
  ...libraryCalls,
  ...alignCalls,
};

export type Calls = typeof CALLS;
