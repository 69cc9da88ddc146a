import { alignCalls } from './align.ts';
import { appCalls } from './app.ts';
import { libraryCalls } from './library.ts';
import { restoreCalls } from './restore.ts';
import { segmentCalls } from './segment.ts';

export const CALLS = {
  ...appCalls,
  ...libraryCalls,
  ...alignCalls,
  ...segmentCalls,
  ...restoreCalls,
};

export type Calls = typeof CALLS;
