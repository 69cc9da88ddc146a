import { alignCalls } from '../tools/align/calls.ts';
import { appCalls } from './app.ts';
import { exportCalls } from './export.ts';
import { depthCalls } from '../tools/depth/calls.ts';
import { findCalls } from '../tools/find/calls.ts';
import { landmarksCalls } from '../tools/landmarks/calls.ts';
import { libraryCalls } from './library.ts';
import { matchCalls } from '../tools/match/calls.ts';
import { restoreCalls } from '../tools/restore/calls.ts';
import { segmentCalls } from '../tools/segment/calls.ts';
import { structuresCalls } from '../tools/structures/calls.ts';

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
