import { alignCalls } from './align.ts';
import { appCalls } from './app.ts';
import { exportCalls } from './export.ts';
import { depthCalls } from './depth.ts';
import { findCalls } from './find.ts';
import { landmarksCalls } from './landmarks.ts';
import { libraryCalls } from './library.ts';
import { matchCalls } from './match.ts';
import { restoreCalls } from './restore.ts';
import { segmentCalls } from './segment.ts';
import { structuresCalls } from './structures.ts';

export const CALLS = {
  ...appCalls,
  ...libraryCalls,
  ...exportCalls,
  ...alignCalls,
  ...findCalls,
  ...landmarksCalls,
  ...segmentCalls,
  ...matchCalls,
  ...restoreCalls,
  ...structuresCalls,
  ...depthCalls,
};

export type Calls = typeof CALLS;
