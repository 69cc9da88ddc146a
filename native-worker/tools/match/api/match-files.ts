// Operations that read a Match result's files for the window.
import { z } from 'zod';
import { filePath, type Operation } from '../../../api/operation.ts';
import type { PairSketch } from './pair.ts';
import { labelRuns } from '../../segment/api/segment.ts';
import { markingForm } from './set-masks.ts';

export const readRunsOperation = {
  summary: 'Read masks or label images as runs',
  inputs: z.object({ files: z.array(filePath), form: markingForm }),
  options: z.object({}),
  result: z.object({ labels: z.array(labelRuns) }),
} satisfies Operation;

export const readSketchesOperation = {
  summary: 'Read flows and their masks on a coarse grid',
  inputs: z.object({ files: z.array(z.object({ flow: filePath, mask: filePath })) }),
  options: z.object({}),
  result: z.object({ sketches: z.array(z.custom<PairSketch>()) }),
} satisfies Operation;
