import { alignCalls } from './align.ts';
import { appCalls } from './app.ts';
import { libraryCalls } from './library.ts';
import { segmentCalls } from './segment.ts';

export const CALLS = {
  ...appCalls,
  ...libraryCalls,
  ...alignCalls,
  ...segmentCalls,
};

export type Calls = typeof CALLS;
