import { implement } from '../../host/implement.ts';
import { readRunsOperation, readSketchesOperation } from './api/match-files.ts';
import { pairOperation } from './api/pair.ts';
import { commonSubjectOperation, propagateOperation } from './api/set-masks.ts';

export const matchOperations = {
  commonSubject: implement(commonSubjectOperation, async () => (await import('./common-subject.ts')).runCommonSubject),
  propagate: implement(propagateOperation, async () => (await import('./propagate.ts')).runPropagate),
  readRuns: implement(readRunsOperation, async () => (await import('./read-results.ts')).runReadRuns),
  readSketches: implement(readSketchesOperation, async () => (await import('./read-results.ts')).runReadSketches),
  pair: implement(pairOperation, async () => (await import('./pair.ts')).runPair),
};
